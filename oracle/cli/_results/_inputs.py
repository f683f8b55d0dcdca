"""The arguments of a call that its rows and pictures show. The quantity has checked them."""

from collections.abc import Mapping
from typing import Any

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.grammar import parse
from oracle.certified.internal.inputs import constant, is_absent, items
from oracle.supports import Support
from oracle.supports.internal import CONSTRUCTORS, as_points, read_support

Arguments = Mapping[str, Any]


def numbers_of(arguments: Arguments, name: str) -> tuple[Constant, ...]:
    given = arguments.get(name)
    return () if is_absent(given) else items(given, name, constant)


def parsed(given: Any) -> Any:
    return parse(given, "a place", CONSTRUCTORS) if isinstance(given, str) else given


def place_of(given: Any) -> tuple[Constant, ...]:
    """The coordinates of a point, or of the centroid of a support or of a list of points."""
    place = parsed(given)
    if isinstance(place, list) and isinstance(place[0], list):
        place = read_support(place, "a place")
    if isinstance(place, Support):
        return tuple(map(Constant.of, place.centroid))
    return items(place, "a place", constant)


def listed_items(given: Any) -> list[Any]:
    """The items of a list, of its text, or of `points(...)`. A bare item is a list of one."""
    listed = parsed(given)
    if isinstance(listed, Support) and (points := as_points(listed)):
        return list(points.coordinates)
    return list(listed) if isinstance(listed, list | tuple) else [listed]


def places_of(given: Any) -> list[tuple[Constant, ...]]:
    return list(map(place_of, listed_items(given)))
