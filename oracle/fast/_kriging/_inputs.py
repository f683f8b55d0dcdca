"""Samples, targets and their numbers, as kriging's twins read them."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from oracle.certified.internal.containers import shape_of
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import MAX_COORDINATES, is_absent, is_list
from oracle.fast._arrays import Floats, floats, machine_numbers, require
from oracle.fast._blocks._places import Places
from oracle.fast._models._kernels import places_in_doubles
from oracle.kriging.internal import read_block, read_target
from oracle.models import Model
from oracle.supports import Support
from oracle.supports.internal import (
    listed_samples,
    parsed_or_opened,
    read_support,
    require_distinct,
)


def finite_rows(given: Any, name: str, count: int | None, width: int | None) -> Floats:
    """A matrix of so many rows and columns, where a flat list is one column. It may hold NaN."""
    array = floats(given, name)
    require(array, np.isfinite(array), name, "finite")
    rows = array.reshape(-1, 1) if array.ndim < 2 else array
    if rows.ndim > 2 or count not in (None, len(rows)) or width not in (None, rows.shape[1]):
        wanted = (
            f"{'some' if count is None else count} rows of {'some' if width is None else width}"
        )
        raise DomainError(f"{name} must have {wanted} items, got the shape {array.shape}")
    return rows


def read_column(given: Any, name: str, count: int) -> Floats:
    return finite_rows(given, name, count, 1)[:, 0].copy()


def read_errors(given: Any, count: int) -> Floats:
    """The variance of each sample's error. One number serves for all."""
    errors = floats(0.0 if is_absent(given) else given, "errors")
    if errors.ndim:
        errors = read_column(errors, "errors", count)
    require(errors, errors >= 0, "errors", "0 or more")
    return np.broadcast_to(errors, count)


def _is_support(item: Any) -> bool:
    """A support or its text form, and not a number's."""
    if isinstance(item, str) and item.strip()[:1].isalpha():
        try:
            return isinstance(parsed_or_opened(item, "samples"), Support)
        except DomainError:
            return False
    return isinstance(item, Support)


def read_points(given: Any, name: str) -> Floats:
    points = finite_rows(listed_samples(given, name), name, None, None)
    if not len(points) or not 1 <= points.shape[1] <= MAX_COORDINATES:
        raise DomainError(
            f"{name} must be one or more points of 1 to {MAX_COORDINATES} coordinates, got the "
            f"shape {points.shape}"
        )
    return points.copy()


def read_places(given: Any, name: str) -> Places:
    """Points, or a list of supports."""
    listed = parsed_or_opened(given, name) if isinstance(given, str) else given
    if isinstance(listed, list | tuple) or getattr(listed, "dtype", None) == np.dtype(object):
        found = next((item for item in listed if _is_support(item)), None)
        if found is not None:
            return _of_supports(listed, name, read_support(found, name).dimension)
    return Places.of_points(read_points(listed, name))


def _of_supports(listed: Any, name: str, dimension: int) -> Places:
    supports = [read_target(item, f"{name}[{i}]", dimension) for i, item in enumerate(listed)]
    return Places.of_supports(supports, dimension)


def require_apart(model: Model, samples: Places, errors: Floats) -> None:
    """Refuse two samples on one support if neither has an error."""
    if samples.are_points:
        spelt = places_in_doubles(model, samples.anchors, "samples")
        require_distinct(spelt.tolist(), errors.tolist())
        return
    seen: dict[Hashable, int] = {}
    for i in np.flatnonzero(errors == 0).tolist():
        if (first := seen.setdefault(tuple(samples.template(i).parts()), i)) != i:
            raise DomainError(
                f"samples must be distinct, but samples[{first}] and samples[{i}] are both "
                f"{shown(samples.template(i))}; give one of them an error"
            )


def read_targets(given: Any, dimension: int) -> Places:
    numbers = machine_numbers(given) if shape_of(given) else None
    listed = parsed_or_opened(given, "targets") if numbers is None else numbers
    if not is_list(listed):
        raise DomainError(f"targets must be a list with an item for each, got {shown(given)}")
    if numbers is None and any(isinstance(item, Support | str) for item in listed):
        return _of_supports(listed, "targets", dimension)
    points = floats(listed, "targets") if len(listed) else np.empty((0, dimension))
    if points.ndim == 3:
        return _of_supports(points, "targets", dimension)
    return Places.of_points(finite_rows(points, "targets", len(points), dimension).copy())


def read_target_alone(given: Any, dimension: int) -> Places:
    place = parsed_or_opened(given, "target") if isinstance(given, str) else given
    return read_targets([place], dimension)


def with_block(targets: Places, block: Any) -> Places:
    """`block` has the sides of a box that is centred on each target, or is a support to move."""
    if is_absent(block):
        return targets
    if not targets.are_points:
        raise DomainError("targets must be points when block is given, got other supports")
    read = parsed_or_opened(block, "block")
    if not isinstance(read, Support):
        read = floats(read, "block").tolist()
    return Places.of_points(targets.anchors, read_block(read, targets.dimension))
