"""Samples and targets, as read from the arguments."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.containers import opened
from oracle.certified.internal.errors import DomainError, LimitError, shown
from oracle.certified.internal.inputs import (
    MatrixLike,
    VectorLike,
    constant,
    exact_number,
    is_absent,
    is_list,
    items,
    listed,
    non_negative,
    one_for_each,
    require_readable,
    vector,
)
from oracle.certified.internal.limits import MAX_ITEMS
from oracle.certified.internal.real import ZERO, Real
from oracle.supports import Support, box
from oracle.supports.internal import (
    SupportLike,
    Vector,
    listed_samples,
    only_point,
    parsed_or_opened,
    read_point,
    read_support,
    single_point,
    translated,
)

MAX_SAMPLES = 2000
"""The samples of one system."""

MAX_SEARCHED = 1_000_000
MAX_TARGETS = 1_000_000
MAX_WEIGHTS = 100_000_000
SamplesLike: TypeAlias = MatrixLike | Support | Sequence[SupportLike | VectorLike]
Datum: TypeAlias = fmpq | Constant
TargetLike: TypeAlias = SupportLike | VectorLike


class Site(NamedTuple):
    """The mean of a variable over a support: a sample, or a target."""

    argument: str
    row: int | None
    support: Support
    point: Vector | None
    """Its place, if the support is one point."""
    external: tuple[fmpq, ...] = ()
    error: fmpq = ZERO
    value: Datum | None = None
    variable: int = 0
    is_block: bool = False
    """Whether it is a translate of the one support that the argument `block` gives."""

    @property
    def name(self) -> str:
        return self.argument if self.row is None else f"{self.argument}[{self.row}]"

    @property
    def dimension(self) -> int:
        return self.support.dimension if self.point is None else len(self.point)


def read_datum(given: object, name: str) -> Datum:
    """A value, which may be irrational."""
    if isinstance(given, int | float | Fraction | fmpq):
        return exact_number(given, name)
    number = constant(given, name)
    return number if number.rational is None else number.rational


def real_of(datum: Datum) -> Real:
    return datum if isinstance(datum, fmpq) else datum.real()


def _read_errors(given: object, count: int) -> tuple[fmpq, ...]:
    """The variance of each sample's error. One number serves for all."""
    if is_absent(given):
        return (ZERO,) * count
    errors = listed(given, "errors")
    if is_list(errors):
        return one_for_each(errors, "errors", non_negative, count, "sample", MAX_SAMPLES)
    return (non_negative(errors, "errors"),) * count


def _read_row(given: object, name: str) -> tuple[fmpq, ...]:
    return items(given, name, exact_number, MAX_SAMPLES)


def _read_drift(given: object, count: int) -> Sequence[tuple[fmpq, ...]]:
    if is_absent(given):
        return [()] * count
    rows = one_for_each(given, "drift", _read_row, count, "sample", MAX_SAMPLES)
    for i, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise DomainError(
                f"drift[{i}] must have {len(rows[0])} items like drift[0], got {len(row)}"
            )
    return rows


def _read_place(given: object, name: str) -> tuple[Support, Vector | None]:
    read = parsed_or_opened(given, name) if isinstance(given, str) else given
    if isinstance(read, Support):
        return read, only_point(read)
    point = read_point(given, name)
    return single_point(point), point


def read_sample_sites(
    samples: object,
    values: object = None,
    drift: object = None,
    errors: object = None,
    *,
    most: int = MAX_SAMPLES,
    variable: int | None = None,
) -> list[Site]:
    """Points or supports of one dimension. With a `variable`, the lists are those of it alone."""
    ending = "" if variable is None else f"[{variable}]"
    name = f"samples{ending}"
    places = items(listed_samples(samples, name), name, _read_place, most)
    count = len(places)
    data: Sequence[Datum | None] = [None] * count
    if not is_absent(values):
        data = one_for_each(values, f"values{ending}", read_datum, count, "sample", MAX_SAMPLES)
    rows = zip(places, _read_drift(drift, count), _read_errors(errors, count), data, strict=True)
    sites = [
        Site(name, i, *place, external, error, value, variable or 0)
        for i, (place, external, error, value) in enumerate(rows)
    ]
    require_one_dimension(sites)
    return sites


def require_one_dimension(sites: Sequence[Site]) -> None:
    dimension = sites[0].dimension
    for site in sites:
        if site.dimension != dimension:
            raise DomainError(
                f"{site.name} must have {dimension} coordinates like {sites[0].name}, "
                f"got {site.dimension}"
            )


def require_values(sites: Sequence[Site]) -> None:
    if sites[0].value is None:
        raise DomainError("values must have an item for each sample, got None")


def _has_rows(read: Any, name: str) -> bool:
    return is_list(read) and any(is_list(opened(item, name)) for item in read)


def read_target(given: object, name: str, dimension: int) -> Support:
    """A support, or the coordinates of a point."""
    read = parsed_or_opened(given, name)
    require_readable(read, name, MAX_ITEMS)
    is_point = not (isinstance(read, Support) or _has_rows(read, name))
    target = single_point(read_point(read, name)) if is_point else read_support(read, name)
    if target.dimension != dimension:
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


def _listed(given: object, name: str, most: int) -> list[object]:
    read = parsed_or_opened(given, name)
    require_readable(read, name)
    if not is_list(read) or not len(read):
        raise DomainError(f"{name} must be a list with an item for each target, got {shown(given)}")
    if len(read) > most:
        raise LimitError(f"{name} may have {most} items at most, got {len(read)}")
    return list(read)


def read_target_sites(
    like: Site, targets: object, drifts: object = None, *, taken: int = 1, most: int = MAX_TARGETS
) -> list[Site]:
    """`taken` is the number of samples in the system of each, as far as it is known."""
    places = _listed(targets, "targets", most)
    require_few_weights(len(places) * taken)
    rows = [None] * len(places) if is_absent(drifts) else _listed(drifts, "target_drifts", most)
    if len(rows) != len(places):
        raise DomainError(
            f"target_drifts must have {len(places)} rows, one a target, got {len(rows)}"
        )
    return [
        read_target_site(like, place, drift, i)
        for i, (place, drift) in enumerate(zip(places, rows, strict=True))
    ]


def require_few_weights(count: int) -> None:
    if count > MAX_WEIGHTS:
        raise LimitError(
            f"targets and the samples taken for each may make {MAX_WEIGHTS} weights at most, "
            f"got {count} or more"
        )


def read_block(given: object, dimension: int) -> Support:
    """A support, or a box about the origin from its sides."""
    read = parsed_or_opened(given, "block")
    if isinstance(read, Support) or _has_rows(read, "block"):
        return read_target(read, "block", dimension)
    sides = vector(read, "block", non_negative)
    if len(sides) != dimension:
        raise DomainError(
            f"block must be a support, or {dimension} sides, one an axis, got {shown(given)}"
        )
    return box([-side / 2 for side in sides], [side / 2 for side in sides])


def blocks_at(targets: Sequence[Site], block: object) -> Sequence[Site]:
    """The block moved by each target, if there is one."""
    if is_absent(block):
        return targets
    support = read_block(block, targets[0].dimension)

    def moved(target: Site) -> Site:
        if target.point is None:
            raise DomainError(
                f"{target.name} must be a point when there is a block, got {shown(target.support)}"
            )
        there = translated(support, target.point)
        return target._replace(support=there, point=only_point(there), is_block=True)

    return [*map(moved, targets)]
