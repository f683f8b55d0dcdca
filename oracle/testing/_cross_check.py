"""A function against the oracle, on arguments that Hypothesis draws."""

import contextlib
import copy
import inspect
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from oracle import catalogue
from oracle.certified._containers import shape_of
from oracle.certified._errors import DomainError, OracleError, shown
from oracle.certified._inputs import whole_number
from oracle.certified._value import INFINITY, Value
from oracle.models import Model
from oracle.supports import Support
from oracle.testing._closeness import assert_close, ulp_error
from oracle.testing._pairing import paired_fields, part_at

DEFAULT_RTOL = 1e-12
_NUDGE = 1 - Fraction(1, 2**48)


@dataclass(frozen=True)
class Finding:
    """One call, and its error in ULPs. `str` gives the call to the oracle, ready to paste."""

    quantity: str
    arguments: dict[str, Any]
    field: str
    result: Any
    ulps: float

    def __str__(self) -> str:
        steps = (f"[{x}]" if x.isdigit() else f".{x}" for x in self.field.split(".") if x)
        return f"oracle.{self.quantity}({_spelt(self.arguments)}){''.join(steps)}"


def _spelt(arguments: dict[str, Any]) -> str:
    def spelt(x: Any) -> str:
        if isinstance(x, list | tuple):
            return f"[{', '.join(map(spelt, x))}]"
        return repr(str(x) if isinstance(x, Model | Support | Fraction) else x)

    return ", ".join(f"{name}={spelt(x)}" for name, x in arguments.items())


def _copied(argument: Any) -> Any:
    """A function that changes a list in place must not change the question with it."""
    if type(argument) in (list, tuple):
        return type(argument)(map(_copied, argument))
    return argument if shape_of(argument) is None else copy.deepcopy(argument)


class _Trial:
    """How the function is called: by the names that it shares with the quantity, or by position."""

    def __init__(
        self, function: Callable[..., Any], quantity: Any, field: str | None, given: dict[str, Any]
    ) -> None:
        from hypothesis.strategies import SearchStrategy

        from oracle.testing import strategies

        self.function, self.field = function, field
        self.entry = catalogue.find(getattr(quantity, "__name__", quantity))
        known = {argument.name: argument for argument in self.entry.arguments}
        try:
            parameters = list(inspect.signature(function).parameters.values())
        except (TypeError, ValueError):
            parameters = []
        named = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
        self.names = [p.name for p in named if p.name in known]
        self.by_name = bool(self.names) and all(
            p.name in known or p.default is not p.empty for p in named
        )
        if not self.by_name:
            drawn = {name for name, x in given.items() if isinstance(x, SearchStrategy)}
            self.names = [
                n for n, a in known.items() if n in drawn or (a.required and n not in given)
            ]
        unseen = [a for name, a in known.items() if name not in (*self.names, *given)]
        if missing := [a.name for a in unseen if a.required]:
            raise DomainError(
                f"function does not take {missing[0]}, so give it a value: {missing[0]}=..."
            )
        self.calls = strategies.arguments(
            self.entry.name, **{a.name: a.default for a in unseen}, **given
        )
        self.worst: Finding | None = None

    def findings(self, call: dict[str, Any]) -> Iterator[tuple[Finding, Value]]:
        passed = {name: _copied(call[name]) for name in self.names}
        result = self.function(**passed) if self.by_name else self.function(*passed.values())
        record, field = self.entry(call), self.field or ""
        paths = [path for path, _ in catalogue.values_of(record)]
        if not any(self.field is None or f"{path}.".startswith(f"{field}.") for path in paths):
            raise DomainError(f"field must be one of {self.entry.name}, got {shown(self.field)}")
        for path, number, truth in paired_fields(result, part_at(record, field), field):
            finding = Finding(self.entry.name, call, path, number, ulp_error(number, truth))
            if self.worst is None or finding.ulps > self.worst.ulps:
                self.worst = finding
            yield finding, truth

    def excused(self, finding: Finding, truth: Value) -> float:
        """What the truth moves by when each float argument moves by 16 to 32 ULPs.

        A move to an infinity would excuse any result, so it excuses none.
        """
        change = 0.0
        for name in self.names:
            if isinstance(x := finding.arguments[name], float):
                with contextlib.suppress(OracleError):
                    moved = self.entry(finding.arguments | {name: Fraction(x) * _NUDGE})
                    there = dict(catalogue.values_of(moved)).get(finding.field, INFINITY)
                    if there is not INFINITY and truth is not INFINITY:
                        change += float(abs(there - truth))
        return change

    def run(self, check: Callable[[Finding, Value], None], examples: int, seed: int) -> Finding:
        import hypothesis

        @hypothesis.seed(seed)
        @hypothesis.settings(
            max_examples=whole_number(examples, "examples"),
            deadline=None,
            database=None,
            print_blob=False,
            report_multiple_bugs=False,
            verbosity=hypothesis.Verbosity.quiet,
            phases=[hypothesis.Phase[name] for name in ("generate", "target", "shrink")],
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(self.calls)
        def search(call: dict[str, Any]) -> None:
            try:
                found = list(self.findings(call))
            except Exception as error:
                error.add_note(f"at {_spelt(call)}")
                raise
            hypothesis.target(math.log1p(min(max(f.ulps for f, _ in found), 1e300)))
            for finding, truth in found:
                check(finding, truth)

        search()
        assert self.worst is not None
        return self.worst


def cross_check(
    function: Callable[..., Any],
    quantity: Any,
    /,
    *,
    ulps: float | None = None,
    rtol: float | None = None,
    atol: float | None = None,
    field: str | None = None,
    examples: int = 200,
    seed: int = 0,
    **given: Any,
) -> Finding:
    """Raise AssertionError at a small input where the function is off; else give the worst error.

    Each `given` argument is a value or a strategy, and the others are drawn. The function gets
    those that it names, or else the drawn ones in order. It returns a number, the `field` of a
    record, or a whole record. A list with an item too many or too few fails.

    The tolerances are those of `assert_close`. With none, it allows 1e-12 relative, plus what a
    change of some ULPs in the arguments would explain.

    >>> worst = cross_check(lambda lag: -math.expm1(-lag), "variogram", model="exponential(1)")
    >>> worst.ulps < 1
    True
    """
    __tracebackhide__ = True
    trial = _Trial(function, quantity, field, given)
    failures: list[str] = []

    def check(finding: Finding, truth: Value) -> None:
        try:
            if (ulps, rtol, atol) != (None, None, None):
                assert_close(finding.result, truth, ulps, rtol, atol)
            elif finding.ulps > DEFAULT_RTOL * 2**52:
                excuse = min(trial.excused(finding, truth), 1e300)
                assert_close(finding.result, truth, rtol=DEFAULT_RTOL, atol=excuse)
        except AssertionError as error:
            failures.append(f"{finding}\n{error}")
            raise _MismatchError from None

    try:
        return trial.run(check, examples, seed)
    except _MismatchError:
        assert trial.worst is not None
        worst = f"the worst seen is {trial.worst.ulps:.6g} ULPs, at {trial.worst}"
        raise AssertionError(f"at {failures[-1]}\n{worst}") from None


class _MismatchError(Exception):
    """It keeps a result out of tolerance apart from the function's own assertions."""


def worst_error(
    function: Callable[..., Any],
    quantity: Any,
    /,
    *,
    field: str | None = None,
    examples: int = 1000,
    seed: int = 0,
    **given: Any,
) -> Finding:
    """Search for the largest error in ULPs. The arguments are those of `cross_check`."""
    return _Trial(function, quantity, field, given).run(lambda *_: None, examples, seed)
