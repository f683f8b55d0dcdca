"""Running each program, and the lines of each cause."""

import subprocess
import tempfile
from dataclasses import dataclass
from importlib import import_module, metadata
from pathlib import Path

import numpy as np

from oracle.audit._isolation import Isolated
from oracle.audit._measure import one_line
from oracle.audit._score import scored
from oracle.testing import KrigingOutcome, KrigingReport, kriging_problems
from oracle.testing._problems._export import export_problems
from oracle.testing._problems._problem import OPTIONAL_FEATURES
from oracle.testing._problems._result_file import grade_file
from scoreboard.causes import CAUSES, PYTHON_DATA, R_DATA, Cause

R_SCRIPT = Path(__file__).parents[3] / "examples" / "gstat.R"
NAMES = {
    "twin": "oracle.fast",
    "gstat": "R gstat",
    "gstools": "GSTools",
    "pykrige": "PyKrige",
    "geostatspy": "GeostatsPy",
}


@dataclass(frozen=True)
class Entrant:
    library: str
    version: str
    note: str
    report: KrigingReport
    declined: dict[str, list[str]]

    @property
    def title(self) -> str:
        return f"{NAMES.get(self.library, self.library)} {self.version}"

    def cause_of(self, failure: KrigingOutcome) -> Cause | None:
        return next((cause for cause in CAUSES[self.library] if cause.covers(failure)), None)

    def failures_of(self, kind: str | None) -> list[KrigingOutcome]:
        """None stands for those that no cause covers."""
        return [x for x in self.report.failures if getattr(self.cause_of(x), "kind", None) == kind]


def _rscript(*words: object) -> str:
    command = ["Rscript", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def _gstat() -> Entrant:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        export_problems(kriging_problems(also=OPTIONAL_FEATURES), folder)
        _rscript(R_SCRIPT, folder / "problems.json", folder / "results.csv")
        report = grade_file(folder / "results.csv", None, "gauss-4")
    version = _rscript("-e", 'cat(format(packageVersion("gstat")))')
    note = (
        "[`examples/gstat.R`](../examples/gstat.R), which reads only `problems.json`. Blocks are "
        "judged on its own rule of 4 Gauss points an axis."
    )
    return Entrant("gstat", version, note, report, {})


def entrant(library: str) -> Entrant:
    if library == "gstat":
        return _gstat()
    adapter = import_module(f"oracle.audit._adapters.{library.replace('-', '_')}").ADAPTER
    score = scored(adapter.program)
    is_ours = library == "twin"
    version = import_module("oracle").__version__ if is_ours else metadata.version(library)
    return Entrant(library, version, adapter.program.note, score.report, score.declined)


def _evaluated(lines: str) -> tuple[float | str, float]:
    names: dict[str, object] = {}
    try:
        exec(PYTHON_DATA + lines, names)
    except Exception as error:
        return one_line(error), float(names["right"])
    return float(np.ravel(names["got"])[0]), float(names["right"])


_evaluated_apart = Isolated(_evaluated)


def shown_by(library: str, cause: Cause) -> tuple[float | str, float | None]:
    """What the lines give for `got`, or what comes in its place, and for `right`."""
    if library == "gstat":
        ending = 'cat("\\n", sprintf("%.17g", c(got, right)))'
        got, right = _rscript("-e", f"{R_DATA}{cause.lines}\n{ending}").split()[-2:]
        return float(got.replace("NA", "nan")), float(right)
    try:
        return _evaluated_apart(cause.lines)
    except Exception as crash:
        return one_line(crash), None
