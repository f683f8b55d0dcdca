"""The arguments of a call that its rows and pictures show. The quantity has checked them."""

from collections.abc import Mapping
from typing import Any

from oracle.certified._constant import Constant
from oracle.certified._grammar import parse
from oracle.certified._inputs import constant, is_absent, items
from oracle.supports import as_support
from oracle.supports._constructors import CONSTRUCTORS
from oracle.supports._parallelotope import Points
from oracle.supports._support import Support

Arguments = Mapping[str, Any]


def numbers_of(arguments: Arguments, name: str) -> tuple[Constant, ...]:
    given = arguments.get(name)
    return () if is_absent(given) else items(given, name, constant)


def parsed(given: Any) -> Any:
    return parse(given, "a place", CONSTRUCTORS) if isinstance(given, str) else given


def _coordinates(place: Any) -> tuple[Constant, ...]:
    if isinstance(place, Support):
        return tuple(map(Constant.of, place.centroid))
    return items(place, "a place", constant)


def listed_items(given: Any) -> list[Any]:
    """The items of a list, of its text, or of `points(...)`. A bare item is a list of one."""
    listed = parsed(given)
    if isinstance(listed, Points):
        return list(listed.coordinates)
    return list(listed) if isinstance(listed, list | tuple) else [listed]


def places_of(given: Any) -> list[tuple[Constant, ...]]:
    """The coordinates of each item of a list. Those of a support are its centroid's."""
    return [_coordinates(parsed(place)) for place in listed_items(given)]


def place_of(given: Any) -> tuple[Constant, ...]:
    """The coordinates of one target, which may be a list of points."""
    return _coordinates(as_support(given))
