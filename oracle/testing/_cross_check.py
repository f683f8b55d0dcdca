"""A function against the oracle, on arguments that Hypothesis draws."""

import copy
import inspect
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any

from oracle import catalogue
from oracle.certified.internal.containers import shape_of
from oracle.certified.internal.errors import DomainError, OracleError, shown
from oracle.certified.internal.inputs import whole_number
from oracle.certified.internal.value import INFINITY, Value
from oracle.models import Model
from oracle.supports import Support
from oracle.tables.internal import default_fields
from oracle.testing._closeness import assert_close, ulp_error
from oracle.testing._edges import Call, calls_at_edges
from oracle.testing._leeway import rounded_arguments
from oracle.testing._pairing import paired_fields, part_at
from oracle.testing._seeded import seeded, without_harvested_constants

DEFAULT_RTOL = 1e-12
_FIRST_BITS = 64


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


_Check = Callable[[Finding, Value], None]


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
        self.free = [name for name in self.names if name not in given]
        self.worst: Finding | None = None
        self.refusal: OracleError | None = None

    def findings(self, call: dict[str, Any]) -> Iterator[tuple[Finding, Value]]:
        """There are none where the oracle has no value, as for a ratio that is 0/0 at an edge."""
        record, field = self.entry(call), self.field or ""
        truths = [
            truth
            for path, truth in catalogue.values_of(record)
            if self.field is None or f"{path}.".startswith(f"{field}.")
        ]
        if not truths:
            raise DomainError(f"field must be one of {self.entry.name}, got {shown(self.field)}")
        try:
            for truth in truths:
                truth.ball(_FIRST_BITS)
        except OracleError as refusal:
            self.refusal = refusal
            return
        bound = self.entry.bind(call)
        passed = {name: _copied(bound[name]) for name in self.names}
        result = self.function(**passed) if self.by_name else self.function(*passed.values())
        # A function that was written before the record gained a field must still pass.
        later = () if field else set(self.entry.fields) - set(default_fields(self.entry))
        for path, number, truth in paired_fields(result, part_at(record, field), field, later):
            finding = Finding(self.entry.name, call, path, number, ulp_error(number, truth))
            if self.worst is None or finding.ulps > self.worst.ulps:
                self.worst = finding
            yield finding, truth

    def require_default_closeness(self, finding: Finding, truth: Value) -> None:
        if finding.ulps <= DEFAULT_RTOL * 2**52:
            return
        floats = rounded_arguments(self.entry, finding.arguments, finding.field, self.names)
        floats = [] if truth is INFINITY else floats
        leeway = min(sum(x.change(truth) for x in floats), 1e300)
        try:
            assert_close(finding.result, truth, rtol=DEFAULT_RTOL, atol=leeway)
        except AssertionError:
            others = (other for x in floats for other in x.across_jumps(truth))
            if not any(ulp_error(finding.result, x) <= DEFAULT_RTOL * 2**52 for x in others):
                raise

    def attempt(self, call: Call, check: _Check) -> float:
        """Judge one call, and give its largest error."""
        try:
            found = list(self.findings(call))
        except Exception as error:
            error.add_note(f"at {_spelt(call)}")
            raise
        for finding, truth in found:
            check(finding, truth)
        return max((finding.ulps for finding, _ in found), default=0)

    def search(self, check: _Check, examples: int, seed: int) -> list[Call]:
        """Let Hypothesis look for a failure, and give the calls that it drew."""
        import hypothesis

        drawn: list[Call] = []
        failures: list[Exception] = []

        @seeded(seed, examples, "generate", "target", "shrink")
        @hypothesis.given(self.calls)
        def probe(call: Call) -> None:
            drawn.append(call)
            try:
                ulps = self.attempt(call, check)
            except Exception as error:
                failures.append(error)
                raise
            hypothesis.target(math.log1p(min(ulps, 1e300)))

        try:
            with without_harvested_constants():
                probe()
        except hypothesis.errors.Flaky:
            if not failures:
                raise  # It is a given strategy that varies.
            raise _not_deterministic(failures[-1]) from None
        return drawn

    def run(self, check: _Check, examples: int, seed: int) -> Finding:
        """A search may miss a single double, so the edges are then tried one by one."""
        examples = whole_number(examples, "examples")
        drawn = self.search(check, examples, seed)
        for call in islice(calls_at_edges(self.entry, drawn, self.free), examples):
            try:
                self.attempt(call, check)
            except Exception as error:
                self.attempt(call, check)
                raise _not_deterministic(error) from None
        if self.worst is None:
            raise DomainError(f"{self.entry.name} has no value at any call drawn: {self.refusal}")
        return self.worst


def _not_deterministic(failure: Exception) -> AssertionError:
    if isinstance(failure, _MismatchError):
        account = f"at {failure}"
    else:
        account = "\n".join([*getattr(failure, "__notes__", [])[:1], repr(failure)])
    return AssertionError(
        f"{account}\nthe function is not deterministic: it did otherwise on the same input again"
    )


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
    change of some ULPs in the arguments would explain, but no part of a jump.

    After the `examples` drawn calls, as many more at most try the quantity's edges, such as 0 and
    each range. A function that fails once and then passes on the same input raises AssertionError.

    >>> worst = cross_check(lambda lag: -math.expm1(-lag), "variogram", model="exponential(1)")
    >>> worst.ulps < 1
    True
    """
    __tracebackhide__ = True
    trial = _Trial(function, quantity, field, given)

    def check(finding: Finding, truth: Value) -> None:
        try:
            if (ulps, rtol, atol) != (None, None, None):
                assert_close(finding.result, truth, ulps, rtol, atol)
            else:
                trial.require_default_closeness(finding, truth)
        except AssertionError as error:
            raise _MismatchError(f"{finding}\n{error}") from None

    try:
        return trial.run(check, examples, seed)
    except _MismatchError as mismatch:
        assert trial.worst is not None
        worst = f"the worst seen is {trial.worst.ulps:.6g} ULPs, at {trial.worst}"
        raise AssertionError(f"at {mismatch}\n{worst}") from None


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
