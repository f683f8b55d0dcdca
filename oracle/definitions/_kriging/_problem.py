"""A kriging system built entry by entry and solved by mpmath's LU."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from flint import fmpq

from oracle.definitions._blocks import _cubature
from oracle.definitions._blocks._supports import sum_of_means
from oracle.definitions._convergence import Context, Number, Route, per_precision
from oracle.definitions._kernels import kernel_between
from oracle.kriging.internal import Datum, Site, monomials, read_degree
from oracle.models import as_model

Vector = Callable[[Context], Sequence[Number]]


def number(mp: Context, datum: Datum | None) -> Number:
    assert datum is not None
    return mp.rational(datum) if isinstance(datum, fmpq) else mp.number(datum)


def solved(mp: Context, matrix: Any, right: Sequence[Number]) -> list[Number]:
    return list(mp.lu_solve(matrix, mp.matrix(right)))


def monomial_means(mp: Context, site: Site, degree: int | None) -> list[Number]:
    rule = _cubature.support_rule(mp, site.support)
    return [
        mp.fsum(w * mp.fprod(c**n for c, n in zip(x, powers, strict=True)) for w, x in rule)
        for powers in monomials(site.dimension, degree)
    ]


class Problem:
    """`models` is a matrix, with a row for each variable."""

    def __init__(
        self, models: Sequence[Sequence[Any]], samples: Sequence[Site], degree: Any
    ) -> None:
        self.models = [[*map(as_model, row)] for row in models]
        self.samples, self._degree = samples, read_degree(degree)
        functions = len(monomials(samples[0].dimension, self._degree)) + len(samples[0].external)
        self.size = len(samples) + len(models) * functions
        self.weights, self.border = range(len(samples)), range(len(samples), self.size)
        self.matrix = per_precision(self._matrix)
        self.right_side = cache(lambda target: per_precision(lambda mp: self._side(mp, target)))
        self.solution = cache(self._solution)

    def _matrix(self, mp: Context) -> Any:
        matrix = mp.zeros(self.size)
        for i, x in enumerate(self.samples):
            for j, y in enumerate(self.samples[: i + 1]):
                matrix[i, j] = matrix[j, i] = self.mean_kernel(mp, x, y)
            matrix[i, i] += mp.rational(x.error)
            for j, f in zip(self.border, self._drift(mp, x), strict=True):
                matrix[i, j] = matrix[j, i] = f
        return matrix

    def condition(self, mp: Context) -> Number:
        return mp.mnorm(self.matrix(mp), 1) * mp.mnorm(mp.inverse(self.matrix(mp)), 1)

    def mean_kernel(self, mp: Context, first: Site, second: Site) -> Number:
        model, has_sill = self.models[first.variable][second.variable], self._degree is None
        if first.point and second.point:
            return kernel_between(mp, model, first.point, second.point, has_sill)
        corner = tuple(low for low, _ in first.support.bounds)
        sill = kernel_between(mp, model, corner, corner, has_sill)
        return sill - sum_of_means(mp, model, [(1, first.support, second.support)])

    def _drift(self, mp: Context, site: Site) -> list[Number]:
        own = [*monomial_means(mp, site, self._degree), *map(mp.rational, site.external)]
        return [f * (k == site.variable) for k in range(len(self.models)) for f in own]

    def _side(self, mp: Context, target: Site) -> list[Number]:
        return [*(self.mean_kernel(mp, x, target) for x in self.samples), *self._drift(mp, target)]

    def _solution(self, target: Site) -> Vector:
        return per_precision(lambda mp: solved(mp, self.matrix(mp), self.right_side(target)(mp)))

    def between(self, mp: Context, first: Vector, second: Vector) -> Number:
        """The covariance of two combinations of the samples."""
        x, y, matrix = first(mp), second(mp), self.matrix(mp)
        return mp.fsum(x[i] * matrix[i, j] * y[j] for i in self.weights for j in self.weights)

    def with_estimator(self, mp: Context, target: Site, estimated: Site) -> Number:
        weights, means = self.solution(estimated)(mp), self.right_side(target)(mp)
        return mp.fsum(weights[i] * means[i] for i in self.weights)

    def covariance(self, first: Site, second: Site) -> Route:
        """Of two errors, as the bilinear form that it is."""
        return lambda mp: (
            self.mean_kernel(mp, first, second)
            - self.with_estimator(mp, first, second)
            - self.with_estimator(mp, second, first)
            + self.between(mp, self.solution(first), self.solution(second))
        )

    def estimate(self, target: Site, means: Sequence[Datum]) -> Route:
        def route(mp: Context) -> Number:
            data = (number(mp, x.value) - number(mp, means[x.variable]) for x in self.samples)
            weighted = mp.fdot(zip(data, self.solution(target)(mp), strict=False))
            return number(mp, means[target.variable]) + weighted

        return route

    def estimator(self, index: int) -> Vector:
        unit = [int(i == index) for i in range(self.size)]
        return per_precision(lambda mp: solved(mp, self.matrix(mp), unit))
