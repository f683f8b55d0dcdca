"""The samples of a moving neighbourhood, by exact distances."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from operator import sub
from typing import NamedTuple

from flint import fmpq

from oracle.certified.internal.errors import DomainError, LimitError, shown
from oracle.certified.internal.inputs import (
    MatrixLike,
    NumberLike,
    constant,
    exact_number,
    is_absent,
    items,
    whole_number,
)
from oracle.certified.internal.value import Value, rational_value
from oracle.kriging._sites import (
    MAX_SAMPLES,
    MAX_SEARCHED,
    SamplesLike,
    Site,
    TargetLike,
    read_sample_sites,
    read_target_site,
)
from oracle.kriging._tree import Tree
from oracle.supports.internal import Vector, scalar_product

_MAX_SEARCH_ROWS = 20


@dataclass(frozen=True)
class Neighbours:
    """`indices` count from 0, closest first. If `tied`, one left out is as close as the last."""

    indices: tuple[Value, ...]
    tied: bool


class Neighbourhood(NamedTuple):
    """The `nearest` closest samples among those within a radius, by the distance ‖matrix · h‖."""

    nearest: int | None = None
    square_radius: fmpq | None = None
    matrix: Sequence[Vector] | None = None

    @property
    def is_unique(self) -> bool:
        return self.nearest is None and self.square_radius is None

    @property
    def most_samples(self) -> int:
        return MAX_SAMPLES if self.is_unique else MAX_SEARCHED

    def sure_count(self, samples: int) -> int:
        """How many of so many samples it is sure to take, and 1 at least."""
        return min(self.nearest or samples, samples) if self.square_radius is None else 1


def _read_square_radius(given: object) -> fmpq:
    radius = constant(given, "radius")
    if radius.sign() < 0:
        raise DomainError(f"radius must be at least 0, got {shown(radius)}")
    square = (radius * radius).rational
    if square is None:
        raise DomainError(
            f"radius must be rational, or the root of a rational, got {shown(radius)}"
        )
    return square


def _read_matrix(given: object) -> Sequence[Vector]:
    read_row = partial(items, read=exact_number, most=_MAX_SEARCH_ROWS)
    rows = items(given, "search", read_row, _MAX_SEARCH_ROWS)
    if not any(map(any, rows)):
        raise DomainError(f"search must not send every lag to 0, got {shown(given)}")
    return rows


def read_neighbourhood(nearest: object, radius: object, search: object) -> Neighbourhood:
    return Neighbourhood(
        None if is_absent(nearest) else whole_number(nearest, "nearest"),
        None if is_absent(radius) else _read_square_radius(radius),
        None if is_absent(search) else _read_matrix(search),
    )


def require_search_dimension(neighbourhood: Neighbourhood, dimension: int) -> None:
    for i, row in enumerate(neighbourhood.matrix or ()):
        if len(row) != dimension:
            raise DomainError(
                f"search[{i}] must have {dimension} items, one for each coordinate of the samples, "
                f"got {len(row)}"
            )


class Search:
    """One index of the samples, for any number of targets."""

    def __init__(self, samples: Sequence[Site], neighbourhood: Neighbourhood) -> None:
        require_search_dimension(neighbourhood, samples[0].dimension)
        self._samples, self._neighbourhood = samples, neighbourhood
        self._images = [*map(self._image, samples)]
        self._tree = Tree(self._images)

    def _image(self, site: Site) -> Vector:
        place, matrix = site.point or site.support.centroid, self._neighbourhood.matrix
        return place if matrix is None else tuple(scalar_product(row, place) for row in matrix)

    def ranked(self, target: Site, without: int | None = None) -> tuple[list[int], list[int]]:
        """The samples taken, closest first, and those that tie for the last place, if any do."""
        image, (nearest, limit, _) = self._image(target), self._neighbourhood
        count = min(nearest or len(self._images), len(self._images))
        found = []
        for i in self._tree.candidates(image, count + (without is not None), limit):
            lag = [*map(sub, self._images[i], image)]
            square = scalar_product(lag, lag)
            if i != without and (limit is None or square <= limit):
                found.append((square, i))
        found.sort()
        taken = [i for _, i in found[:count]]
        if len(found) <= count or found[count][0] != found[count - 1][0]:
            return taken, []
        return taken, [i for square, i in found if square == found[count][0]]

    def taken(self, target: Site, without: int | None = None) -> tuple[int, ...]:
        """The samples for a kriging system, in the order given."""
        taken, tie = self.ranked(target, without)
        if tie:
            names = [self._samples[i].name for i in tie]
            listed = names if len(names) <= 8 else [*names[:7], f"{len(names) - 7} more"]
            before = len(set(taken) - set(tie))
            choices = " or ".join(f"nearest={n}" for n in (before, before + len(tie)) if n)
            raise DomainError(
                f"the {len(taken)} nearest samples of {target.name} are not determined: "
                f"{', '.join(listed[:-1])} and {listed[-1]} tie for the last place; {choices} "
                "would settle it there"
            )
        if not taken:
            other = "" if without is None else " other"
            raise DomainError(
                f"the neighbourhood of {target.name} is empty: no{other} sample is within radius"
            )
        if len(taken) > MAX_SAMPLES:
            raise LimitError(
                f"the neighbourhood of {target.name} may hold {MAX_SAMPLES} samples at most, "
                f"got {len(taken)}; lower nearest or radius"
            )
        return tuple(sorted(taken))


def neighbours(
    samples: SamplesLike,
    target: TargetLike,
    nearest: NumberLike | None = None,
    radius: NumberLike | None = None,
    search: MatrixLike | None = None,
) -> Neighbours:
    r"""The samples in the moving neighbourhood of a target, by exact distances.

    .. math:: d_i = \lVert \text{search} \cdot (x_i - x_0) \rVert \le \text{radius}

    They are the `nearest` closest samples among those at `radius` or less. The distance is
    Euclidean if there is no `search` matrix, and the place of a support is its centroid. `indices`
    count from 0, closest first, and equals in the order given. `tied` is true when a sample that is
    left out is as close as the last one taken.

    Domain: up to 1,000,000 samples, which are points or supports. A whole `nearest` ≥ 1, a `radius`
    ≥ 0 whose square is rational, and a rational `search` with a column for each coordinate.

    Source: the moving neighbourhood of kriging programs; the notes use all the samples.

    >>> found = neighbours([[0, 0], [3, 4], [5, 0], [1, 1]], target=[0, 0], nearest=3)
    >>> [int(i) for i in found.indices], found.tied
    ([0, 3, 1], True)
    """
    neighbourhood = read_neighbourhood(nearest, radius, search)
    sites = read_sample_sites(samples, most=MAX_SEARCHED)
    taken, tie = Search(sites, neighbourhood).ranked(read_target_site(sites[0], target))
    return Neighbours(tuple(rational_value(fmpq(i)) for i in taken), bool(tie))
