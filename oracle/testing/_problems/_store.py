"""The shipped problems: reading, building and verifying their one file."""

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from oracle._files import FileError, read_text
from oracle.certified.internal.errors import DomainError, shown, suggestion
from oracle.tables.internal import SHIPPED_TABLES
from oracle.testing._problems._json import FORMAT, as_record, from_record, plain_members
from oracle.testing._problems._problem import KrigingProblem
from oracle.testing._problems._specs import specified_problems

SHIPPED_SUITE = SHIPPED_TABLES.parent / "suite"
STORE = "problems.json"
_TOLERANCE_DRIFT = 0.15
"""A tolerance is computed in doubles, so another machine may change the last of its two digits."""


def stored_records(folder: Path = SHIPPED_SUITE) -> list[dict[str, Any]]:
    path = folder / STORE
    try:
        content = json.loads(read_text(path))
        version, records = content["format"], list(content["problems"])
    except (json.JSONDecodeError, KeyError, TypeError):
        raise FileError(f"{path} is not a file of problems; build it again") from None
    if version != FORMAT:
        raise FileError(f"{path} has the format {shown(version)}, and this release reads {FORMAT}")
    return records


def stored_problems(folder: Path = SHIPPED_SUITE) -> list[KrigingProblem]:
    return list(map(from_record, stored_records(folder)))


def records_text(records: Iterable[dict[str, Any]]) -> str:
    """One problem a line, so that a change shows in a diff as that of one problem."""
    lines = ",\n".join(json.dumps(record, allow_nan=False) for record in records)
    return f'{{"format": {FORMAT}, "problems": [\n{lines}\n]}}\n'


def _question(members: dict[str, Any]) -> dict[str, Any]:
    answers = ("why", "features", "expected", "tolerance", "discretisations")
    return {name: x for name, x in members.items() if name not in answers and x is not None}


def build_suite(folder: Path) -> tuple[int, int]:
    """Certify the problems that are new in the specs. It gives their number, and that of all."""
    stored = {x["id"]: x for x in stored_records(folder)} if (folder / STORE).exists() else {}
    problems = specified_problems(folder)
    for name in stored.keys() - {problem.id for problem in problems}:
        raise FileError(f"the specs lack the problem {name}, and an id is kept for good")
    records = []
    for problem in problems:
        old = stored.get(problem.id)
        if old and _question(old) != _question(plain_members(problem)):
            raise FileError(
                f"the spec of {problem.id} gives another problem than the stored one, and an id "
                "keeps its problem for good; give the new problem a new id"
            )
        records.append(old | {"why": problem.why} if old else as_record(problem))
    scratch = folder / f".{STORE}"
    scratch.write_bytes(records_text(records).encode())
    scratch.replace(folder / STORE)
    return len(records) - len(stored), len(records)


def _differences(stored: Any, fresh: Any, path: str) -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for name in stored | fresh:
            yield from _differences(stored.get(name), fresh.get(name), f"{path}.{name}")
    elif ".tolerance." in path and np.shape(stored) == np.shape(fresh):
        old, new = np.array([stored, fresh], dtype=float)
        if not np.allclose(old, new, rtol=_TOLERANCE_DRIFT, atol=0, equal_nan=True):
            yield path
    elif stored != fresh:
        yield path


def verify_suite(folder: Path, names: Sequence[str] = ()) -> tuple[int, list[str]]:
    """Certify the problems again, or those named. It gives their number, and what differs."""
    records = stored_records(folder)
    stored = {record["id"]: record for record in records}
    specified = {problem.id: problem for problem in specified_problems(folder)}
    for name in names:
        if name not in specified:
            raise DomainError(f"there is no problem {shown(name)}.{suggestion(name, specified)}")
    faults = [f"{name} is stored, and no spec has it" for name in stored if name not in specified]
    faults += [f"{name} is not stored" for name in specified if name not in stored]
    if len(stored) < len(records):
        faults.append("an id is stored twice")
    chosen = [name for name in names or specified if name in stored]
    for name in chosen:
        paths = _differences(stored[name], as_record(specified[name]), name)
        faults += [f"{path} is not what the spec gives" for path in paths]
    return len(chosen), faults
