"""Write reference.md from the catalogue: `python docs/make_reference.py`."""

import re
from itertools import groupby
from pathlib import Path

from oracle import catalogue, fast

HEAD = """\
# Reference

`python docs/make_reference.py` writes this page from the docstrings. Each quantity is a function of
`oracle`, a name for `oracle eval`, and a `quantity` for a table spec. Equation numbers refer to the
notes listed under [Sources](method.md#sources).
"""


def prose(text: str) -> str:
    """Text whose formulas Markdown leaves alone."""
    parts = text.split("`")
    parts[::2] = [re.sub(r"([*_<])", r"\\\1", part) for part in parts[::2]]
    return "`".join(parts)


def section(entry: catalogue.Entry) -> list[str]:
    facts = {"Fields": ", ".join(f"`{name}`" for name in entry.fields)}
    facts |= {"Domain": entry.domain, "Source": entry.source}
    listed = "\n".join(f"- {label}: {prose(text)}" for label, text in facts.items() if text)
    return [f"### `{entry.usage}`", prose(entry.summary), prose(entry.details), listed]


def all_over(bound: fast.Bound | None) -> list[fast.Bound]:
    return [bound, *all_over(bound.elsewhere)] if bound else []


def twins() -> list[str]:
    rows = [
        f"| `{name}` | {part.ulps} | {prose(part.scale)} | {prose(part.domain)} |"
        for name, bound in fast.BOUNDS.items()
        for part in all_over(bound)
    ]
    table = ["| `oracle.fast.` | ULPs | of | domain |", "| --- | --- | --- | --- |", *rows]
    return ["## Error bounds of the float64 twins", "\n".join(table)]


def reference() -> str:
    parts = [HEAD.strip(), "## Model families"]
    for entry in catalogue.model_families():
        parts += section(entry)
    parts.append("## Supports")
    for entry in catalogue.support_kinds():
        parts += section(entry)
    for subject, entries in groupby(catalogue.quantities(), lambda entry: entry.subject):
        parts.append(f"## Quantities: {subject}")
        for entry in entries:
            parts += section(entry)
    return "\n\n".join(filter(None, parts + twins())) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("reference.md").write_text(reference(), encoding="utf-8")
