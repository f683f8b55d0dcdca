"""The problems that the specs describe.

The numbers come from SHA-256 and rational arithmetic, so they are the same on every machine. A
layout fills a cube of side 100, which `unit` then scales and `origin` shifts.
"""

import hashlib
import itertools
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from fractions import Fraction
from pathlib import Path
from typing import Any

from oracle._files import FileError, read_text
from oracle.certified.internal.errors import OracleError, shown, suggestion
from oracle.testing._problems._options import SearchNeighbourhood, SecondVariable, Sphere
from oracle.testing._problems._problem import KrigingProblem
from oracle.testing._problems._structure import Structure

_Point = list[Fraction]
_DIRECTION = (Fraction(2, 3), Fraction(-2, 3), Fraction(1, 3))


def _exact(number: float) -> Fraction:
    return Fraction(str(number))


@dataclass(kw_only=True)
class _Spec:
    """One `[[problem]]`. docs/problems.md explains the keys."""

    id: str
    why: str
    difficulty: str
    seed: str
    dimension: int = 2
    samples: int | list[list[float]] = 12
    grid: int | None = None
    close_pair: float | None = None
    targets: int | list[list[float]] = 4
    target_gaps: list[float] = field(default_factory=list)
    values: str | list[float] = "rough"
    nugget: float = 0
    structures: list[dict[str, Any]]
    degree: int = 0
    mean: float | None = None
    errors: float | list[float] | None = None
    drifts: int = 0
    drift_origin: float = 0
    block: list[float] | None = None
    unit: float = 1
    origin: list[float] | None = None
    value_unit: float = 1
    value_origin: float = 0
    neighbourhood: dict[str, Any] | None = None
    cokriging: dict[str, Any] | None = None
    sphere: dict[str, Any] | None = None
    window: list[list[float]] | None = None

    def shares(self, purpose: str) -> Iterator[Fraction]:
        """An endless series of numbers from 0 to 1, with four decimals."""
        for index in itertools.count():
            digest = hashlib.sha256(f"{self.seed} {purpose} {index}".encode()).digest()
            yield Fraction(int.from_bytes(digest) % 10_000, 10_000)

    def layout(self, given: int | list[list[float]], purpose: str) -> list[_Point]:
        if not isinstance(given, int):
            return [list(map(_exact, point)) for point in given]
        shares = self.shares(purpose)
        window = [list(map(_exact, ends)) for ends in self.window or [[0, 100]] * self.dimension]
        return [[low + (high - low) * next(shares) for low, high in window] for _ in range(given)]

    def sample_places(self) -> list[_Point]:
        places = self.layout(self.samples, "samples")
        if self.grid is not None:
            ticks = [Fraction(100 * i, self.grid - 1) for i in range(self.grid)]
            places = list(map(list, itertools.product(ticks, repeat=self.dimension)))
        if self.close_pair is not None:
            places.append(_beside(places[0], self.close_pair))
        return places

    def measured(self, places: Sequence[_Point], purpose: str) -> list[Fraction]:
        if purpose == "values" and not isinstance(self.values, str):
            return list(map(_exact, self.values))
        if self.values == "smooth":
            slants = (Fraction(sum(x * (k + 2) for k, x in enumerate(p)), 200) for p in places)
            return [3 + 4 / (1 + (slant - 1) ** 2) for slant in slants]
        return [1 + 8 * share for share, _ in zip(self.shares(purpose), places, strict=False)]

    def placed(self, places: Sequence[_Point]) -> Any:
        origin = list(map(_exact, self.origin or [0] * self.dimension))
        unit = _exact(self.unit)
        return [[float(x * unit + o) for x, o in zip(p, origin, strict=True)] for p in places]

    def length(self, number: float) -> float:
        return float(_exact(number) * _exact(self.unit))

    def value(self, number: Fraction) -> float:
        return float(number * _exact(self.value_unit) + _exact(self.value_origin))

    def variance(self, number: float | Fraction) -> float:
        return float(Fraction(str(number)) * _exact(self.value_unit) ** 2)

    def structure(self, given: dict[str, Any]) -> Structure:
        ranges = given["ranges"] * self.dimension if len(given["ranges"]) == 1 else given["ranges"]
        scaled = {"sill": self.variance(given["sill"]), "ranges": list(map(self.length, ranges))}
        members: dict[str, Any] = given | scaled
        return Structure(**members)

    def error_variances(self, count: int) -> Any:
        if self.errors is None:
            return None
        if isinstance(self.errors, list):
            return list(map(self.variance, self.errors))
        shares = itertools.islice(self.shares("errors"), count)
        return [self.variance(_exact(self.errors) * share) for share in shares]

    def external_drift(self, places: Sequence[_Point]) -> Any:
        """Functions of the place, so that a target on a sample has that sample's drift."""
        origin = _exact(self.drift_origin)
        rows = (itertools.islice(self.shares(" ".join(map(str, p))), self.drifts) for p in places)
        return [[float(origin + 10 * x) for x in row] for row in rows] if self.drifts else None

    def second_variable(
        self, samples: list[_Point], targets: list[_Point]
    ) -> SecondVariable | None:
        if self.cokriging is None:
            return None
        given = dict(self.cokriging)
        places = samples[: given.pop("shared", 0)] + self.layout(given.pop("samples", 0), "second")
        places += targets if given.pop("collocated", False) else []
        unit = _exact(given.pop("value_unit", 1))
        values: Any = [float(unit * z) for z in self.measured(places, "second values")]
        return SecondVariable(samples=self.placed(places), values=values, **given)

    def problem(self) -> KrigingProblem:
        samples = self.sample_places()
        near = [_beside(p, gap) for p, gap in zip(samples, self.target_gaps, strict=False)]
        targets = self.layout(self.targets, "targets") + near
        values: Any = list(map(self.value, self.measured(samples, "values")))
        block: Any = self.block and list(map(self.length, self.block))
        return KrigingProblem(
            id=self.id,
            why=self.why,
            difficulty=self.difficulty,
            samples=self.placed(samples),
            values=values,
            targets=self.placed(targets),
            nugget=self.variance(self.nugget),
            structures=list(map(self.structure, self.structures)),
            degree=self.degree if self.mean is None else None,
            mean=None if self.mean is None else self.value(_exact(self.mean)),
            errors=self.error_variances(len(samples)),
            drift=self.external_drift(samples),
            target_drifts=self.external_drift(targets),
            block=block,
            neighbourhood=SearchNeighbourhood(**self.neighbourhood) if self.neighbourhood else None,
            cokriging=self.second_variable(samples, targets),
            sphere=Sphere(**self.sphere) if self.sphere else None,
        )


