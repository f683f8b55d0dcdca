"""The montée by quadrature."""

from typing import Any

from oracle import blocks
from oracle.certified._inputs import exact_number, vector
from oracle.definitions import _quadrature
from oracle.definitions._convergence import Context, Number, Route, second_route
from oracle.definitions._models import Profile, least_exponent
from oracle.models import as_model


def _mean(mp: Context, model: Any, lag: Any, thickness: Any) -> Number:
    (length,) = (mp.rational(x) for x in vector(thickness, "thickness", exact_number))
    gamma, r = Profile(mp, model, length), abs(mp.rational(exact_number(lag, "lag"))) / length
    exponent = 0 if r else least_exponent(mp, as_model(model)._terms)
    return _quadrature.piecewise(
        mp, lambda t: 2 * (1 - t) * gamma(mp.hypot(r, t)), [0, min(r, 1), 1], (), exponent
    )


@second_route(blocks.montee_mean)
def montee_mean(model: Any, lag: Any, thickness: Any) -> Route:
    """The integral (94)."""
    return lambda mp: _mean(mp, model, lag, thickness)


@second_route(blocks.montee)
def montee(model: Any, lag: Any, thickness: Any) -> Route:
    """The integral (94), less its value at the lag 0."""
    return lambda mp: _mean(mp, model, lag, thickness) - _mean(mp, model, 0, thickness)
