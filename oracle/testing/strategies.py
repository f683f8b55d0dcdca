"""Hypothesis strategies for the arguments of every quantity, biased towards the hard regions.

Numbers are floats and ints, so the code under test and the oracle get the very same ones.
"""

import math
from collections import Counter
from functools import cache
from typing import Any

try:
    from hypothesis import strategies as st
except ImportError as _error:
    raise ImportError(
        "oracle.testing.strategies needs Hypothesis: install matheron-oracle with [testing]"
    ) from _error

import oracle
from oracle import catalogue, tables
from oracle.certified.internal.constant import Constant
from oracle.certified.internal.errors import ParseError
from oracle.certified.internal.grammar import parse
from oracle.models import cauchy, cubic, exponential, gaussian, matern, power, spherical, stable
from oracle.models.internal import MODEL_CONSTRUCTORS
from oracle.supports.internal import CONSTRUCTORS
from oracle.testing._edges import (
    calls_at_edges,
    edges_of,
    is_geometric,
    is_length,
    is_valid,
    landmarks,
    placed,
    ranges_of,
    zoomed,
)

__all__ = ["arguments", "counts", "exponents", "lengths", "models"]

_WHOLE = ("count", "degree", "dimension", "directions", "harmonics", "known", "log_power", "order")
_LENGTHS = ("lag", "mesh", "thickness", "sides", "separation", "spacing", "half_length", "rate")
_TABLE_RANGE = 4
"""The lengths of the golden tables suit a range of about this."""


def lengths(least: float = 1e-12, most: float = 100) -> st.SearchStrategy[float]:
    """Positive floats, spread over the orders of magnitude, and often near 1."""
    usual = st.integers(1, 64).map(lambda n: n / 16) | st.floats(0.125, 4)
    spread = st.integers(0, 1000).map(lambda n: most * (least / most) ** (n / 1000))
    return (usual | spread).map(lambda x: min(max(x, least), most))


def exponents(above: int = 0, below: int = 2) -> st.SearchStrategy[float]:
    """Floats between two whole numbers, often at or next to a whole number or a half."""
    halves = st.integers(2 * above, 2 * below).map(lambda n: n / 2)
    gaps = st.builds(lambda sign, e: sign * 2.0**-e, st.sampled_from([1, -1]), st.integers(10, 50))
    anywhere = st.floats(above, below).map(lambda x: round(x * 2**52) / 2**52)
    drawn = halves | st.builds(float.__add__, halves, gaps) | anywhere
    return drawn.filter(lambda x: above < x < below)


def counts(most: int = 10**12) -> st.SearchStrategy[int]:
    """Whole numbers from 1, both small and spread over the orders of magnitude."""
    return st.integers(1, min(most, 20)) | st.integers(0, 100).map(
        lambda n: min(most, round(most ** (n / 100)))
    )


def models(*, bounded: bool = False) -> st.SearchStrategy[oracle.Model]:
    """Basic models that are admissible in three dimensions. Bounded ones have a covariance."""
    scale = lengths(0.125, 8)
    plain = (exponential, spherical, gaussian, cubic)
    shaped = {stable: 2, matern: 4, cauchy: 4}
    families = [st.builds(family, scale) for family in plain]
    for family, top in shaped.items():
        families.append(st.builds(family, exponents(0, top).filter(lambda x: x > 0.1), scale))
    return st.one_of(families if bounded else [*families, st.builds(power, exponents())])


def _plain(item: Any, whole: bool) -> Any:
    if isinstance(item, list):
        return [_plain(x, whole) for x in item]
    if not isinstance(item, Constant):
        return item
    exact = item.value.exact
    if exact is not None and exact.denominator == 1 and whole:
        return int(exact)
    return float(item.value) if exact is not None and float(exact) == exact else str(item)


def _read(name: str, text: str | None) -> Any:
    try:
        item = text and parse(text, name, MODEL_CONSTRUCTORS | CONSTRUCTORS)
    except ParseError:
        return text  # It is a word.
    return _plain(item, name.startswith(_WHOLE))


@cache
def _forms(quantity: str) -> list[list[dict[str, Any]]]:
    """The calls of the golden table, grouped by which arguments are lists, the commonest first."""
    texts = dict.fromkeys(tuple(row.arguments.items()) for row in tables.load(quantity))
    calls = [{name: _read(name, text) for name, text in call} for call in texts]
    kinds = [tuple(isinstance(x, list) for x in call.values()) for call in calls]
    return [
        [call for call, kind in zip(calls, kinds, strict=True) if kind == form]
        for form, _ in Counter(kinds).most_common()
    ]


