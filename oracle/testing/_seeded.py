"""Hypothesis runs that depend on their seed alone."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

_Test = TypeVar("_Test", bound=Callable[..., Any])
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


def seeded(seed: int, examples: int, *phases: str) -> Callable[[_Test], _Test]:
    """Settings for a quiet search, in place of those of the user's own Hypothesis profile."""
    import hypothesis

    settings = hypothesis.settings(
        max_examples=examples,
        deadline=None,
        database=None,
        print_blob=False,
        report_multiple_bugs=False,
        verbosity=hypothesis.Verbosity.quiet,
        phases=[hypothesis.Phase[name] for name in phases],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    return lambda test: hypothesis.seed(seed)(settings(test))
