"""Where programs go wrong: the values of an argument at which a quantity changes its formula.

They are found from the other arguments of the call, so they lie at the call's own scale.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import combinations
from typing import Any

from oracle import catalogue
from oracle.certified.internal.constant import Constant
from oracle.certified.internal.containers import plain
from oracle.certified.internal.errors import DomainError, OracleError
from oracle.certified.internal.grammar import parse
from oracle.certified.internal.inputs import as_value, constant
from oracle.models import as_model
from oracle.models.internal import Term, kernels_of
from oracle.supports import Support, as_support, point
from oracle.supports.internal import CONSTRUCTORS

Call = dict[str, Any]

_LENGTHS = frozenset(
    {"lag", "mesh", "thickness", "sides", "separation", "spacing", "half_length", "length"}
    | {"semi_axes", "radius", "edges", "segment", "first_side", "second_side"}
)
_PLACES = frozenset(
    {"samples", "target", "targets", "other_target", "other_samples", "first", "second"}
    | {"small", "large", "support", "basis"}
)
_FRACTIONS = frozenset({"offset", "excess", "start", "x", "smoothness", "nugget", "diffusion"})
_LAG_IN_CELLS = frozenset(
    {"extension_covariance", "extension_covariance_expansion", "residual_variogram"}
    | {"variogram_estimation_variance"}
)
_MOST_AXES = 3
_MOST_SAMPLES = 4
_MOST_CELLS = 50
"""A count that reaches a range is tried only up to this, since the cost grows with it."""


def is_valid(entry: catalogue.Entry, call: Call) -> bool:
    try:
        entry(call)
    except DomainError:
        return False
    return True


def is_length(quantity: str, name: str) -> bool:
    return name in _LENGTHS and not (name == "lag" and quantity in _LAG_IN_CELLS)


def is_geometric(quantity: str, name: str) -> bool:
    """Whether an argument changes with the unit of length."""
    return name in _PLACES or is_length(quantity, name)


def is_vector(item: Any) -> bool:
    is_short = isinstance(item, list | tuple) and 0 < len(item) <= _MOST_AXES
    return is_short and all(isinstance(x, int | float) for x in item)


def _leaves(item: Any) -> Iterator[Any]:
    if isinstance(item, list):
        for part in item:
            yield from _leaves(part)
    elif item is not None:
        yield item


def _numbers(given: Any) -> list[float]:
    """The numbers in an argument of any form, or none if it holds something else."""
    try:
        listed = parse(given, "x") if isinstance(given, str) else plain(given, "x")
        leaves = _leaves(listed)
        return [float(x.value if isinstance(x, Constant) else as_value(x)) for x in leaves]
    except OracleError:
        return []


def _sizes(lengths: Iterable[float]) -> list[float]:
    return list(dict.fromkeys(abs(x) for x in lengths if 0 < abs(x) < math.inf))


def ranges_of(call: Call) -> list[float]:
    """The range or scale of each structure of the call's models, along each axis."""
    ranges: list[float] = []
    for given in _leaves(plain([call.get(key) for key in ("model", "models", "fitted")], "model")):
        with suppress(OracleError):  # In a matrix of models, 0 stands for none.
            for term in (x for x in kernels_of(as_model(given)) if isinstance(x, Term)):
                axes = range(len(term.matrix[0]) if term.matrix else 1)
                stretches = [term.stretch(axis) for axis in axes if term.shape.has_scale]
                ranges += [float(1 / x.value) for x in stretches if x.sign()]
    return _sizes(ranges)


def _sample_points(call: Call) -> list[list[float]]:
    """The first few samples, if they are listed."""
    with suppress(OracleError):
        samples = plain(call.get("samples"), "samples")
        if isinstance(samples, list):
            points = [_numbers(sample) for sample in samples[:_MOST_SAMPLES]]
            return [x for x in points if x and len(x) == len(points[0])]
    return []


def _extents(support: Any) -> list[float]:
    with suppress(OracleError):
        return [float(high - low) for low, high in as_support(support).bounds]
    return []


def _count_of(call: Call) -> list[float]:
    return _numbers(call.get("count", call.get("counts")))


def landmarks(quantity: str, call: Call, name: str) -> list[float]:
    """The lengths of a call that the length `name` may meet, pass or be small beside."""
    marks = ranges_of(call)
    if name == "mesh":  # The whole grid then spans a range.
        marks += [x / count for x in marks for count in _count_of(call) if count]
    for other, given in call.items():
        if other != name and is_length(quantity, other):
            lengths = _numbers(given)[:_MOST_AXES]
            marks += lengths
            if other in ("half_length", "semi_axes"):
                marks += [2 * x for x in lengths]
    if "support" in call:
        marks += _extents(call["support"])
    if name in ("edges", "radius"):
        marks += [math.dist(*pair) for pair in combinations(_sample_points(call), 2)]
    return _sizes(marks)


