"""The samples and values of cokriging, which come one variable at a time.

`samples.0`, `values.0`, `samples.1` and so on are those of each variable. `values=@FILE:A,B` is
short for `values.0=@FILE:A values.1=@FILE:B`, and samples with no number serve for every variable.
"""

from collections.abc import Mapping

from oracle.certified.internal.errors import DomainError
from oracle.cli._file_arguments import one_for_each_column

_BY_VARIABLE = ("samples", "values")


def _numbered(given: Mapping[str, object], argument: str) -> list[str]:
    names = [name for name in given if name.startswith(f"{argument}.")]
    expected = [f"{argument}.{k}" for k in range(len(names))]
    if names and argument in given:
        raise DomainError(f"give either {argument} or {names[0]} and its like, and not both")
    if absent := [name for name in expected if name not in names]:
        raise DomainError(f"the variables count from 0, and {absent[0]} is not given")
    return expected


def split_by_variable(given: Mapping[str, str], variables: int) -> dict[str, str]:
    split = dict(given)
    if split.get("values", "").startswith("@") and not _numbered(split, "values"):
        columns = one_for_each_column("values", split.pop("values"))
        split |= {f"values.{k}": text for k, text in enumerate(columns)}
    if split.get("samples", "").startswith("@") and not _numbered(split, "samples"):
        split |= dict.fromkeys((f"samples.{k}" for k in range(variables)), split.pop("samples"))
    return split


def joined_by_variable(read: Mapping[str, object]) -> dict[str, object]:
    joined = dict(read)
    for argument in _BY_VARIABLE:
        if names := _numbered(joined, argument):
            joined[argument] = [joined.pop(name) for name in names]
    return joined
