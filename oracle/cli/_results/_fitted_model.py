"""A fit as the text of a model, for the next command, and what to beware of in it."""

import re
from collections.abc import Sequence
from contextlib import suppress

from oracle.certified.internal.errors import DomainError
from oracle.cli._results._digits import Outcome
from oracle.cli._results._inputs import Arguments, numbers_of
from oracle.fitting import VariogramFit
from oracle.models import Model, anisotropic, as_model

_LAST_ARGUMENT = re.compile(r"([^,()\[\]\s][^,()\[\]]*)\)")


def _at_scale(shape: Model, scale: str) -> str | None:
    """Most families take their scale last. The text is kept only if it is proven to be right."""
    stretched = _LAST_ARGUMENT.sub(
        lambda last: f"{scale})" if last[1] == "1" else f"{last[1]}*{scale})", str(shape)
    )
    for text in (str(shape), stretched):
        with suppress(DomainError):
            if as_model(text) == anisotropic(shape, f"[[1/{scale}]]"):
                return text
    return None


def fitted_model(shape: str, outcomes: Sequence[Outcome]) -> str | None:
    """The model with the coefficients as they are printed, if they all are."""
    digits = {outcome.field.name: outcome.digits for outcome in outcomes}
    nugget, sill, scale = (digits.get(name) for name in ("nugget", "sill", "scale"))
    if nugget and sill == "0":
        return f"{nugget}*nugget()"
    structure = _at_scale(as_model(shape), scale) if nugget and sill and scale else None
    if structure is None:
        return None
    structure = f"{sill}*({structure})" if " + " in structure else f"{sill}*{structure}"
    return structure if nugget == "0" else f"{nugget}*nugget() + {structure}"


def scale_warnings(fit: VariogramFit, arguments: Arguments) -> list[str]:
    least, most = (end.value.exact for end in numbers_of(arguments, "scales"))
    if least == most or fit.scale.exact not in (least, most):
        return []
    return [f"the scale {fit.scale} is at an end of scales, so a better fit may lie beyond it"]
