"""What an adapter declares: lines of Python that both take a measurement and reproduce it."""

import keyword
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, fields
from numbers import Integral, Real
from textwrap import dedent

from oracle.audit._program import Program
from oracle.certified.internal.errors import DomainError, shown

_OWN_NAMES = "oracle", "got", "truth"


@dataclass(frozen=True)
class Check:
    """One function of a library, graded at each of the `values` of one `argument`.

    `setup` holds statements, and `call` and `truth` are expressions for the library's number and
    for the oracle's `Value`. They run afresh at each value, and see `oracle` and the argument.

    The other fields keep the verdict fair. `condition` is an expression for the condition number,
    by default that in the argument. `scale` is the size of the terms that the result is a
    difference of, such as a sill. `discretisation` is the relative error that the library's stated
    approximation accounts for. `convention` says why the library does not aim at the truth here.
    """

    name: str
    _: KW_ONLY
    call: str
    truth: str
    argument: str
    values: Sequence[float]
    setup: str = ""
    condition: str = ""
    scale: float = 0
    discretisation: float = 0
    convention: str = ""
    note: str = ""

    def __post_init__(self) -> None:
        for field in (field.name for field in fields(self) if field.type is str):
            text = getattr(self, field)
            if not isinstance(text, str):
                raise self._refusal(field, "a text", text)
            object.__setattr__(self, field, dedent(text).strip())
        for field in ("scale", "discretisation"):
            if not (isinstance(size := getattr(self, field), Real) and float(size) >= 0):
                raise self._refusal(field, "a number, 0 or more", size)
        name = self.argument
        if not name.isidentifier() or keyword.iskeyword(name) or name in _OWN_NAMES:
            allowed = f"a Python name other than {', '.join(_OWN_NAMES)}"
            raise self._refusal("argument", allowed, name)
        object.__setattr__(self, "values", self._sorted_values())
        self._require_python("setup", self.setup, "exec")
        self._require_python("call", self.call, "eval")
        self._require_python("truth", self.truth, "eval")
        self._require_python("condition", self.condition or "1", "eval")

    def _refusal(self, field: str, allowed: str, given: object) -> DomainError:
        return DomainError(
            f"{field} of the check {shown(self.name)} must be {allowed}, got {shown(given)}"
        )

    def _sorted_values(self) -> tuple[float, ...]:
        try:
            numbers = {int(x) if isinstance(x, Integral) else float(x) for x in self.values}
            valid = not isinstance(self.values, str) and all(map(math.isfinite, numbers))
        except (TypeError, ValueError, OverflowError):
            valid = False
        if not valid or not numbers:
            raise self._refusal("values", "one or more finite numbers", self.values)
        return tuple(sorted(numbers))

    def _require_python(self, field: str, text: str, mode: str) -> None:
        try:
            compile(text, field, mode)
        except (SyntaxError, ValueError):
            kind = "Python statements" if mode == "exec" else "a Python expression"
            raise self._refusal(field, kind, text) from None

    def _preparation(self, value: float) -> str:
        return f"import oracle\n{self.argument} = {value!r}\n{self.setup}".rstrip()

    def script(self, value: float) -> str:
        """The lines that were run at that value, with one more that prints the two numbers."""
        return (
            f"{self._preparation(value)}\ngot = {self.call}\ntruth = {self.truth}\n"
            "print(got, float(truth))\n"
        )


@dataclass(frozen=True)
class Adapter:
    """The checks of a library. `library` is its name for pip, by which its version is found.

    With a `program`, its kriging is also run on the certified problems, and it needs no checks.
    """

    library: str
    checks: Sequence[Check] = ()
    _: KW_ONLY
    program: Program | None = None

    def __post_init__(self) -> None:
        if not (isinstance(self.library, str) and self.library.strip()):
            raise DomainError(f"library must be a name, got {shown(self.library)}")
        if not isinstance(self.program, Program | None):
            raise DomainError(f"program must be a Program, got {shown(self.program)}")
        checks = tuple(self.checks) if isinstance(self.checks, Sequence) else (None,)
        if not (checks or self.program) or not all(isinstance(check, Check) for check in checks):
            raise DomainError(
                f"checks must be a list of one Check or more, got {shown(self.checks)}"
            )
        names = [check.name for check in self.checks]
        for name in names:
            if names.count(name) > 1:
                raise DomainError(f"checks must have different names, got {shown(name)} twice")
        object.__setattr__(self, "checks", checks)
