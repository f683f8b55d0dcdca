"""The estimator of each target, from all the samples or from its neighbours."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from oracle.certified.internal.errors import DomainError
from oracle.certified.internal.real import ONE, ZERO, Real, is_exactly_zero
from oracle.certified.internal.value import Value, computed, rational_value
from oracle.kriging._batches import Batch, Workspace, batches
from oracle.kriging._neighbours import Neighbourhood, Search, require_search_dimension
from oracle.kriging._random_function import RandomFunction
from oracle.kriging._sites import Datum, Site, real_of, require_few_weights
from oracle.kriging._system import System
from oracle.kriging._variances import never_negative, refuse_early

_NOUGHT = rational_value(ZERO)


class Selection(NamedTuple):
    """A system, and which of `total` samples it has."""

    system: System
    indices: Sequence[int]
    total: int
    condition: Callable[[], Value]


def selection_of(system: System, indices: Sequence[int], total: int) -> Selection:
    return Selection(system, indices, total, cache(system.condition))


def from_origin(origin: Datum, deviation: Real) -> Real:
    return real_of(origin) if is_exactly_zero(deviation) else real_of(origin) + deviation


class Estimator(ABC):
    """Its methods make the fields of `Kriging`."""

    __slots__ = ("selection", "target")

    def __init__(self, selection: Selection, target: Site) -> None:
        self.selection, self.target = selection, target

    @abstractmethod
    def solution(self) -> Sequence[Real]:
        """The weights, and then minus the multipliers, at the working precision."""

    @abstractmethod
    def explained(self) -> Real:
        """The right side times the solution."""

    @abstractmethod
    def variance(self) -> Value: ...

    @abstractmethod
    def estimate_of_values(self) -> Value: ...

    def estimate(self) -> Value | None:
        return None if self.selection.system.samples[0].value is None else self.estimate_of_values()

    def weights(self) -> tuple[Value, ...]:
        system, indices, total, _ = self.selection
        found = [_NOUGHT] * total
        taken = system.entries(self.solution, range(system.count))
        for i, weight in zip(indices, taken, strict=True):
            found[i] = weight
        return tuple(found)

    def multipliers(self) -> tuple[Value, ...]:
        system = self.selection.system
        return system.entries(self.solution, range(system.count, system.size), -1)

    def condition(self) -> Value:
        return self.selection.condition()


class OnSample(Estimator):
    """The target is one of the samples, and nothing need be solved."""

    __slots__ = ("_index", "_unit")

    def __init__(self, selection: Selection, target: Site, index: int) -> None:
        super().__init__(selection, target)
        self._index = index
        self._unit: list[Real] | None = None

    def solution(self) -> Sequence[Real]:
        if self._unit is None:
            size = self.selection.system.size
            self._unit = [ONE if i == self._index else ZERO for i in range(size)]
        return self._unit

    def explained(self) -> Real:
        return self.selection.system.function.own_kernel(self.target)()

    def variance(self) -> Value:
        return _NOUGHT

    def estimate_of_values(self) -> Value:
        datum = self.selection.system.samples[self._index].value or ZERO
        return computed(lambda: real_of(datum))


class _Solved(Estimator):
    __slots__ = ("_batch", "_column", "_own")

    def __init__(self, selection: Selection, batch: Batch, column: int) -> None:
        super().__init__(selection, batch.targets[column])
        self._batch, self._column = batch, column
        self._own = batch.system.function.own_kernel(self.target)
        if not batch.system.function.is_proven:
            refuse_early(self.variance())

    def solution(self) -> Sequence[Real]:
        return self._batch.solutions()[self._column]

    def explained(self) -> Real:
        return self._batch.explained()[self._column]

    def variance(self) -> Value:
        system = self.selection.system
        return system.value(
            never_negative(
                lambda: self._own() - self.explained(),
                system.function.text,
                kriging_error(self.target),
            )
        )

    def estimate_of_values(self) -> Value:
        system = self.selection.system
        origin = system.origin(self.target.variable)
        return system.value(lambda: from_origin(origin, self._batch.deviations()[self._column]))


def kriging_error(target: Site) -> str:
    """As a message names it."""
    return "the error of kriging" + ("" if target.row is None else f" at {target.name}")


def _of_one_system(
    selection: Selection, targets: Sequence[Site], space: Workspace
) -> Iterator[Estimator]:
    elsewhere = []
    for target in targets:
        index = selection.system.sample_at(target)
        if index is None:
            elsewhere.append(target)
        else:
            yield OnSample(selection, target, index)
    for batch in batches(selection.system, elsewhere, space):
        yield from (_Solved(selection, batch, column) for column in range(len(batch.targets)))


def _selections(
    function: RandomFunction,
    samples: Sequence[Site],
    targets: Sequence[Site],
    search: Search,
    leave_out: bool,
) -> Iterator[tuple[Selection, list[Site]]]:
    """Targets with the same neighbours share a system."""
    groups: dict[tuple[int, ...], list[Site]] = {}
    weights = 0
    for target in targets:
        taken = search.taken(target, target.row if leave_out else None)
        groups.setdefault(taken, []).append(target)
        weights += len(taken)
        require_few_weights(weights)
    for taken, group in groups.items():
        try:
            system = System(function, [samples[i] for i in taken])
        except DomainError as error:
            raise type(error)(f"in the neighbourhood of {group[0].name}, {error}") from None
        yield selection_of(system, taken, len(samples)), group


def estimators(
    function: RandomFunction,
    samples: Sequence[Site],
    targets: Sequence[Site],
    neighbourhood: Neighbourhood,
    *,
    leave_out: bool = False,
) -> list[Estimator]:
    """In the order of the targets. To `leave_out` is to hide from each the sample of its row."""
    require_search_dimension(neighbourhood, function.dimension)
    groups: Sequence[tuple[Selection, Sequence[Site]]]
    if neighbourhood.is_unique and not leave_out:
        count = len(samples)
        groups = [(selection_of(System(function, samples), range(count), count), targets)]
    else:
        for site in (*samples, *targets):
            function.require_in_space(site)
        search = Search(samples, neighbourhood)
        groups = [*_selections(function, samples, targets, search, leave_out)]
    space = Workspace()
    found = (e for selection, group in groups for e in _of_one_system(selection, group, space))
    return sorted(found, key=lambda estimator: estimator.target.row or 0)
