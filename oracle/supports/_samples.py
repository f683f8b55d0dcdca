"""The places of samples, for the oracle, the twins and the second route."""

from collections.abc import Iterable, Sequence

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.grammar import parse
from oracle.supports._constructors import CONSTRUCTORS, read_points
from oracle.supports._parallelotope import as_points
from oracle.supports._support import Support, Vector


def listed_samples(given: object, name: str) -> object:
    """The coordinates that a text or `points(...)` stands for. An array is returned as it is."""
    read = parse(given, name, CONSTRUCTORS) if isinstance(given, str) else given
    if not isinstance(read, Support):
        return read
    points = as_points(read)
    if points is None or len(set(points.weights)) > 1:
        raise DomainError(
            f"{name} must be a list of points, or points of equal weight, got {shown(given)}"
        )
    return points.coordinates


def read_samples(given: object, name: str, most: int) -> tuple[Vector, ...]:
    """A list of points, or `points(...)` of equal weights."""
    return read_points(listed_samples(given, name), name, most)


def require_distinct(places: Iterable[Sequence[object]], errors: Iterable[object]) -> None:
    """Refuse two samples at one place if neither has an error: their equations would be one."""
    seen: dict[tuple[object, ...], int] = {}
    for i, (place, error) in enumerate(zip(places, errors, strict=True)):
        if not error and (first := seen.setdefault(tuple(place), i)) != i:
            raise DomainError(
                f"samples must be distinct, but samples[{first}] and samples[{i}] "
                f"(rows {first + 1} and {i + 1}) are both at {shown(list(place))}; in krige and "
                "krige_many they may share a place if errors gives one of them a variance above 0"
            )
