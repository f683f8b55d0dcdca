"""A model and a drift: all that a kriging system asks about two sites."""

from collections.abc import Callable, Sequence

from flint import fmpq

from oracle.blocks._combination import Combination
from oracle.certified._matrices import Table
from oracle.certified._real import ZERO
from oracle.certified._value import enclose
from oracle.kriging import _admissibility
from oracle.kriging._drift import monomials
from oracle.kriging._sites import Site
from oracle.models._model import Model, require_bounded, require_dimension, require_finite_at_origin
from oracle.models._pointwise import model_between, sill_of


class RandomFunction:
    """Its kernel K is the covariance if there is no polynomial drift, and otherwise -γ."""

    def __init__(self, model: Model, dimension: int, degree: int | None) -> None:
        require_dimension(model, dimension, "each of the samples")
        require_finite_at_origin(model)
        if degree is None:
            require_bounded(model)
        self.model, self.dimension, self.degree = model, dimension, degree
        self.monomials = monomials(dimension, degree)
        self.is_proven = _admissibility.is_known_to_be_definite(model, dimension, degree)

    def drift_at(self, site: Site) -> list[fmpq]:
        """The mean of each drift function."""
        return [*map(site.support.monomial_mean, self.monomials), *site.external]

    def kernel(
        self, rows: Sequence[Site], columns: Sequence[Site] | None = None
    ) -> Callable[[], Table]:
        """The mean of K from each site of `rows` to each of `columns`, which default to them."""
        has_sill = self.degree is None
        first = [site.point for site in rows if site.point is not None]
        second = [site.point for site in columns or () if site.point is not None]
        if len(first) + len(second) == len(rows) + len(columns or ()):
            model = self.model if has_sill else -self.model
            return lambda: model_between(model, first, second or None, covariance=has_sill)
        means = [
            [
                Combination.of_means((1, a.support, b.support)).value(self.model)
                for b in columns or rows
            ]
            for a in rows
        ]

        def integrated() -> Table:
            sill = sill_of(self.model) if has_sill else ZERO
            return [[sill - enclose(mean) for mean in row] for row in means]

        return integrated
