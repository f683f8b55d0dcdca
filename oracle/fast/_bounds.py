"""The error bound of each twin, stated once for the tests and the manual."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

from oracle.fast._arrays import EPSILON, TOLERANCE


@dataclass(frozen=True)
class Bound:
    """The error is at most `ulps` units in the last place of `scale`, all over `domain`.

    `elsewhere` is the bound on the rest of the oracle's domain, if there is any.
    """

    ulps: int
    scale: str
    domain: str
    elsewhere: "Bound | None" = None


_TWELVE_DIGITS = int(TOLERANCE / EPSILON)
_EACH_TERM = "the result; for a sum of terms, the sum of their sizes"
_CONDITIONED = "the larger of the result and its change under a relative change of 1 in the {}"
_MEAN = "the mean of abs(γ), summed over the terms"
_WITH_ZEROS = "abs(f(ε)) + abs(f(1)) + abs(ε · f'(ε)) for the function f of the {}, which has zeros"

_POINTWISE = Bound(
    4,
    _CONDITIONED.format("lag") + ", summed over the terms",
    "distances, and one isotropic term with the coefficient 1 among nugget, linear, power, "
    "logarithmic, spherical, circular, exponential, gaussian, stable and cosine",
    Bound(
        8,
        "the same",
        "those with any coefficient",
        Bound(32, "the same", "every other model, and vectors"),
    ),
)
_BLOCK = Bound(_TWELVE_DIGITS, _MEAN, "every model")
_VARIANCE = Bound(_TWELVE_DIGITS, _EACH_TERM, "every model, mesh and count")
_OF_SUPPORTS = Bound(_TWELVE_DIGITS, "the same", "every other support")
_KRIGING = Bound(
    256,
    "`condition` times the sum of the sizes of the weights, for each weight; that times the "
    "largest size among the values, or in K, for the estimate and the variance",
    "points, also in a neighbourhood",
    _OF_SUPPORTS,
)
_CROSS_VALIDATION = Bound(
    256,
    "that of `krige` without the sample or, if it is larger and there is no neighbourhood, with "
    "it; for a mean, what those scales move it by",
    "points",
    _OF_SUPPORTS,
)
_COKRIGING = Bound(
    256,
    "that of `krige`, with each variable in the unit in which the largest size in its K is 1",
    "points",
    _OF_SUPPORTS,
)
_LIKELIHOOD = Bound(
    32,
    "the result's size plus κ·(n + zᵀΣ⁻¹z). κ is the condition of Σ times that of the centred and "
    "scaled drift, and z is the values less the mean or, with a drift, less their median",
    "points",
    _OF_SUPPORTS,
)
_RECTANGLES = "rectangles, and a segment that the model's matrix rotates"

BOUNDS: Mapping[str, Bound] = MappingProxyType(
    {
        "bernoulli_number": Bound(32, "the result", "index > 1; it overflows above 259"),
        "bernoulli_function": Bound(32, _WITH_ZEROS.format("fraction ε of x"), "index > 0"),
        "summation_constant": Bound(
            32,
            "the result for the offsets 0, 1/2 and 1; else " + _WITH_ZEROS.format("offset ε"),
            "exponent not -1; offset from 0 to 1",
        ),
        "correspondence": Bound(32, "each field", "exponent > -1"),
        "variogram": _POINTWISE,
        "covariance": _POINTWISE,
        "montee_mean": Bound(32, _MEAN, "segments", Bound(_TWELVE_DIGITS, _MEAN, _RECTANGLES)),
        "montee": Bound(32, _EACH_TERM, "segments", Bound(_TWELVE_DIGITS, _EACH_TERM, _RECTANGLES)),
        "auxiliary_f": _BLOCK,
        "auxiliary_chi": _BLOCK,
        "auxiliary_h": _BLOCK,
        "mean_variogram": _BLOCK,
        "grid_variance": Bound(
            256, _EACH_TERM, "r^λ with 0 ≤ λ ≤ 2 on a line; centred; any count", _VARIANCE
        ),
        "floating_variance": _VARIANCE,
        "transitive_variance": _VARIANCE,
        "krige": _KRIGING,
        "krige_many": _KRIGING,
        "neighbours": Bound(0, "each field, which is exact", "every search"),
        "cross_validate": _CROSS_VALIDATION,
        "cokrige": _COKRIGING,
        "log_likelihood": _LIKELIHOOD,
        "experimental_variogram": Bound(
            32,
            "each field, or for a cross variogram the geometric mean of the two direct ones; "
            "`pairs` is exact",
            "every estimator and direction",
        ),
    }
)
