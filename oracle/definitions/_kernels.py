"""Any model between two points, from the definitions of its kernels."""

from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpq

from oracle import models
from oracle.certified.internal.inputs import MAX_COORDINATES, constant, vector
from oracle.definitions._convergence import Context, Number, Route, second_route
from oracle.definitions._models import distance, shape_at
from oracle.models.internal import Kernel, OnSphere, Product, Term, is_on_sphere, kernels_of
from oracle.supports.internal import Vector


def _angle(mp: Context, first: Vector, second: Vector) -> Number:
    """By the haversine, after whole turns are taken out exactly."""
    turns = (first[0] - second[0]) / 360
    with mp.workprec(2 * mp.prec):  # The arcsine halves the digits near the antipode.
        apart = mp.sinpi(mp.rational(turns - (turns + fmpq(1, 2)).floor())) ** 2
        across = mp.fprod(mp.cospi(mp.rational(point[1] / 180)) for point in (first, second))
        haversine = mp.sinpi(mp.rational((first[1] - second[1]) / 360)) ** 2 + across * apart
        return 2 * mp.asin(mp.sqrt(min(haversine, 1)))


def _on_sphere(mp: Context, kernel: OnSphere, lag: Sequence[Number]) -> Number:
    """Here the lag is the angle between the points, seen from the centre."""
    angle = mp.norm(lag)
    in_radii = 2 * mp.sin(angle / 2) if kernel.by_chord else angle
    return _variogram(mp, kernel.term, [mp.number(kernel.radius) * in_radii])


_VARIOGRAMS: dict[type[Kernel], Callable[[Context, Any, Sequence[Number]], Number]] = {
    Term: lambda mp, term, lag: shape_at(mp, term, distance(mp, term, lag)),
    Product: lambda mp, k, lag: 1 - mp.fprod(1 - _variogram(mp, f, lag) for f in k.factors),
    OnSphere: _on_sphere,
}


def _variogram(mp: Context, kernel: Kernel, lag: Sequence[Number]) -> Number:
    return _VARIOGRAMS[type(kernel)](mp, kernel, lag)


def kernel(mp: Context, model: Any, lag: Sequence[Number], sill: bool = False) -> Number:
    """The covariance at a lag if `sill` is set, and otherwise -γ."""
    kernels = kernels_of(models.as_model(model))
    return mp.fsum(mp.number(k.coefficient) * (sill - _variogram(mp, k, lag)) for k in kernels)


def kernel_between(
    mp: Context, model: Any, first: Vector, second: Vector, sill: bool = False
) -> Number:
    """`kernel` between two points, which may lie on a sphere."""
    if is_on_sphere(models.as_model(model)):
        return kernel(mp, model, [_angle(mp, first, second)], sill)
    return kernel(mp, model, [mp.rational(a - b) for a, b in zip(first, second, strict=True)], sill)


def kernel_at(mp: Context, model: Any, lag: Any, sill: bool = False) -> Number:
    """`kernel` at a lag as the user gave it."""
    return kernel(mp, model, [*map(mp.number, vector(lag, "lag", constant, MAX_COORDINATES))], sill)


@second_route(models.variogram)
def variogram(model: Any, lag: Any) -> Route:
    """Each term's own definition."""
    return lambda mp: -kernel_at(mp, model, lag)


@second_route(models.covariance)
def covariance(model: Any, lag: Any) -> Route:
    """The sill less the variogram."""
    return lambda mp: kernel_at(mp, model, lag, sill=True)
