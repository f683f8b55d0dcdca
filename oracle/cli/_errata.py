"""`oracle errata`."""

import json
import textwrap
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from oracle.errata import Check, Erratum

_DIGITS = 15
_WIDTH = 100
_SIDES = ("printed", "right", "definition")
_CAVEAT = (
    "We hold only transcriptions of the notes, so a fault may be theirs and not the original's."
)


def _numbers(check: "Check") -> dict[str, Any]:
    values = {side: getattr(check, side).decimal(_DIGITS) for side in _SIDES}
    tolerance = float(check.tolerance)
    return {"subject": check.subject, "inputs": check.inputs, **values, "tolerance": tolerance}


def _record(erratum: "Erratum") -> dict[str, Any]:
    names, check = ("note", "equation", "printed", "right", "reason"), erratum.check()
    return {name: getattr(erratum, name) for name in names} | {"check": check and _numbers(check)}


def _line(label: str, text: str) -> str:
    head = f"  {label:9}"
    return textwrap.fill(
        text, _WIDTH, initial_indent=head, subsequent_indent=" " * len(head), break_on_hyphens=False
    )


def _block(record: dict[str, Any]) -> str:
    lines = [f"Note {record['note']}, {record['equation']}"]
    lines += [_line(side, record[side]) for side in ("printed", "right")]
    if (check := record["check"]) is None:
        return "\n".join([*lines, _line("reason", record["reason"])])
    inputs = ", ".join(f"{name} = {text}" for name, text in check["inputs"].items())
    lines += [_line("check", check["subject"]), *([_line("at", inputs)] if inputs else [])]
    for side in _SIDES:
        approximate = side == "right" and check["tolerance"]
        remark = f"  (approximate, to {check['tolerance']:.0e} relative)" if approximate else ""
        sign = "" if check[side].startswith("-") else " "
        lines.append(_line("", f"{side:11}{sign}{check[side]}{remark}"))
    return "\n".join(lines)


@click.command()
@click.option("--note", "-n", help="Only this note: 1963, 105, 106, 115 or 695.")
@click.option("--equation", "-e", help="Only this equation or section, such as 120 or 4-12'.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def errata(note: str | None, equation: str | None, as_json: bool) -> None:
    """List the formulas that our copy of the notes prints wrongly.

    \b
    Examples:
      oracle errata --note 115
      oracle errata --note 1963 --equation 120 --json

    Where the printed form can be evaluated, its value stands beside those of the right form and of
    the definition, all correctly rounded. We hold only transcriptions of the notes.
    """
    from oracle.errata import find

    records = [_record(erratum) for erratum in find(note, equation)]
    if as_json:
        click.echo(json.dumps({"caveat": _CAVEAT, "digits": _DIGITS, "errata": records}, indent=2))
        return
    sections = {
        "With values": [record for record in records if record["check"]],
        "Without values": [record for record in records if not record["check"]],
    }
    parts = [_CAVEAT] if records else [_CAVEAT, "No erratum is listed there."]
    for title, chosen in sections.items():
        parts += [f"{title}: {len(chosen)}", *map(_block, chosen)] if chosen else []
    click.echo("\n\n".join(parts))
