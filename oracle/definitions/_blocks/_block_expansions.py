"""The expansions of the montée and of F, fitted to the integrals that they expand."""

from collections.abc import Callable
from functools import partial
from typing import Any

from flint import fmpq

from oracle import blocks
from oracle.blocks.internal import REGIMES
from oracle.certified.internal.inputs import exact_number, whole_number, word
from oracle.certified.internal.real import ZERO
from oracle.definitions._blocks._supports import sum_of_means
from oracle.definitions._convergence import Context, Number, Route, per_precision, second_route
from oracle.definitions._fitting import SPARE_POWERS, Power, fitted_expansion
from oracle.models import Model, as_model
from oracle.models.internal import radial_terms, with_kernels
from oracle.supports.internal import box_between, read_vector

_Mean = Callable[[Context, Model, fmpq], Number]


def _far_mean(mp: Context, mean: Callable[[fmpq], Number], exponent: fmpq, t: fmpq) -> Number:
    return mean(1 / t) * mp.rational(t) ** mp.rational(exponent)


def _coefficients(
    mp: Context, model: Model, mean: _Mean, length: fmpq, order: int, small: bool
) -> dict[Power, Number]:
    found: dict[Power, Number] = {}
    for term in radial_terms(model):
        ((_, exponent, log_power),) = term.shape.powers()
        alone, count = with_kernels(model, [term]), order + SPARE_POWERS // 2
        if small:
            plain = {(fmpq(2 * k), 0) for k in range(count)}
            logs = {
                exponent + 1: log_power + (((exponent + 1) / 2).q == 1),
                exponent + 2: log_power,
            }
            powers = plain | {(e, j) for e, top in logs.items() for j in range(top + 1)}
            fit = fitted_expansion(mp, partial(mean, mp, alone), sorted(powers), length)
            kept = {key: c for key, c in fit.items() if key[0] < 2 * order}
        else:  # In t = 1/r, with the leading power of r taken out.
            powers = {(fmpq(2 * k), j) for k in range(count) for j in range(log_power + 1)}
            far = partial(_far_mean, mp, partial(mean, mp, alone), exponent)
            fit = fitted_expansion(mp, far, sorted(powers), 1 / length)
            kept = {(exponent - e, j): (-1) ** j * c for (e, j), c in fit.items() if e < 2 * order}
        for key, c in kept.items():
            found[key] = found.get(key, 0) + c
    return found


def _routes(
    listed: blocks.PowerExpansion, model: Any, mean: _Mean, lag: fmpq, *how: Any
) -> dict[str, Any]:
    """`listed` only says in which order to give the terms. The total has every fitted term."""
    read = as_model(model)
    pairs = zip(listed.exponents, listed.log_powers, strict=True)
    keys = [(exact_number(e, "exponent"), whole_number(k, "log_power", 0)) for e, k in pairs]

    fitted = per_precision(lambda mp: _coefficients(mp, read, mean, *how))

    def term(mp: Context, key: Power) -> Number:
        r = mp.rational(lag)
        return fitted(mp)[key] * r ** mp.rational(key[0]) * mp.log(r) ** key[1]

    def total(mp: Context) -> Number:
        return mp.fsum(term(mp, key) for key in fitted(mp))

    def each(route: Callable[..., Number]) -> list[Route]:
        return [partial(route, key=key) for key in keys]

    return {
        "exponents": each(lambda mp, key: mp.rational(key[0])),
        "log_powers": each(lambda mp, key: mp.mpf(key[1])),
        "coefficients": each(lambda mp, key: fitted(mp)[key]),
        "terms": each(term),
        "total": total,
        "error": lambda mp: mean(mp, read, lag) - total(mp),
    }


@second_route(blocks.montee_expansion)
def montee_expansion(
    model: Any, lag: Any, thickness: Any, regime: Any, order: Any
) -> dict[str, Any]:
    """The expansion that fits the integral (94) at very small or very large lags."""
    length = exact_number(thickness, "thickness")

    def mean(mp: Context, one: Model, r: fmpq) -> Number:
        here, there = (box_between((x, ZERO), (x, length)) for x in (ZERO, r))
        return sum_of_means(mp, one, [(1, here, there)])

    listed = blocks.montee_expansion(model, lag, thickness, regime, order)
    small = word(regime, "regime", REGIMES) is REGIMES["small"]
    return _routes(
        listed, model, mean, exact_number(lag, "lag"), length, whole_number(order, "order"), small
    )


@second_route(blocks.auxiliary_f_expansion)
def auxiliary_f_expansion(model: Any, sides: Any, order: Any) -> dict[str, Any]:
    """The expansion that fits the mean over very thin rectangles."""
    width, length = read_vector(sides, "sides")

    def mean(mp: Context, one: Model, r: fmpq) -> Number:
        rectangle = box_between((ZERO, ZERO), (r, length))
        return sum_of_means(mp, one, [(1, rectangle, rectangle)])

    listed = blocks.auxiliary_f_expansion(model, sides, order)
    return _routes(listed, model, mean, width, length, whole_number(order, "order"), True)
