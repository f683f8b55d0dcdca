"""How the rows of a table are laid out as curves and contours."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from oracle.certified.internal.constant import Constant
from oracle.certified.internal.errors import DomainError, LimitError, ParseError, shown, suggestion
from oracle.certified.internal.grammar import parse
from oracle.tables._arguments import choices_of
from oracle.tables._reading import Row

FORMATS = (".png", ".svg", ".pdf")
MAX_PANELS = 24
_LEAST_FOR_CONTOURS = 4

Setting = float | str
Point = tuple[dict[str, Setting], float]


class Panel(NamedTuple):
    """With one axis, `series` has a curve for each label; with two, one grid of points."""

    title: str
    quantity: str
    axes: tuple[str, ...]
    series: dict[str, list[tuple[tuple[float, ...], float]]]


def _settings(name: str, text: str | None) -> dict[str, Setting]:
    """An argument as numbers where it is a number or a vector, and as text where it is not."""
    try:
        read = parse(text or "none", name)
    except ParseError:
        return {name: text or "none"}
    if isinstance(read, Constant):
        return {name: float(read.value)}
    if all(isinstance(item, Constant) for item in read):
        return {f"{name}[{i}]": float(item.value) for i, item in enumerate(read)}
    return {name: text or ""}


def _point(row: Row) -> Point:
    settings: dict[str, Setting] = {"field": row.field} if row.field else {}
    for name, text in row.arguments.items():
        settings |= _settings(name, text)
    return settings, row.nearest


def _label(settings: Mapping[str, Setting], names: Iterable[str]) -> str:
    given = ((name, settings[name]) for name in names if name in settings)
    return ", ".join(x if isinstance(x, str) else f"{name} = {x:.17g}" for name, x in given)


def _split(points: Sequence[Point], names: Sequence[str]) -> dict[str, list[Point]]:
    parts: dict[str, list[Point]] = {}
    for point in points:
        parts.setdefault(_label(point[0], names), []).append(point)
    return parts


def _group_panels(group: str, quantity: str, points: list[Point], curves: bool) -> list[Panel]:
    names = dict.fromkeys(name for settings, _ in points for name in settings)
    values = {name: {settings.get(name) for settings, _ in points} for name in names}
    columns = {
        tuple(settings.get(name) for settings, _ in points): name for name in reversed(names)
    }
    # Arguments that are always equal, such as the sides of a square, vary as one.
    varying = [name for name in names if len(values[name]) > 1 and name in columns.values()]
    numeric = [name for name in varying if all(isinstance(x, float) for x in values[name])]
    axes = sorted(numeric, key=lambda name: -len(values[name]))[:2]
    if not axes:
        return []

    def placed(part: list[Point]) -> list[tuple[tuple[float, ...], float]]:
        return sorted((tuple(float(settings[name]) for name in axes), y) for settings, y in part)

    if len(axes) == 2 and not curves and len(values[axes[1]]) >= _LEAST_FOR_CONTOURS:
        parts = _split(points, [name for name in varying if name not in axes])
        size = len(values[axes[0]]) * len(values[axes[1]])
        if all(len(dict(placed(part))) == size for part in parts.values()):
            titled = {f"{group}: {label}".removesuffix(": "): part for label, part in parts.items()}
            return [Panel(x, quantity, tuple(axes), {"": placed(p)}) for x, p in titled.items()]
    axes = axes[:1]
    parts = _split(points, [name for name in varying if name not in axes])
    return [Panel(group, quantity, tuple(axes), {label: placed(p) for label, p in parts.items()})]


def _filtered(rows: Sequence[Row], where: Mapping[str, str]) -> list[tuple[Row, Point]]:
    kept = [(row, _point(row)) for row in rows]
    for name, text in where.items():
        known = dict.fromkeys(key for _, (settings, _) in kept for key in settings)
        wanted = _settings(
            name, text.strip() if name == "field" else choices_of(text, name).cells(name)[0]
        )
        if not set(wanted) <= set(known):
            hint = suggestion(name, known) or f" It has {', '.join(known)}."
            raise DomainError(f"the table has no argument {shown(name)}.{hint}")
        kept = [(row, point) for row, point in kept if wanted.items() <= point[0].items()]
        if not kept:
            raise DomainError(f"no row has {name}={shown(text)}")
    return kept


def panels(rows: Sequence[Row], where: Mapping[str, str], *, curves: bool) -> list[Panel]:
    """A group in which no number varies has no panel."""
    groups: dict[str, list[Point]] = {}
    for row, point in _filtered(rows, where):
        groups.setdefault(row.group, []).append(point)
    quantity = rows[0].quantity
    found = [
        p for name, part in groups.items() for p in _group_panels(name, quantity, part, curves)
    ]
    if not found:
        raise DomainError("no numeric argument varies within a group, so there is nothing to draw")
    if len(found) > MAX_PANELS:
        raise LimitError(
            f"a plot may have {MAX_PANELS} panels at most, got {len(found)}; "
            "choose rows with --group or --where"
        )
    return found
