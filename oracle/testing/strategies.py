"""Hypothesis strategies for the arguments of every quantity, biased towards the hard regions.

Numbers are floats and ints, so the code under test and the oracle get the very same ones.
"""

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
from oracle.certified._constant import Constant
from oracle.certified._errors import DomainError, ParseError
from oracle.certified._grammar import parse
from oracle.models._registry import MODEL_CONSTRUCTORS
from oracle.supports._constructors import CONSTRUCTORS

__all__ = ["arguments", "counts", "exponents", "lengths", "models"]

_WHOLE = ("count", "degree", "dimension", "directions", "harmonics", "known", "log_power", "order")
_LENGTHS = ("lag", "mesh", "thickness", "sides", "separation", "spacing", "half_length", "rate")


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
    plain = (oracle.exponential, oracle.spherical, oracle.gaussian, oracle.cubic)
    shaped = {oracle.stable: 2, oracle.matern: 4, oracle.cauchy: 4}
    return st.one_of(
        *(st.builds(family, scale) for family in plain),
        *(
            st.builds(family, exponents(0, top).filter(lambda x: x > 0.1), scale)
            for family, top in shaped.items()
        ),
        *[st.builds(oracle.power, exponents())] * (not bounded),
    )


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
def _examples(quantity: str) -> list[dict[str, Any]]:
    """The calls of the golden table, with a number or a list wherever most of them have one."""
    texts = dict.fromkeys(tuple(row.arguments.items()) for row in tables.load(quantity))
    calls = [{name: _read(name, text) for name, text in call} for call in texts]
    kinds = [tuple(isinstance(x, list) for x in call.values()) for call in calls]
    usual = Counter(kinds).most_common(1)[0][0]
    return [call for call, kind in zip(calls, kinds, strict=True) if kind == usual]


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


def _is_valid(entry: catalogue.Entry, call: dict[str, Any]) -> bool:
    try:
        entry(call)
    except DomainError:
        return False
    return True


def arguments(quantity: str, /, **given: Any) -> st.SearchStrategy[dict[str, Any]]:
    """Dictionaries of valid arguments for a quantity. Each given one is a value or a strategy.

    A draw begins as a call of the golden table. Its lengths, exponents, counts and model are then
    moved to hard values, where the domain allows.
    """
    entry = catalogue.find(quantity)
    examples = _examples(entry.name)
    entry.bind(examples[0] | given)
    fixed = {k: x if isinstance(x, st.SearchStrategy) else st.just(x) for k, x in given.items()}
    if not any(isinstance(x, st.SearchStrategy) for x in given.values()):
        fitting = (
            [call for call in examples if _is_valid(entry, call | given)] if given else examples
        )
        if not fitting:
            entry(examples[0] | given)  # It raises the reason.
        examples = fitting

    @st.composite
    def calls(draw: st.DrawFn) -> dict[str, Any]:
        call = draw(st.sampled_from(examples)) | {name: draw(x) for name, x in fixed.items()}
        for name in [name for name in call if name not in fixed]:
            hard = _hard(entry.name, name, call[name])
            if hard is not None and draw(st.integers(0, 3)) < 3:
                moved = call | {name: draw(hard)}
                call = moved if _is_valid(entry, moved) else call
        return call

    return calls().filter(lambda call: _is_valid(entry, call))
