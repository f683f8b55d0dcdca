"""Arguments as float64 arrays, and models as lists of powers."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from oracle.certified._errors import DomainError, UnsupportedError, shown
from oracle.certified._inputs import constant, is_list, items
from oracle.models._model import ModelLike
from oracle.models._power_sums import PowerSum
from oracle.models._registry import as_model

Floats: TypeAlias = NDArray[np.float64]


def _from_objects(given: Any, name: str) -> Any:
    if is_list(given) or (isinstance(given, str) and "[" in given):
        return items(given, name, _from_objects)
    return given if isinstance(given, float) else float(constant(given, name).value)


def floats(given: Any, name: str) -> Floats:
    """Numbers of any type, or text forms, rounded to doubles."""
    try:
        array = np.asarray(given)
        if array.dtype.kind not in "fiu":
            array = np.asarray(_from_objects(given, name))
    except DomainError:
        raise
    except ValueError:
        raise DomainError(f"{name} must have rows of one length, got {shown(given)}") from None
    return array.astype(np.float64)


def broadcast(**arguments: Any) -> list[Floats]:
    arrays = {name: floats(given, name) for name, given in arguments.items()}
    try:
        return list(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = " and ".join(f"{name} of shape {a.shape}" for name, a in arrays.items())
        raise DomainError(f"the shapes must broadcast together, got {shapes}") from None


def require(values: Floats, allowed: NDArray[np.bool_], name: str, domain: str) -> None:
    """Refuse the first element that is neither NaN nor finite and allowed."""
    wrong = ~(np.isnan(values) | (allowed & np.isfinite(values)))
    if wrong.any():
        index = tuple(int(i) for i in np.argwhere(wrong)[0])
        place = f"{name}{list(index)}" if index else name
        raise DomainError(f"{place} must be {domain}, got {values[index]}")


def powers(model: ModelLike, least: float, most: float) -> list[tuple[float, float]]:
    """The coefficient and the exponent of each term, rounded to doubles."""
    read, found = as_model(model), []
    for term in read._terms:
        only = term.shape.terms[0] if isinstance(term.shape, PowerSum) else None
        if only is None or only.log_power or term.matrix is not None:
            break
        if not least <= float(only.exponent) <= most:
            break
        found.append((float(term.coefficient.value), float(only.exponent)))
    if len(found) < len(read._terms):
        raise UnsupportedError(
            f"model must be a sum of powers with exponents from {least:g} to {most:g} for this "
            f"twin, got {shown(read)}; the oracle's function of the same name takes more"
        )
    return found


def result(values: Floats) -> Any:
    """An array, or a NumPy scalar if it has no axes."""
    return values[()]
