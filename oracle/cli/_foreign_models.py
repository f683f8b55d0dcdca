"""A model that is written as gstat or GSLIB writes it."""

from collections.abc import Mapping
from typing import Any

from oracle.certified.internal.inputs import MAX_DIMENSION, is_list
from oracle.conventions import from_text
from oracle.conventions.internal import is_foreign_text
from oracle.supports import Support
from oracle.supports.internal import parsed_or_opened

_LISTS_OF_PLACES = "samples", "first", "small", "support"
_VECTORS = "lag", "sides", "mesh", "frequency"


def _dimension(arguments: Mapping[str, Any]) -> int | None:
    """That of the request. Those programs give three ranges even for data in the plane."""
    name = next((x for x in (*_LISTS_OF_PLACES, *_VECTORS) if x in arguments), None)
    if name is None:
        return None
    place = parsed_or_opened(arguments[name], name)
    if name in _LISTS_OF_PLACES and is_list(place) and len(place):
        place = place[0]
    found = place.dimension if isinstance(place, Support) else len(place) if is_list(place) else 0
    # A bare number may be a distance, which an anisotropic model must go on refusing.
    return found if 0 < found <= MAX_DIMENSION else None


def with_foreign_model_read(arguments: dict[str, Any]) -> dict[str, Any]:
    text = arguments.get("model")
    if not (isinstance(text, str) and is_foreign_text(text)):
        return arguments
    return arguments | {"model": from_text(text, _dimension(arguments))}
