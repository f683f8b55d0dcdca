"""The special functions of SciPy that the formulas of geostatistics call for."""

from typing import Any

from oracle.audit._adapters._problems import decades
from oracle.audit._check import Adapter, Check

_SPANS = [*decades(-3, 8, (1, 3)), 1.78, 31.6, 1e8]
_EXPONENTS = [round(0.01 + k / 5, 2) for k in range(100)]


def _check(name: str, call: str, truth: str, argument: str, values: Any, **more: Any) -> Check:
    setup = "from scipy import special"
    return Check(
        name, setup=setup, call=call, truth=truth, argument=argument, values=values, **more
    )


def _segment_mean(exponent: str) -> Check:
    """The mean of a power of the distance from (0, 1) to a segment of the first axis."""
    return _check(
        f"hyp2f1(-p/2, 1/2, 3/2, -t^2), p = {exponent}",
        f"special.hyp2f1(-({exponent}) / 2, 0.5, 1.5, -t * t)",
        f"oracle.mean_variogram(\n    oracle.power({exponent}), oracle.point(0, 1), "
        "oracle.box([0, 0], [t, 0]))",
        "t",
        _SPANS,
    )


def _next_to_zero(exponent: str) -> Check:
    return _check(
        f"zeta(-a) at a = {exponent}",
        f"special.zeta(-({exponent}))",
        f"oracle.summation_constant({exponent})",
        "gap",
        decades(-12, 0, (1,)),
        condition="2 / gap",
        note="The function is 0 at a = 2, and the condition is that in a.",
    )


ADAPTER = Adapter(
    "scipy",
    [
        _check("zeta(-a)", "special.zeta(-a)", "oracle.summation_constant(a)", "a", _EXPONENTS),
        *map(_next_to_zero, ("2 + gap", "2 - gap")),
        _check(
            "zeta(-a, 1/4)",
            "special.zeta(-a, 0.25)",
            "oracle.summation_constant(a, 0.25)",
            "a",
            [-6.0, -4.5, -3.0, -2.0, -1.5, -1.01, -0.5, 0.5, 1.0, 1.5],
            convention="Its manual gives the form with two arguments only for a first one from 1.",
        ),
        *map(_segment_mean, ("0.5", "1.5", "1", "1 + 1e-6", "1 + 1e-13")),
        _check(
            "the montée of linear() through hyp2f1",
            "(2 * lag * special.hyp2f1(-0.5, 0.5, 1.5, -lag**-2)\n"
            "    - 2 / 3 * ((1 + lag**2) ** 1.5 - lag**3) - 1 / 3)",
            "oracle.montee('linear()', lag, thickness=1)",
            "lag",
            decades(-7, 1, (1, 3)),
            scale=1,
            note="The closed form cancels at a small lag, which magnifies the error of hyp2f1.",
        ),
        _check(
            "kv in the Matérn covariance",
            "2 * (x / 2) ** 1.25 * special.kv(1.25, x) / special.gamma(1.25)",
            "oracle.covariance('matern(1.25, 1)', x)",
            "x",
            decades(-6, 3),
        ),
        _check(
            "jv in the J-Bessel covariance",
            "(2 / x) ** 1.25 * special.jv(1.25, x) * special.gamma(2.25)",
            "oracle.covariance('j_bessel(1.25, 1)', x)",
            "x",
            decades(-6, 6),
        ),
        _check(
            "betainc in the ball scheme",
            "special.betainc(2.75, 0.5, (1 - x) * (1 + x))",
            "oracle.covariance('ball_scheme(4.5, 1)', x)",
            "x",
            [k / 32 for k in range(1, 32)],
        ),
    ],
)
