"""Samples and targets, as read from the arguments."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from flint import fmpq

from oracle.certified._containers import opened
from oracle.certified._errors import DomainError, LimitError, shown
from oracle.certified._inputs import (
    VectorLike,
    exact_number,
    is_absent,
    is_list,
    items,
    listed,
    non_negative,
    require_readable,
)
from oracle.certified._limits import MAX_ITEMS
from oracle.certified._real import ZERO
from oracle.supports._constructors import parsed_or_opened, read_support, read_vector
from oracle.supports._parallelotope import only_point, single_point
from oracle.supports._samples import read_samples
from oracle.supports._support import Support, SupportLike, Vector

MAX_SAMPLES = 2000
MAX_WEIGHTS = 2_000_000
TargetLike: TypeAlias = SupportLike | VectorLike
_Item = TypeVar("_Item")


class Site(NamedTuple):
    """The mean of a variable over a support: a sample, or a target."""

    argument: str
    row: int | None
    support: Support
    point: Vector | None
    """Its place, if the support is one point."""
    external: tuple[fmpq, ...] = ()
    error: fmpq = ZERO
    value: fmpq | None = None

    @property
    def name(self) -> str:
        return self.argument if self.row is None else f"{self.argument}[{self.row}]"

    @property
    def dimension(self) -> int:
        return self.support.dimension if self.point is None else len(self.point)


def _one_a_sample(
    given: object, name: str, count: int, read: Callable[[object, str], _Item]
) -> tuple[_Item, ...]:
    found = items(given, name, read, max(count, MAX_SAMPLES))
    if len(found) != count:
        raise DomainError(f"{name} must have {count} items, one a sample, got {len(found)}")
    return found


def _read_errors(given: object, count: int) -> tuple[fmpq, ...]:
    """The variance of each sample's error. One number serves for all."""
    if is_absent(given):
        return (ZERO,) * count
    errors = listed(given, "errors")
    if is_list(errors):
        return _one_a_sample(errors, "errors", count, non_negative)
    return (non_negative(errors, "errors"),) * count


def _read_row(given: object, name: str) -> tuple[fmpq, ...]:
    return items(given, name, exact_number, MAX_SAMPLES)


def _read_drift(given: object, count: int) -> Sequence[tuple[fmpq, ...]]:
    if is_absent(given):
        return [()] * count
    rows = _one_a_sample(given, "drift", count, _read_row)
    for i, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise DomainError(
                f"drift[{i}] must have {len(rows[0])} items like drift[0], got {len(row)}"
            )
    return rows


def read_sample_sites(
    samples: object, values: object = None, drift: object = None, errors: object = None
) -> list[Site]:
    places = read_samples(samples, "samples", MAX_SAMPLES)
    count = len(places)
    data = (
        [None] * count
        if is_absent(values)
        else _one_a_sample(values, "values", count, exact_number)
    )
    rows = zip(places, _read_drift(drift, count), _read_errors(errors, count), data, strict=True)
    return [
        Site("samples", i, single_point(place), place, external, error, value)
        for i, (place, external, error, value) in enumerate(rows)
    ]


def read_target(given: object, name: str, dimension: int) -> Support:
    """A support, or the coordinates of a point."""
    read = parsed_or_opened(given, name)
    require_readable(read, name, MAX_ITEMS)
    if isinstance(read, Support) or (
        is_list(read) and any(is_list(opened(item, name)) for item in read)
    ):
        target = read_support(read, name)
        found = target.dimension
    else:
        point = read_vector(read, name)
        target, found = single_point(point), len(point)
    if found != dimension:
        raise DomainError(
            f"{name} must have the dimension {dimension} of the samples, got {shown(given)}"
        )
    return target


def read_target_site(
    like: Site, target: object, drift: object = None, row: int | None = None
) -> Site:
    """The argument `target`, or that row of `targets`, for samples like the given one."""
    ending = "" if row is None else f"s[{row}]"
    support = read_target(target, f"target{ending}", like.dimension)
    external = () if is_absent(drift) else _read_row(drift, f"target_drift{ending}")
    if len(external) != len(like.external):
        raise DomainError(
            f"target_drift{ending} must have {len(like.external)} items, one for each column of "
            f"drift, got {shown(drift)}"
        )
    return Site("target" if row is None else "targets", row, support, only_point(support), external)


def _listed(given: object, name: str) -> list[object]:
    read = parsed_or_opened(given, name)
    require_readable(read, name)
    if not is_list(read) or not len(read):
        raise DomainError(f"{name} must be a list with an item for each target, got {shown(given)}")
    return list(read)


def read_target_sites(
    samples: Sequence[Site], targets: object, drifts: object = None
) -> list[Site]:
    places = _listed(targets, "targets")
    if len(places) * len(samples) > MAX_WEIGHTS:
        raise LimitError(
            f"targets and samples may make {MAX_WEIGHTS} weights at most, "
            f"got {len(places) * len(samples)}"
        )
    rows = [None] * len(places) if is_absent(drifts) else _listed(drifts, "target_drifts")
    if len(rows) != len(places):
        raise DomainError(
            f"target_drifts must have {len(places)} rows, one a target, got {len(rows)}"
        )
    return [
        read_target_site(samples[0], place, drift, i)
        for i, (place, drift) in enumerate(zip(places, rows, strict=True))
    ]
