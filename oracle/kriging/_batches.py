"""The targets of one system, solved a batch at a time.

A few targets go through one elimination. Many go through the inverse, and their estimates through
the dual form. A batch keeps only the numbers that were asked of it, and the right sides and
weights that led to them stay just while it is among the latest used.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial

from oracle.certified.internal.context import WorkingPrecision, precision
from oracle.certified.internal.matrices import Dense, Table, dot
from oracle.certified.internal.real import Real
from oracle.certified.internal.sharing import SOLUTION_GUARD, Effort, Remembered, SharedSolution
from oracle.kriging._means import point_count
from oracle.kriging._sites import Site
from oracle.kriging._system import System

_KERNEL_VALUES_A_BATCH = 40_000
_FEW_TARGETS = 32
_CHEAP_INVERSE = 300
_PRODUCT_EXTRA = 24


class Work:
    """The right sides of some targets, and their solutions."""

    def __init__(self, sides: Callable[[], Table], solve: "_Solver") -> None:
        self.sides = Remembered(sides)
        self.solutions = solve(self.sides)


_Solver = Callable[[Callable[[], Table]], SharedSolution]


class Workspace:
    """What the batches of one call hold for a while."""

    def __init__(self) -> None:
        self.has_integrals = False
        self.inverse: Callable[[System], SharedSolution] = lru_cache(maxsize=8)(System.inverse)
        self.work: Callable[[Batch], Work] = lru_cache(maxsize=2)(Batch.new_work)


class Batch:
    """Each method gives an item for each target, at the working precision."""

    def __init__(
        self, system: System, targets: Sequence[Site], solve: _Solver, space: Workspace
    ) -> None:
        self.system, self.targets, self._solve = system, targets, solve
        self._work: Callable[[], Work] = partial(space.work, self)
        self.solutions = Remembered(lambda: self._work().solutions().rows)
        self._products = Remembered(self._explained_and_estimated)

    def new_work(self) -> Work:
        return Work(lambda: self.system.right_sides(self.targets)(), self._solve)

    def _explained_and_estimated(self) -> tuple[list[Real], list[Real]]:
        work, deviations = self._work(), self.system.deviations()
        solutions = work.solutions().rows
        explained = [*map(dot, work.sides(), solutions)]
        return explained, [dot(deviations, solution) for solution in solutions]

    def explained(self) -> list[Real]:
        """The right side times the solution, by which the error's variance is below K's mean."""
        return self._products()[0]

    def deviations(self) -> list[Real]:
        """The estimate less the system's origin."""
        return self._products()[1]


class _OfBodies(Batch):
    """Its right sides are integrals, which are worth keeping."""

    def __init__(self, system: System, target: Site, solve: _Solver, space: Workspace) -> None:
        super().__init__(system, [target], solve, space)
        # To prepare integrals is to refuse at once what has no method. It takes much memory.
        work = self.new_work() if space.has_integrals else Work(system.right_sides([target]), solve)
        self._work, space.has_integrals = lambda: work, True


class _OfMap(Batch):
    """An estimate is the right side times the dual solution, and needs no weights."""

    def __init__(
        self, system: System, targets: Sequence[Site], route: "_ByInverse", space: Workspace
    ) -> None:
        super().__init__(system, targets, route.solve, space)
        self._route = route
        self._explained = Remembered(self._by_weights)
        self._deviations = Remembered(self._by_dual)

    def _by_weights(self) -> list[Real]:
        work = self._work()
        solutions = work.solutions().rows
        return [*map(dot, work.sides(), solutions)]

    def _by_dual(self) -> list[Real]:
        route = self._route
        dual = route.dual()
        # The product cancels by as much as the system is ill-conditioned.
        extra = max(route.effort.extra, route.dual.lost - 4 * SOLUTION_GUARD)
        with WorkingPrecision(precision() + extra):
            if extra > route.effort.extra:
                dual = route.dual()
            return (dual @ Dense(self._work().sides()).T).rows[0]

    def explained(self) -> list[Real]:
        return self._explained()

    def deviations(self) -> list[Real]:
        return self._deviations()


class _ByInverse:
    """The right sides then need few spare bits, and any number of batches share one solve."""

    def __init__(self, system: System, space: Workspace) -> None:
        self._system, self._space, self.effort = system, space, Effort(_PRODUCT_EXTRA)
        self.dual = system.solutions(lambda: [system.deviations()])

    def solve(self, sides: Callable[[], Table]) -> SharedSolution:
        def product() -> Dense:
            inverse = self._space.inverse(self._system)()
            return Dense(sides()) @ inverse.rounded()

        return SharedSolution(product, self._system.size, self.effort)


def _runs(targets: Sequence[Site], budget: int) -> Iterator[list[Site]]:
    """Consecutive targets with about so many points together."""
    run: list[Site] = []
    points = 0
    for target in targets:
        run.append(target)
        points += point_count(target)
        if points >= budget:
            yield run
            run, points = [], 0
    if run:
        yield run


def batches(system: System, targets: Sequence[Site], space: Workspace) -> Iterator[Batch]:
    """Each target is in one of them."""
    route = _ByInverse(system, space)
    summed = [target for target in targets if point_count(target) and not system.bodies]
    integrated = [target for target in targets if system.bodies or not point_count(target)]
    if sum(map(point_count, summed)) > max(system.count, _FEW_TARGETS) and len(summed) > 1:
        for run in _runs(summed, max(_KERNEL_VALUES_A_BATCH // system.points, _FEW_TARGETS)):
            yield _OfMap(system, run, route, space)
    elif summed:
        yield Batch(system, summed, system.solutions, space)
    is_worth_inverting = system.count <= _CHEAP_INVERSE or len(integrated) > 1
    solve = route.solve if is_worth_inverting else system.solutions
    for target in integrated:
        yield _OfBodies(system, target, solve, space)