def _beside(x: float) -> list[float]:
    """The least subnormal is left out: a right program may square it."""
    return [x, math.nextafter(x, -math.inf), math.nextafter(x, math.inf)] if x else [0.0]


def _around(marks: list[float]) -> list[float]:
    multiples = [factor * x for factor in (1.5, 0.5, 2, 1 + 2**-20, 10) for x in marks]
    return [0.0, *(y for x in marks for y in _beside(x)), *multiples]


def _cells_to_ranges(call: Call) -> list[int]:
    meshes = _sizes(_numbers(call.get("mesh")))
    spans = [x / mesh for x in ranges_of(call) for mesh in meshes]
    return [int(x) + step for x in spans if x < _MOST_CELLS for step in (0, 1)]


def _scalar_edges(quantity: str, call: Call, name: str) -> list[float]:
    if is_length(quantity, name):
        return _around(landmarks(quantity, call, name))
    if name == "lag":
        ends = [count - step for count in _count_of(call) for step in (0, 1)]
        return [float(x) for x in (0, 1, *_cells_to_ranges(call), *ends)]
    if name == "frequency":
        return _around([1 / (turn * x) for x in ranges_of(call) for turn in (math.tau, 1)])
    if name in ("count", "counts"):
        return [1, 2, 3, *_cells_to_ranges(call)]
    if name in ("degree", "dimension", "order", "log_power", "harmonics"):
        return [0, 1, 2, 3]
    if name == "index" or name.endswith("exponent"):
        return [y for x in (1.0, 2.0, 0.0, 3.0, 4.0, 0.5) for y in _beside(x)]
    if name in _FRACTIONS:
        others = [x for key in call if key in _FRACTIONS - {name} for x in _numbers(call[key])]
        marks = [0.0, 1.0, 0.5, *others, *(1 - x for x in others), 2.0, -1.0]
        return [y for x in marks for y in _beside(x)]
    return []


def _with_item(items: list[Any], place: int, x: Any) -> list[Any]:
    return [*items[:place], x, *items[place + 1 :]]


def placed(name: str, present: Any, x: float) -> list[Any]:
    """The ways to give a value to an argument: as it is, or to an item of a list."""
    if isinstance(present, int | float):
        return [x]
    if name == "edges" and isinstance(present, list):
        return [sorted({*present, x})]
    if not is_vector(present):
        return []
    # A vector is as long as x only when its other items are 0.
    rest = [0.0] * len(present) if name in ("lag", "separation") else list(present)
    return [_with_item(rest, axis, x) for axis in range(len(present))]


def _target_edges(call: Call) -> list[list[float]]:
    """On a sample, between two, very near one, and a range away."""
    samples, ranges = _sample_points(call), ranges_of(call)
    steps = [factor * x for factor in (1, 2**-30, 2) for x in ranges or [1.0]]
    pairs = combinations(samples, 2)
    between = [[(x + y) / 2 for x, y in zip(*pair, strict=True)] for pair in pairs]
    return (
        samples + between + [_with_item(x, 0, x[0] + step) for x in samples[:1] for step in steps]
    )


def edges_of(quantity: str, call: Call, name: str) -> list[Any]:
    """Values for one argument of a call, in its present form. Some may be outside the domain."""
    present = call[name]
    if name == "target" and isinstance(present, Support):
        return [point(*x) for x in _target_edges(call)]
    values = dict.fromkeys(_scalar_edges(quantity, call, name))
    return [edge for x in values for edge in placed(name, present, x)]


def calls_at_edges(entry: catalogue.Entry, calls: list[Call], names: list[str]) -> Iterator[Call]:
    """The valid calls that move one of those arguments of one of `calls` to an edge."""
    seen = set()
    for call in calls:
        for name in (name for name in names if name in call):
            for edge in edges_of(entry.name, call, name):
                moved = call | {name: edge}
                key = repr(moved)
                if key not in seen and is_valid(entry, moved):
                    yield moved
                seen.add(key)


def zoomed(item: Any, factor: float) -> Any:
    """Lengths, coordinates or a support in another unit. A power of 2 keeps them exact."""
    if isinstance(item, list):
        return [zoomed(x, factor) for x in item]
    if isinstance(item, Constant):
        return item * constant(factor, "factor")
    if isinstance(item, Support):
        return _zoomed_support(item, factor)
    if isinstance(item, str):
        return f"({item})*{factor.hex()}"
    return item * factor if isinstance(item, float) else item


def _zoomed_support(support: Support, factor: float) -> Support:
    def maker(kind: str, lengths: int) -> Any:
        def make(*given: Any) -> Support:
            moved = zoomed(list(given[:lengths]), factor)
            return CONSTRUCTORS[kind](*moved, *given[lengths:])

        return make

    leading_lengths = {"point": _MOST_AXES, "points": 1, "box": 2, "ball": 2, "polygon": 1}
    makers = {kind: maker(kind, count) for kind, count in leading_lengths.items()}
    moved: Support = parse(str(support), "support", CONSTRUCTORS | makers)
    return moved
