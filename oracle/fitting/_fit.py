"""The misfit of a model to an experimental variogram, and its proven minimum."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

from flint import arb, fmpq

from oracle.certified.internal.constant import UNIT, Constant
from oracle.certified.internal.context import WorkingPrecision, precision
from oracle.certified.internal.equals import first_equals
from oracle.certified.internal.errors import (
    DomainError,
    LimitError,
    PrecisionError,
    UndecidedError,
    shown,
)
from oracle.certified.internal.inputs import (
    MatrixLike,
    NumberLike,
    VectorLike,
    constant,
    is_absent,
    items,
    one_for_each,
    positive,
)
from oracle.certified.internal.limits import MAX_ITEMS
from oracle.certified.internal.real import Real, either, times, to_arb, total
from oracle.certified.internal.value import Value, computed, enclose
from oracle.fitting._least_squares import LeastSquares
from oracle.fitting._search import Candidate, Search
from oracle.fitting._shape_at_lags import ShapeAtLags, fitted_terms
from oracle.models import as_model, variogram
from oracle.models.internal import ModelLike, Term, read_model

MAX_FITTED_LAGS = 200
MAX_SCALE_RATIO = 10**12
_LEAST_BITS = 192
"""One search at this precision serves for the usual 30 digits of every field."""

_GUARD_BITS = 48
_REACH = 256


@dataclass(frozen=True)
class VariogramFit:
    """The best model is nugget·nugget() + sill·shape(r/scale)."""

    nugget: Value
    sill: Value
    scale: Value
    misfit: Value


class _Datum(NamedTuple):
    lag: Constant
    semivariance: Constant
    weight: Constant


def _number(given: object, name: str) -> Constant:
    try:
        return constant(given, name)
    except DomainError as error:
        if not isinstance(given, Value):
            raise
        raise type(error)(f"{name} has no value, since {error}") from None


def _non_negative(given: object, name: str) -> Constant:
    number = _number(given, name)
    if number.sign() < 0:
        raise DomainError(f"{name} must be at least 0, got {shown(number)}")
    return number


def _by_lag(
    given: object, name: str, read: Callable[[object, str], Constant], count: int
) -> tuple[Constant, ...]:
    return one_for_each(given, name, read, count, "lag", MAX_ITEMS)


def _weights(given: object, count: int) -> tuple[Constant, ...]:
    return (UNIT,) * count if is_absent(given) else _by_lag(given, "weights", _non_negative, count)


def _square(x: Real) -> Real:
    return x * x


def variogram_misfit(
    model: ModelLike, lags: MatrixLike, semivariances: VectorLike, weights: VectorLike | None = None
) -> Value:
    r"""How far a model is from an experimental variogram, as a weighted sum of squares.

    .. math:: \sum_k w_k \left(\gamma(h_k) - \gamma_k^*\right)^2

    The weights w are 1 by default.

    Domain: a semivariance and a weight of 0 or more for each lag. A lag is a number or a vector.
    All may be irrational.

    Source: weighted least squares.

    >>> variogram_misfit("spherical(4)", lags=[2, 5], semivariances=["1/2", "3/2"]).exact
    Fraction(73, 256)
    """
    read = as_model(model)

    def model_at(given: Any, name: str) -> Value:
        lag = items(given, name, _number, MAX_ITEMS)
        try:
            return variogram(read, lag)
        except DomainError as error:
            raise type(error)(f"{name}: {error}") from None

    modelled = items(lags, "lags", model_at, MAX_ITEMS)
    data = _by_lag(semivariances, "semivariances", _number, len(modelled))
    rows = list(zip(modelled, data, _weights(weights, len(data)), strict=True))
    return computed(
        lambda: total(times(w.real(), _square(enclose(g) - y.real())) for g, y, w in rows)
    )


def _read_rates(scales: object) -> tuple[fmpq, fmpq]:
    ends = items(scales, "scales", positive, MAX_ITEMS)
    if len(ends) != 2 or ends[0] > ends[1]:
        raise DomainError(
            f"scales must be the least and the greatest scale to try, as in [10, 500], "
            f"got {shown(scales)}"
        )
    if ends[1] > MAX_SCALE_RATIO * ends[0]:
        raise LimitError(
            f"scales may span a factor of {MAX_SCALE_RATIO:.0e} at most, got {shown(scales)}"
        )
    return 1 / ends[1], 1 / ends[0]


class _Fitting:
    """The search is shared by the fields, and is run again only for a higher precision."""

    def __init__(
        self,
        terms: Sequence[Term],
        data: Sequence[_Datum],
        rates: tuple[fmpq, fmpq],
        nugget: Constant | None,
    ) -> None:
        self._terms, self._rates, self._nugget = terms, rates, nugget
        # Every model is 0 at the lag 0, so such a datum only adds to the misfit.
        self._at_origin = [datum for datum in data if not datum.lag.sign()]
        self._data = [datum for datum in data if datum.lag.sign() and datum.weight.sign()]
        self._latest: tuple[int, Search] | None = None
        # The search's shortcut for two lags holds for a shape that is above 0 at every lag.
        needed = 2 if all(term.shape.definite_sign(1, 0) > 0 for term in terms) else 3
        if (count := len(set(first_equals([datum.lag for datum in self._data])))) < needed:
            raise DomainError(
                f"lags must hold {needed} or more different distances above 0 that have a weight, "
                f"got {count}"
            )

    def _search(self) -> Search:
        if self._latest is None or self._latest[0] < precision():
            bits = max(precision(), _LEAST_BITS)
            with WorkingPrecision(bits):
                problem = LeastSquares(
                    [datum.weight.real() for datum in self._data],
                    [datum.semivariance.real() for datum in self._data],
                    None if self._nugget is None else self._nugget.real(),
                )
                at_lags = ShapeAtLags(self._terms, [datum.lag for datum in self._data])
                self._latest = bits, Search(at_lags, problem, *self._rates)
        return self._latest[1]

    def misfit(self) -> Real:
        origin = (times(x.weight.real(), _square(x.semivariance.real())) for x in self._at_origin)
        return self._search().misfit + total(origin)

    def field(self, name: str, of: Callable[[Candidate], Real]) -> Real:
        candidates = self._search().candidates
        found = list(map(of, candidates))
        if all(isinstance(x, fmpq) and x == found[0] for x in found):
            return found[0]
        hull = to_arb(reduce(either, found))
        if hull.rel_accuracy_bits() > _LEAST_BITS // 8 or precision() <= _LEAST_BITS:
            return hull
        if hull.is_finite() and hull.contains(0) and _are_at_one_rate(candidates):
            return hull
        raise PrecisionError(f"the {name} is not determined: {_ambiguity(candidates)}")


def _are_at_one_rate(candidates: Sequence[Candidate]) -> bool:
    rates = to_arb(reduce(either, (candidate.rate for candidate in candidates)))
    return bool(rates.rel_accuracy_bits() > _LEAST_BITS // 8)


def _ambiguity(candidates: Sequence[Candidate]) -> str:
    if any(isinstance(x.sill, fmpq) and not x.sill for x in candidates):
        return "a nugget alone fits as well as any model. The misfit has its digits."
    rates = [to_arb(candidate.rate) for candidate in candidates]
    if not all(rate.lower() > 0 for rate in rates):
        raise UndecidedError
    least: arb = 1 / max(rate.upper() for rate in rates)
    most: arb = 1 / min(rate.lower() for rate in rates)
    return (
        f"fits with scales between {least.str(6, radius=False)} and {most.str(6, radius=False)} "
        "cannot be told apart. The misfit has its digits; for one fit, give the nugget, "
        "a single scale, or more short lags."
    )


def fit_variogram(
    shape: ModelLike,
    lags: VectorLike,
    semivariances: VectorLike,
    scales: VectorLike,
    weights: VectorLike | None = None,
    nugget: NumberLike | None = None,
) -> VariogramFit:
    r"""The nugget, sill and scale that fit an experimental variogram best: a proven global minimum.

    .. math:: \min_{c_0,\, c,\, a} \sum_k w_k \left(c_0 + c\,\gamma(h_k/a) - \gamma_k^*\right)^2

    It minimises the `variogram_misfit` of nugget·nugget() + sill·shape(r/scale) over nugget ≥ 0,
    sill ≥ 0 and the scales in the interval `scales`. A number for `nugget` fixes it. Where several
    fits are equally good, the misfit has its digits, and a field on which they differ raises
    `PrecisionError`.

    Domain: `shape` is an isotropic model of scale 1, such as `spherical(1)`, that is continuous at
    its range, or one power. Up to 200 lags of 0 or more, of which two or more differ, each with a
    semivariance and a weight of 0 or more; all may be irrational. 0 < scales[0] ≤ scales[1].

    Source: weighted least squares in the nugget and the sill, and branch and bound in the scale.

    >>> found = fit_variogram("spherical(1)", [1, 2, 3, 5, 8], [3, 5, 6, 8, 8], scales=[1, 20])
    >>> found.nugget.decimal(4), found.sill.decimal(4), found.scale.decimal(4)
    ('1.310', '6.726', '5.605')
    """
    terms = fitted_terms(read_model(shape, "shape"))
    distances = items(lags, "lags", _non_negative, MAX_FITTED_LAGS)
    observed = _by_lag(semivariances, "semivariances", _number, len(distances))
    data = list(map(_Datum, distances, observed, _weights(weights, len(distances))))
    fixed = None if is_absent(nugget) else _non_negative(nugget, "nugget")
    fitting = _Fitting(terms, data, _read_rates(scales), fixed)

    def field(name: str, of: Callable[[Candidate], Real]) -> Value:
        return computed(lambda: fitting.field(name, of), _GUARD_BITS, _REACH)

    return VariogramFit(
        nugget=field("nugget", lambda x: x.nugget) if fixed is None else fixed.value,
        sill=field("sill", lambda x: x.sill),
        scale=field("scale", lambda x: 1 / x.rate),
        misfit=computed(fitting.misfit, _GUARD_BITS, _REACH),
    )
