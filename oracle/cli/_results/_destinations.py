"""The files of `--output` and `--plot`, checked before any long work."""

import importlib.util
import os
from collections.abc import Collection, Sequence
from pathlib import Path

from oracle.certified.internal.errors import DomainError, shown
from oracle.cli._results._inputs import Arguments, listed_items, places_of
from oracle.tables.internal import FORMATS

DRAWN = (
    "experimental_variogram",
    "fit_variogram",
    "variogram_misfit",
    "cross_validate",
    "krige_many",
    "cokrige",
)


def _require_place(option: str, target: Path, suffixes: Sequence[str]) -> None:
    if target.suffix.lower() not in suffixes:
        raise DomainError(f"{option} must end in {', '.join(suffixes)}, got {shown(target.name)}")
    if not (target.parent.is_dir() and os.access(target.parent, os.W_OK)):
        raise DomainError(f"{option} must be in a folder that exists and is writable, got {target}")


def require_output(target: Path, inputs: Sequence[Path]) -> None:
    _require_place("--output", target, [".csv"])
    if target.exists() and any(path.exists() and target.samefile(path) for path in inputs):
        raise DomainError(f"--output must not replace a file that the command reads, got {target}")


def require_plot(target: Path, quantity: str, arguments: Collection[str]) -> None:
    if quantity not in DRAWN:
        raise DomainError(f"--plot draws {', '.join(DRAWN)}, and not {quantity}")
    if "target" in arguments:
        raise DomainError("--plot draws a map, so give targets= in place of target=")
    _require_place("--plot", target, list(FORMATS))
    if importlib.util.find_spec("matplotlib") is None:
        raise DomainError("--plot needs Matplotlib: install matheron-oracle with the extra [plot]")


def require_drawable(arguments: Arguments) -> None:
    """For arguments that the quantity has accepted."""
    for name, most in (("targets", 2), ("lags", 1)):
        if name in arguments:
            (first,) = places_of(listed_items(arguments[name])[:1])
            if len(first) > most:
                raise DomainError(
                    f"--plot takes {name} of {most} coordinates at most, got {len(first)}"
                )
