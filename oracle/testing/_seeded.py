"""Hypothesis runs that depend on their seed alone."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from typing import Any

_IS_SEEDED = ContextVar("is_seeded", default=False)


@cache
def _guard_constants() -> None:
    """Since 6.131 Hypothesis draws literals of the local modules, and has no setting against it."""
    try:
        provider = import_module("hypothesis.internal.conjecture.providers").HypothesisProvider
        draw_constant: Callable[..., Any] = provider._maybe_draw_constant
    except (ImportError, AttributeError):
        return  # This release collects none.

    def unless_seeded(*arguments: Any, **options: Any) -> Any:
        return None if _IS_SEEDED.get() else draw_constant(*arguments, **options)

    provider._maybe_draw_constant = unless_seeded


@contextmanager
def without_harvested_constants() -> Iterator[None]:
    """Within it, what is drawn does not depend on what was imported. Other tests are left alone."""
    _guard_constants()
    token = _IS_SEEDED.set(True)
    try:
        yield
    finally:
        _IS_SEEDED.reset(token)