def _beside(point: _Point, gap: float) -> _Point:
    return [x + _exact(gap) * step for x, step in zip(point, _DIRECTION, strict=False)]


def specified_problems(folder: Path) -> list[KrigingProblem]:
    """The problems of every spec in the folder. `like` copies the keys of an earlier problem."""
    entries: dict[str, dict[str, Any]] = {}
    problems, keys = [], [key.name for key in fields(_Spec)]
    for path in sorted(folder.glob("*.toml")):
        try:
            listed = tomllib.loads(read_text(path)).get("problem", [])
        except tomllib.TOMLDecodeError as error:
            raise FileError(f"{path}: {error}") from None
        for entry in listed:
            name, like = entry.get("id"), entry.pop("like", None)
            where = f"{path}, problem {shown(name)}"
            if name in entries:
                raise FileError(f"{where}: an earlier problem has this id")
            if like is not None and like not in entries:
                raise FileError(f"{where}: like must name an earlier problem, got {shown(like)}")
            for key in entry.keys() - keys:
                raise FileError(f"{where}: there is no key {shown(key)}.{suggestion(key, keys)}")
            entries[name] = entries.get(like, {"seed": name}) | entry
            try:
                problems.append(_Spec(**entries[name]).problem())
            except (OracleError, TypeError, KeyError, ValueError) as error:
                raise FileError(f"{where}: {error}") from None
    if not problems:
        raise FileError(f"{folder} has no spec of a problem")
    return problems