def _examples(entry: catalogue.Entry, given: dict[str, Any]) -> list[dict[str, Any]]:
    """Calls of one form that go with the given values, so a function gets one kind of argument."""
    forms = _forms(entry.name)
    entry.bind(forms[0][0] | given)
    if not given or any(isinstance(x, st.SearchStrategy) for x in given.values()):
        return forms[0]
    for calls in forms:
        if fitting := [call for call in calls if is_valid(entry, call | given)]:
            return fitting
    if "target" in forms[0][0].keys() - given.keys():  # The samples may be of another dimension.
        moved = calls_at_edges(entry, [forms[0][0] | given], ["target"])
        if fitting := list(moved):
            return fitting
    entry(forms[0][0] | given)  # It raises the reason.
    return forms[0]


def _hard(quantity: str, name: str, example: Any) -> st.SearchStrategy[Any] | None:
    if isinstance(example, list) and name in ("sides", "values"):
        return st.tuples(*(st.just(x) | lengths(0.01, 10) for x in example)).map(list)
    if name == "model":
        return models()
    if not isinstance(example, int | float):
        return None
    if name in _LENGTHS:
        return lengths()
    if name.startswith("count") and quantity in ("grid_variance", "floating_variance"):
        return counts()
    if name == "index" or name.endswith("exponent"):
        return exponents(-1, 8)
    return exponents(0, 1) if name in ("offset", "excess", "start", "x") else None


def _to_scale(quantity: str, call: dict[str, Any], name: str) -> st.SearchStrategy[Any] | None:
    """A length from 12 decades below another of the call to 4 above it, and often near it."""
    marks = landmarks(quantity, call, name) if is_length(quantity, name) else []
    if not (marks and placed(name, call[name], 1.0)):
        return None
    drawn = st.builds(float.__mul__, st.sampled_from(marks), lengths(1e-12, 1e4))
    return drawn.flatmap(lambda x: st.sampled_from(placed(name, call[name], x)))


def _moves(quantity: str, call: dict[str, Any], name: str) -> list[st.SearchStrategy[Any]]:
    edges = edges_of(quantity, call, name)
    moves = [
        _to_scale(quantity, call, name),
        st.sampled_from(edges) if edges else None,
        _hard(quantity, name, call[name]),
    ]
    return [move for move in moves if move is not None]


def _in_unit(quantity: str, call: dict[str, Any], names: list[str], unit: float) -> dict[str, Any]:
    """The call with those lengths and places of the table made to suit a range of `unit`."""
    factor = 2.0 ** round(math.log2(unit) - math.log2(_TABLE_RANGE))
    return call | {x: zoomed(call[x], factor) for x in names if is_geometric(quantity, x)}


def arguments(quantity: str, /, **given: Any) -> st.SearchStrategy[dict[str, Any]]:
    """Dictionaries of valid arguments for a quantity. Each given one is a value or a strategy.

    A draw begins as a call of the golden table, brought to the scale of a given model. Where the
    domain allows, its arguments are then moved to hard values and to the quantity's edges: 0, a
    range, another length of the call, the doubles next to those, and decades on both sides.
    """
    entry = catalogue.find(quantity)
    examples = _examples(entry, given)
    fixed = {k: x if isinstance(x, st.SearchStrategy) else st.just(x) for k, x in given.items()}

    @st.composite
    def calls(draw: st.DrawFn) -> dict[str, Any]:
        chosen = {name: draw(x) for name, x in fixed.items()}
        call = draw(st.sampled_from(examples)) | chosen
        free = [name for name in call if name not in fixed]
        if ranges := ranges_of(chosen):
            moved = _in_unit(entry.name, call, free, draw(st.sampled_from(ranges)))
            call = moved if is_valid(entry, moved) else call
        for name in free:
            moves = _moves(entry.name, call, name)
            if moves and draw(st.integers(0, 7)) < 7:
                moved = call | {name: draw(st.one_of(moves))}
                call = moved if is_valid(entry, moved) else call
        return call

    return calls().filter(lambda call: is_valid(entry, call))
