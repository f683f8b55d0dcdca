"""γ̄ of two supports, from the law of the distance."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

from flint import fmpq

from oracle.certified.internal.inputs import MAX_DIMENSION
from oracle.certified.internal.real import size_in_bits
from oracle.definitions._blocks import _round_pairs
from oracle.definitions._blocks._figures import Figure, figures
from oracle.definitions._blocks._orthoschemes import Orthoscheme, orthoschemes
from oracle.definitions._blocks._simplex_laws import SimplexMeans
from oracle.definitions._convergence import Context, Number
from oracle.definitions._kernels import kernel_between
from oracle.definitions._models import UnitShape, stretched
from oracle.models import as_model
from oracle.models.internal import Term, is_radial, radial_terms
from oracle.supports import Support
from oracle.supports.internal import Ball, Parallelotope, Polygon

Means: TypeAlias = Sequence[tuple[fmpq | int, Support, Support]]
_HARMLESS_BITS = 32


def metric(mp: Context, term: Term, dimension: int) -> Any:
    """The matrix Q for which the shape's argument is √(hᵀQh)."""
    images = mp.matrix([stretched(mp, term, axis) for axis in mp.eye(dimension).tolist()])
    return images * images.T


_WITH_A_BALL: dict[type, Callable[[UnitShape, Any, Ball, Any], Number]] = {
    Parallelotope: _round_pairs.ball_and_parallelotope,
    Polygon: _round_pairs.disc_and_polygon,
    Ball: _round_pairs.two_balls,
}


def _pairs(means: Means) -> Iterator[tuple[fmpq, Figure, Figure]]:
    for weight, first, second in means:
        for (v, a), (w, b) in itertools.product(figures(first), figures(second)):
            yield weight * v * w, a, b


def _term_mean(mp: Context, term: Term, means: Means) -> Number:
    """Figures with flat faces are cut into orthoschemes, and equal ones are integrated once."""
    gamma, rounds = UnitShape(mp, term), []
    simplices: dict[Orthoscheme, fmpq] = defaultdict(fmpq)
    for weight, first, second in _pairs(means):
        ball, other = (second, first) if isinstance(second, Ball) else (first, second)
        if not isinstance(ball, Ball):
            for corners, share in orthoschemes(mp, term, first, second).items():
                simplices[corners] += weight * share
        elif term.shape.is_nugget:
            rounds.append(mp.rational(weight))
        else:
            mean = _WITH_A_BALL[type(other)](gamma, metric(mp, term, ball.dimension), ball, other)
            rounds.append(mp.rational(weight) * mean)
    values = [*map(SimplexMeans(mp, term), simplices)]
    # Far apart, the signed weights are large, and still have to add up to 1.
    with mp.extraprec(max([0, *map(size_in_bits, simplices.values())])):
        return mp.fsum(rounds) + mp.fdot(map(mp.rational, simplices.values()), values)


def _bits_lost(means: Means) -> int:
    """Those by which a coordinate exceeds a width, if they are many.

    Two precisions that both round a width to 0 would agree on a wrong mean.
    """
    ends = [pair for _, *supports in means for support in supports for pair in support.bounds]
    widths = [high - low for low, high in ends if high > low]
    if not widths:
        return 0
    bits = size_in_bits(max(abs(x) for pair in ends for x in pair) / min(widths))
    return bits if bits > _HARMLESS_BITS else 0


def sum_of_means(mp: Context, model: Any, means: Means) -> Number:
    """Σ weight · γ̄(first, second)."""
    if not is_radial(as_model(model)) or means[0][1].dimension > MAX_DIMENSION:
        # The quantity has already refused any figure that is not a point.
        ends = ((mp.rational(weight), a.centroid, b.centroid) for weight, a, b in _pairs(means))
        return -mp.fsum(weight * kernel_between(mp, model, x, y) for weight, x, y in ends)
    terms = radial_terms(as_model(model))
    with mp.extraprec(_bits_lost(means)):
        return mp.fsum(mp.number(term.coefficient) * _term_mean(mp, term, means) for term in terms)
