"""Block averages and the montée, each as the means that define it."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from oracle import blocks
from oracle.certified.internal.inputs import exact_number
from oracle.certified.internal.real import ZERO
from oracle.definitions._blocks._supports import sum_of_means
from oracle.definitions._convergence import Route, second_route
from oracle.supports import Support, as_support
from oracle.supports.internal import Parallelotope, box_between, read_vector


def of_means(model: Any, *means: tuple[int, Any, Any]) -> Route:
    read = [(weight, as_support(a), as_support(b)) for weight, a, b in means]
    return lambda mp: sum_of_means(mp, model, read)


@second_route(blocks.mean_variogram)
def mean_variogram(model: Any, first: Any, second: Any) -> Route:
    """The integral of γ under the law of the distance."""
    return of_means(model, (1, first, second))


@second_route(blocks.estimation_variance)
def estimation_variance(model: Any, target: Any, samples: Any) -> Route:
    """(14)."""
    return of_means(model, (2, target, samples), (-1, target, target), (-1, samples, samples))


@second_route(blocks.estimation_covariance)
def estimation_covariance(
    model: Any, target: Any, samples: Any, other_target: Any, other_samples: Any
) -> Route:
    """(15): minus γ̄ between the two signed measures."""
    first, second = ((1, samples), (-1, target)), ((1, other_samples), (-1, other_target))
    return of_means(model, *((-s * t, a, b) for s, a in first for t, b in second))


@second_route(blocks.dispersion_variance)
def dispersion_variance(model: Any, small: Any, large: Any) -> Route:
    """(18)."""
    return of_means(model, (1, large, large), (-1, small, small))


@second_route(blocks.dispersion_covariance)
def dispersion_covariance(model: Any, first: Any, second: Any, large: Any) -> Route:
    """(21)."""
    return of_means(model, (1, large, large), (-1, first, second))


def _from_origin(sides: Sequence[fmpq]) -> Support:
    return box_between((ZERO,) * len(sides), tuple(sides))


@second_route(blocks.auxiliary_f)
def auxiliary_f(model: Any, sides: Any) -> Route:
    """The box with itself."""
    box = _from_origin(read_vector(sides, "sides"))
    return of_means(model, (1, box, box))


@second_route(blocks.auxiliary_chi)
def auxiliary_chi(model: Any, sides: Any) -> Route:
    """The box with a face."""
    lengths = read_vector(sides, "sides")
    return of_means(model, (1, _from_origin(lengths), _from_origin([ZERO, *lengths[1:]])))


@second_route(blocks.auxiliary_h)
def auxiliary_h(model: Any, sides: Any) -> Route:
    """The box with a corner."""
    lengths = read_vector(sides, "sides")
    return of_means(model, (1, _from_origin(lengths), _from_origin([ZERO] * len(lengths))))


def _facing(lag: Any, thickness: Any) -> tuple[Support, Support]:
    sides, r = read_vector(thickness, "thickness"), exact_number(lag, "lag")
    return _from_origin([ZERO, *sides]), box_between((r, *[ZERO] * len(sides)), (r, *sides))


@second_route(blocks.montee_mean)
def montee_mean(model: Any, lag: Any, thickness: Any) -> Route:
    """(94)."""
    return of_means(model, (1, *_facing(lag, thickness)))


@second_route(blocks.montee)
def montee(model: Any, lag: Any, thickness: Any) -> Route:
    """(91) and (93)."""
    here, there = _facing(lag, thickness)
    return of_means(model, (1, here, there), (-1, here, here))


def _oblique(model: Any, lag: Any, *sides: Any) -> Route:
    shift, *edges = (read_vector(x, "lag") for x in (lag, *sides))
    here, there = (Parallelotope(x, tuple(edges)) for x in ((ZERO,) * len(shift), shift))
    return of_means(model, (1, here, there), (-1, here, here))


@second_route(blocks.oblique_montee)
def oblique_montee(model: Any, lag: Any, segment: Any) -> Route:
    """(90), from the segment and its translate."""
    return _oblique(model, lag, segment)


@second_route(blocks.parallelogram_montee)
def parallelogram_montee(model: Any, lag: Any, first_side: Any, second_side: Any) -> Route:
    """(92), from the parallelogram and its translate."""
    return _oblique(model, lag, first_side, second_side)
