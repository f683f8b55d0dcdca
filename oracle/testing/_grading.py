"""Grading a file of results in bounded memory."""

import heapq
import math
import random
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from flint import fmpq

from oracle import catalogue
from oracle._files import RESULT, FileError, Results, argument_numeral
from oracle.certified.internal.errors import DomainError, OracleError, shown
from oracle.certified.internal.value import Value
from oracle.models import as_model
from oracle.testing._closeness import DEFAULT_ULPS
from oracle.testing._judging import FLOAT32, Allowance, Format, judged

_DEFAULT_ALLOWANCE = Allowance("ulps", fmpq(DEFAULT_ULPS))
_MOST_PLOTTED = 20_000
_DECIMAL = re.compile(r"(?<![\w.])(?:[0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))(?:[eE][-+]?[0-9]+)?")


class Grade(NamedTuple):
    """A row with the fields of its `Verdict`."""

    line: int
    arguments: dict[str, str]
    result: float
    truth: Value
    ulps: float
    relative: float
    passed: bool
    doubt: str


def _as_held(text: str, numeral: str | None, form: Format) -> Any:
    if numeral is None:
        return _DECIMAL.sub(lambda match: form.nearest(match[0]).hex(), text)
    return (
        numeral if numeral.lstrip("+-").isdecimal() and form is FLOAT32 else form.nearest(numeral)
    )


def _columns(results: Results, entry: catalogue.Entry, fixed: Mapping[str, str]) -> dict[str, int]:
    wanted = [RESULT, *["field"] * entry.has_parts, *(a.name for a in entry.arguments)]
    for name in wanted:
        if results.names.count(name) + (name in fixed) > 1:
            raise FileError(f"{results.path}: {name} is given more than once")
    columns = {name: results.names.index(name) for name in wanted if name in results.names}
    entry.bind({name: "" for name in (*columns, *fixed) if name not in (RESULT, "field")})
    if entry.has_parts and "field" not in (*columns, *fixed):
        raise DomainError(f"{entry.name} has several values, so it needs a column field, or field=")
    return columns


def grades(
    results: Results,
    entry: catalogue.Entry,
    fixed: Mapping[str, str],
    form: Format,
    exact: bool,
    allowance: Allowance = _DEFAULT_ALLOWANCE,
) -> Iterator[Grade]:
    columns, model_of = _columns(results, entry, fixed), lru_cache(64)(as_model)
    for line, cells in results.rows:
        where = f"{results.path}, line {line}"
        texts = {**fixed, **{name: cells[place] for name, place in columns.items()}}
        result = results.result(texts.pop(RESULT), where)
        written = {name: text for name, text in texts.items() if text and name != "field"}
        call = {}
        try:
            for name, text in written.items():
                if name in fixed:
                    numeral = argument_numeral(text, name)
                else:
                    numeral = results.argument(text, f"column {name}")
                written[name] = numeral or text
                call[name] = written[name] if exact else _as_held(text, numeral, form)
            try:
                known = call | ({"model": model_of(call["model"])} if "model" in call else {})
                truths = dict(catalogue.values_of(entry(known)))
            except DomainError:
                entry(written)  # If this fails too, it quotes the file and not the rounded numbers.
                raise
            if (truth := truths.get(texts.get("field", "").lower())) is None:
                raise DomainError(
                    f"field must be one of {shown([*truths])}, got {shown(texts.get('field'))}"
                )
            number = form.nearest(result) if isinstance(result, str) else result
            yield Grade(line, texts, number, truth, *judged(number, truth, form, allowance))
        except OracleError as error:
            raise type(error)(f"{where}: {error}") from None


@dataclass
class Summary:
    """`sample` is an even draw of the rows, for a plot.

    `failures` counts every row that did not pass. The RMS leaves out the errors that are not finite
    and the rows that were not judged, of which `first_doubt` explains the first.
    """

    measure: str
    tolerance: float
    keep: int
    rows: int = 0
    failures: int = 0
    not_finite: int = 0
    not_judged: int = 0
    first_doubt: str = ""
    sample: list[tuple[int, dict[str, str], float]] = field(default_factory=list)
    _norm: float = 0.0
    _worst: list[tuple[float, int, Grade]] = field(default_factory=list)
    _chance: random.Random = field(default_factory=lambda: random.Random(0))

    def error_of(self, grade: Grade) -> float:
        return grade.ulps if self.measure == "ulps" else grade.relative

    def add(self, grade: Grade) -> None:
        size = math.inf if grade.doubt else abs(self.error_of(grade))
        self.rows += 1
        self.failures += not grade.passed
        if grade.doubt:
            self.not_judged += 1
            self.first_doubt = self.first_doubt or f"line {grade.line}: {grade.doubt}"
        elif size == math.inf:
            self.not_finite += 1
        self._norm = math.hypot(self._norm, size if size < math.inf else 0)
        full = len(self._worst) >= max(self.keep, 1)
        (heapq.heappushpop if full else heapq.heappush)(self._worst, (size, -grade.line, grade))
        point = grade.line, {k: x[:40] for k, x in grade.arguments.items()}, self.error_of(grade)
        if self.rows <= _MOST_PLOTTED:
            self.sample.append(point)
        elif (place := self._chance.randrange(self.rows)) < _MOST_PLOTTED:
            self.sample[place] = point

    @property
    def worst(self) -> list[Grade]:
        return [grade for *_, grade in sorted(self._worst, reverse=True)]

    @property
    def rms(self) -> float:
        return self._norm / math.sqrt(max(self.rows - self.not_finite - self.not_judged, 1))
