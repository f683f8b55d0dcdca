"""Models and a drift: all that a kriging system asks about its sites."""

from collections.abc import Callable, Hashable, Sequence
from itertools import product

from flint import fmpq

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import NumberLike, is_absent
from oracle.certified.internal.matrices import Table
from oracle.certified.internal.real import ZERO, Real
from oracle.certified.internal.sharing import Remembered
from oracle.kriging import _admissibility
from oracle.kriging._drift import monomials, read_degree
from oracle.kriging._means import Means, point_count
from oracle.kriging._sites import Datum, Site, read_datum
from oracle.models import Model, as_model
from oracle.models.internal import (
    ModelLike,
    is_on_sphere,
    is_radial,
    kernels_of,
    places_for,
    require_bounded,
    require_dimension,
    require_finite_at_origin,
    sill_of,
)
from oracle.supports.internal import as_points, monomial


def _kinds(sites: Sequence[Site]) -> list[list[int]]:
    """The indices of the sites, by their variable and by whether they are made of points."""
    found: dict[tuple[int, bool], list[int]] = {}
    for i, site in enumerate(sites):
        found.setdefault((site.variable, point_count(site) > 0), []).append(i)
    return list(found.values())


class RandomFunction:
    """One variable or several, each with a polynomial drift of its own or else a known mean.

    Its kernel K is the covariance if there is no polynomial drift, and otherwise -γ.
    """

    def __init__(
        self,
        models: Sequence[Sequence[Model]],
        dimension: int,
        degree: int | None,
        means: Sequence[Datum],
        *,
        is_proven: bool,
    ) -> None:
        """`is_proven` says that a theorem makes K definite on any distinct points."""
        for model in (model for row in models for model in row):
            require_dimension(model, dimension, "each of the samples")
            require_finite_at_origin(model)
            if degree is None:
                require_bounded(model)
        self.models, self.dimension, self.degree, self.means = models, dimension, degree, means
        self.monomials, self.is_proven = monomials(dimension, degree), is_proven
        self.is_bounded = all(k.bounded for row in models for m in row for k in kernels_of(m))
        self._kernels = [[Means(m, covariance=degree is None) for m in row] for row in models]
        self._on_sphere = next((m for row in models for m in row if is_on_sphere(m)), None)
        self._places: dict[Hashable, Hashable] = {}
        self._shared_own: dict[tuple[int, bool], Callable[[], Real]] = {}

    @property
    def text(self) -> str:
        if len(self.models) == 1:
            return shown(self.models[0][0])
        return "the matrix of models"

    def omitted_sill(self) -> Real | None:
        """The covariance less K, if that is -γ of one variable that has a covariance."""
        if self.degree is None or not self.is_bounded or len(self.models) > 1:
            return None
        return sill_of(self.models[0][0])

    def _place(self, site: Site) -> Hashable:
        self.require_in_space(site)
        if site.point is None:
            return site.variable, tuple(site.support.parts())
        (point,) = places_for(self.models[site.variable][site.variable], [site.point], site.name)
        return site.variable, *map(str, point)  # A rational hashes five times as slowly.

    def place(self, site: Site) -> Hashable:
        """What sites share if they are one and the same mean."""
        if site.row is None:
            return self._place(site)
        key = site.argument, site.row, site.variable
        if key not in self._places:
            self._places[key] = self._place(site)
        return self._places[key]

    def require_in_space(self, site: Site) -> None:
        """Refuse a latitude past a pole."""
        if self._on_sphere is not None and (points := as_points(site.support)) is not None:
            places_for(self._on_sphere, points.coordinates, site.name)

    def own_drift(self, site: Site) -> list[fmpq]:
        """The mean of each drift function of the site's variable."""
        if site.point is None:
            return [*map(site.support.monomial_mean, self.monomials), *site.external]
        return [*(monomial(site.point, powers) for powers in self.monomials), *site.external]

    def drift_at(self, site: Site) -> list[fmpq]:
        """The same among the drift functions of all the variables."""
        own = self.own_drift(site)
        before, after = site.variable, len(self.models) - 1 - site.variable
        return [ZERO] * (before * len(own)) + own + [ZERO] * (after * len(own))

    def _of_one_kind(
        self, rows: Sequence[Site], columns: Sequence[Site] | None
    ) -> Callable[[], Table]:
        first, second = rows[0], (columns or rows)[0]
        means = self._kernels[first.variable][second.variable]
        method = means.of_points if point_count(first) and point_count(second) else means.of_bodies
        return method(rows, columns)

    def kernel(
        self, rows: Sequence[Site], columns: Sequence[Site] | None = None
    ) -> Callable[[], Table]:
        """The mean of K from each site of `rows` to each of `columns`, which default to them."""
        others = columns or rows
        kinds = list(product(_kinds(rows), _kinds(others)))
        if len(kinds) == 1:
            return self._of_one_kind(rows, columns)
        pieces = []
        for first, second in kinds:
            if columns or first <= second:
                against = None if not columns and first == second else [others[j] for j in second]
                pieces.append((first, second, self._of_one_kind([rows[i] for i in first], against)))

        def table() -> Table:
            found: Table = [[ZERO] * len(others) for _ in rows]
            for first, second, piece in pieces:
                for i, row in zip(first, piece(), strict=True):
                    for j, mean in zip(second, row, strict=True):
                        found[i][j] = mean
                        if not columns:
                            found[j][i] = mean
            return found

        return table

    def own_kernel(self, site: Site) -> Callable[[], Real]:
        """The mean of K within a site. All points share one, and so do translates of a block."""
        key, model = (site.variable, site.point is None), self.models[site.variable][site.variable]
        is_shared = site.point is not None or (site.is_block and is_radial(model))
        if is_shared and key in self._shared_own:
            return self._shared_own[key]
        table = self.kernel([site])
        own = Remembered(lambda: table()[0][0])
        if is_shared:
            self._shared_own[key] = own
        return own


def read_random_function(
    model: ModelLike, like: Site, degree: NumberLike | None, mean: object = None
) -> RandomFunction:
    """Of one variable, for samples like the given one."""
    read, order = as_model(model), read_degree(degree)
    if not is_absent(mean) and (order is not None or like.external):
        raise DomainError(
            f"mean is for simple kriging, with degree=None and no drift, got {shown(mean)}"
        )
    require_dimension(read, like.dimension, "each of the samples")
    is_proven = _admissibility.is_known_to_be_definite(read, like.dimension, order)
    centre = ZERO if is_absent(mean) else read_datum(mean, "mean")
    return RandomFunction([[read]], like.dimension, order, [centre], is_proven=is_proven)
