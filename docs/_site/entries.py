"""The reference's entries, from docstrings that are written to be read in a terminal as well."""

import dataclasses
import inspect
import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from oracle import catalogue, fast

_LABELLED = re.compile(r"(Domain|Source): ")
_CODE = re.compile(r"(`[^`]+`)")
_GROUP = r"\((?:[^()]|\([^()]*\))*\)"
# One letter takes an index, as in B_4; a longer word with an underscore is a name.
_SCRIPT = re.compile(rf"(?:(?<![^\W\d_]{{2}})(_)|(\^))({_GROUP}|-?[^\W_]+)")


def _escaped(text: str) -> str:
    return re.sub(r"([*_|\\])", r"\\\1", text)


def _with_scripts(text: str) -> str:
    result, done = "", 0
    for script in _SCRIPT.finditer(text):
        role = "sub" if script[1] else "sup"
        result += f"{_escaped(text[done : script.start()])}\\ :{role}:`{script[3]}`\\ "
        done = script.end()
    return result + _escaped(text[done:])


def _prose(text: str) -> str:
    """Plain text with `code`, as reStructuredText."""
    parts = _CODE.split(" ".join(text.split()))
    parts[::2] = map(_with_scripts, parts[::2])
    parts[1::2] = (f"\\ `{code}`\\ " for code in parts[1::2])
    return "".join(parts).removesuffix("\\ ")


def _fields(function: Any) -> list[str]:
    record = inspect.signature(function).return_annotation
    if not dataclasses.is_dataclass(record):
        return []
    names = [f"`{f.name}`" for f in dataclasses.fields(record) if not f.name.startswith("_")]
    return [f":Fields: {_prose(', '.join(names))}", ""] if names else []


def _entry(app: Sphinx, what: str, name: str, item: Any, options: Any, lines: list[str]) -> None:
    text, prompt, example = "\n".join(lines).partition(">>>")
    written, labelled = [], _fields(item) if what == "function" else []
    for paragraph in filter(str.strip, text.split("\n\n")):
        if label := _LABELLED.match(paragraph):
            labelled += [f":{label[1]}: {_prose(paragraph[label.end() :])}", ""]
        elif paragraph.startswith(".. math::"):
            written += [*paragraph.splitlines(), ""]
        elif paragraph.startswith((" ", "- ")):
            written += [".. code-block:: text", "", *(f" {x}" for x in paragraph.splitlines()), ""]
        else:
            written += [_prose(paragraph), ""]
    shown = [f"   {line}" for line in (prompt + example).splitlines()]
    examples = [".. code-block:: pycon", "", *shown, ""] if shown else []
    lines[:] = [] if what == "module" else [*written, *labelled, *examples]


def _is_left_out(app: Sphinx, what: str, name: str, item: Any, skip: bool, options: Any) -> bool:
    """A record's fields are listed with the quantity that returns it."""
    records = (inspect.signature(e.function).return_annotation for e in catalogue.quantities())
    return skip or (dataclasses.is_dataclass(item) and any(item is x for x in records))


def _constructor(
    app: Sphinx, what: str, name: str, item: Any, options: Any, signature: str, returned: str
) -> tuple[str, None] | None:
    """A class is what some function returns, so its constructor is not shown."""
    return ("", None) if what in ("class", "exception") and signature else None


class TwinBounds(SphinxDirective):
    """The table of `fast.BOUNDS`."""

    def run(self) -> list[nodes.Node]:
        rows = ["| `oracle.fast.` | ULPs | of | domain |", "| --- | --- | --- | --- |"]
        for name, bound in fast.BOUNDS.items():
            part: fast.Bound | None = bound
            while part is not None:
                cells = f"`{name}`", str(part.ulps), _escaped(part.scale), _escaped(part.domain)
                rows.append(f"| {' | '.join(cells)} |")
                part = part.elsewhere
        return self.parse_text_to_nodes("\n".join(rows))


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", _entry)
    app.connect("autodoc-skip-member", _is_left_out)
    app.connect("autodoc-process-signature", _constructor)
    app.add_directive("twin-bounds", TwinBounds)
