"""The call that the words of `oracle eval` stand for."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import click

from oracle.catalogue import Entry
from oracle.certified.internal.errors import DomainError
from oracle.cli._arguments import with_progressions_listed
from oracle.cli._file_arguments import with_files_read
from oracle.cli._foreign_models import with_foreign_model_read
from oracle.cli._undetermined import without_undetermined_targets
from oracle.cli._variables import joined_by_variable, split_by_variable
from oracle.kriging.internal import cokrige_targets
from oracle.transitive.internal import read_models


class Call(NamedTuple):
    """`arguments` has the lists that were read from files."""

    name: str
    arguments: dict[str, Any]
    result: Any


def warn(warnings: Sequence[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def _cokriged(entry: Entry, arguments: dict[str, Any]) -> Any:
    """Here cokriging takes `targets` too, since a command has no loop."""
    if "targets" not in arguments:
        return entry(arguments)
    if "target" in arguments:
        raise DomainError("give either target or targets, and not both")
    bound: dict[str, Any] = entry.bind(
        {x.replace("targets", "target"): arguments[x] for x in arguments}
    )
    return cokrige_targets(targets=bound.pop("target"), **bound)


def make_call(
    entry: Entry,
    given: Mapping[str, str],
    missing: Sequence[str],
    drop_missing: bool,
    drop_targets: bool,
) -> Call:
    if drop_targets and entry.name != "krige_many":
        raise DomainError(f"--drop-undetermined goes with krige_many, and not with {entry.name}")
    texts = with_progressions_listed(given)
    is_cokriging = entry.name == "cokrige"
    if is_cokriging and "models" in texts:
        texts = split_by_variable(texts, len(read_models(texts["models"])))
    elif not is_cokriging:
        entry.bind(texts)  # A wrong name is told before a long file is read.
    arguments, warnings = with_files_read(texts, missing, drop_missing)
    warn(warnings)
    arguments = with_foreign_model_read(arguments)
    if drop_targets:
        arguments, warnings = without_undetermined_targets(entry.bind(arguments))
        warn(warnings)
    if is_cokriging:
        arguments = joined_by_variable(arguments)
        return Call(entry.name, arguments, _cokriged(entry, arguments))
    return Call(entry.name, arguments, entry(arguments))
