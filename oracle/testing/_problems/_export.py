"""The problems as files for a program in any language."""

import csv
import itertools
import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from oracle.testing._problems._json import as_record, finite_or_null
from oracle.testing._problems._problem import USUAL_DISCRETISATIONS, KrigingProblem
from oracle.testing._problems._schema import SCHEMA
from oracle.testing._problems._store import STORE, records_text
from oracle.testing._problems._structure import Doubles

_Row = dict[str, Any]
_AXES = ("x", "y", "z")


def _numbered(stem: str, count: int) -> list[str]:
    return [f"{stem}_{k}" for k in range(1, count + 1)]


def _named(names: Sequence[str], numbers: Iterable[float] | None) -> _Row:
    return dict(zip(names, map(float, () if numbers is None else numbers), strict=False))


def _entries(stem: str, matrix: Doubles | None) -> _Row:
    rows = enumerate([] if matrix is None else matrix.tolist(), start=1)
    return {f"{stem}_{i}{j}": x for i, row in rows for j, x in enumerate(row, start=1)}


def _matrix_columns(stem: str) -> list[str]:
    return [f"{stem}_{i}{j}" for i, j in itertools.product((1, 2, 3), repeat=2)]


_DRIFTS, _BLOCK = _numbered("drift", 2), [f"block_{axis}" for axis in _AXES]
_PARAMETERS, _RANGES, _ANGLES = (
    _numbered("parameter", 2),
    _numbered("range", 3),
    _numbered("angle", 3),
)


def _problem_rows(problem: KrigingProblem) -> Iterator[_Row]:
    row = {
        name: getattr(problem, name) for name in ("why", "difficulty", "nugget", "degree", "mean")
    }
    row |= {"features": " ".join(problem.features), "dimension": problem.samples.shape[1]}
    row |= _named(_BLOCK, problem.block)
    if limits := problem.neighbourhood:
        row |= {"nearest": limits.nearest, "radius": limits.radius}
        row |= _entries("search", limits.search)
    if second := problem.cokriging:
        row |= {"second_mean": second.mean, "second_nugget": second.nugget}
        row |= {"cross_nugget": second.cross_nugget}
    if sphere := problem.sphere:
        row |= {"sphere_radius": sphere.radius, "sphere_distance": sphere.distance}
    yield row


def _structure_rows(problem: KrigingProblem) -> Iterator[_Row]:
    for k, structure in enumerate(problem.structures):
        row = {"structure": k, "family": structure.family, "sill": structure.sill}
        row |= _named(_PARAMETERS, structure.parameters) | _named(_RANGES, structure.ranges)
        row |= _named(_ANGLES, structure.angles) | _entries("matrix", structure.matrix)
        if second := problem.cokriging:
            row |= _named(["second_sill", "cross_sill"], [second.sills[k], second.cross_sills[k]])
        yield row


def _sample_rows(problem: KrigingProblem) -> Iterator[_Row]:
    for i, place in enumerate(problem.samples):
        row = {"sample": i} | _named(_AXES, place) | {"value": float(problem.values[i])}
        row |= {} if problem.errors is None else {"error": float(problem.errors[i])}
        yield row | _named(_DRIFTS, None if problem.drift is None else problem.drift[i])


def _second_rows(problem: KrigingProblem) -> Iterator[_Row]:
    if second := problem.cokriging:
        for i, place in enumerate(second.samples):
            yield {"sample": i} | _named(_AXES, place) | {"value": float(second.values[i])}


def _target_rows(problem: KrigingProblem) -> Iterator[_Row]:
    drifts = problem.target_drifts
    for i, place in enumerate(problem.targets):
        yield (
            {"target": i}
            | _named(_AXES, place)
            | _named(_DRIFTS, None if drifts is None else drifts[i])
        )


def _answer_rows(problem: KrigingProblem, rule: str | None = None) -> Iterator[_Row]:
    expected, tolerance = map(finite_or_null, problem.answer(rule))
    columns = expected | {f"{name}_tolerance": column for name, column in tolerance.items()}
    for i in range(len(problem.targets)):
        yield {"target": i} | {name: column[i] for name, column in columns.items()}


def _discretised_rows(problem: KrigingProblem) -> Iterator[_Row]:
    for rule in () if problem.block is None else USUAL_DISCRETISATIONS:
        yield from (row | {"discretisation": rule} for row in _answer_rows(problem, rule))


_ANSWERS = ["target", "estimate", "variance", "estimate_tolerance", "variance_tolerance"]
_TABLES = {
    "problems": (
        _problem_rows,
        [
            *("difficulty", "features", "dimension", "nugget", "degree", "mean", *_BLOCK),
            *("nearest", "radius", *_matrix_columns("search")),
            *("second_mean", "second_nugget", "cross_nugget", "sphere_radius", "sphere_distance"),
            "why",
        ],
    ),
    "structures": (
        _structure_rows,
        [
            *("structure", "family", "sill", *_PARAMETERS, *_RANGES, *_ANGLES),
            *(*_matrix_columns("matrix"), "second_sill", "cross_sill"),
        ],
    ),
    "samples": (_sample_rows, ["sample", *_AXES, "value", "error", *_DRIFTS]),
    "second_samples": (_second_rows, ["sample", *_AXES, "value"]),
    "targets": (_target_rows, ["target", *_AXES, *_DRIFTS]),
    "expected": (_answer_rows, _ANSWERS),
    "discretisations": (_discretised_rows, ["discretisation", *_ANSWERS]),
}


def _write_gslib(path: Path, title: str, rows: Sequence[_Row]) -> None:
    lines = [title, str(len(rows[0])), *rows[0], *(" ".join(map(repr, x.values())) for x in rows)]
    path.write_text("\n".join(lines) + "\n", encoding="ascii")


def export_problems(problems: Sequence[KrigingProblem], folder: Path) -> None:
    (folder / "gslib").mkdir(parents=True, exist_ok=True)
    (folder / STORE).write_text(records_text(map(as_record, problems)), encoding="ascii")
    schema = json.dumps(SCHEMA, indent=2) + "\n"
    (folder / "problems.schema.json").write_text(schema, encoding="ascii")
    for name, (rows_of, columns) in _TABLES.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, ["problem", *columns], lineterminator="\n")
            writer.writeheader()
            writer.writerows({"problem": p.id} | row for p in problems for row in rows_of(p))
    for problem, name in itertools.product(problems, ("samples", "second_samples", "targets")):
        if rows := list(_TABLES[name][0](problem)):
            _write_gslib(
                folder / "gslib" / f"{problem.id}.{name}.dat", f"{problem.id}: {name}", rows
            )
