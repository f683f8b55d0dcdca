"""The grid, floating and transitive variances: which method serves which term."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from oracle import grids
from oracle.blocks.internal import is_formal, signed
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import is_absent, word
from oracle.certified.internal.value import Value
from oracle.fast._arrays import (
    Floats,
    as_vectors,
    broadcast,
    elementwise,
    floats,
    require,
    result,
    whole_numbers,
)
from oracle.fast._blocks._means import box_mean
from oracle.fast._grids import _mixtures, _sawtooth, _space_grids
from oracle.fast._grids._power_grids import unit_variance
from oracle.fast._models._curves import HardCaseError
from oracle.fast._models._structures import Structure, by_oracle, or_oracle, read, trusted
from oracle.models import Model
from oracle.models.internal import (
    ModelLike,
    dimension_of,
    require_dimension,
    require_finite_at_origin,
)
from oracle.summation.internal import LAYOUTS, Layout

_STARTS = {Layout.CENTRED: 0.5, Layout.CLOSED: 0.0, Layout.FLOATING: None}


def _steps(structure: Structure, mesh: list[float]) -> Floats:
    stretches = structure.stretches(len(mesh))
    if stretches is None or not stretches.all():
        raise HardCaseError
    return stretches * mesh


def _on_line(structure: Structure, mesh: float, measure: _sawtooth.Measure) -> float:
    if structure.is_nugget:
        return measure.nugget
    return _sawtooth.line_variance(structure.curve, float(_steps(structure, [mesh])[0]), measure)


def _grid(structure: Structure, mesh: list[float], counts: list[float], *, layout: Layout) -> float:
    if layout not in _STARTS:
        box = [
            (0.0, a * (n if layout is Layout.RANDOM else 1))
            for a, n in zip(mesh, counts, strict=True)
        ]
        if math.isinf(math.prod(counts) * max(mesh)):
            raise HardCaseError
        variance = box_mean(structure, box, box) / math.prod(counts)
        return trusted(variance, abs(variance))  # The mean may overflow where this does not.
    if structure.is_nugget and structure.matrix is None:
        return math.prod(_sawtooth.regular(n, _STARTS[layout]).nugget for n in counts)
    if _mixtures.is_mixture(structure.curve) and structure.stretches(len(mesh)) is not None:
        return _mixtures.grid_variance(
            structure.curve, _steps(structure, mesh), np.array(counts), layout
        )
    if len(mesh) == 1:
        return _on_line(structure, mesh[0], _sawtooth.regular(counts[0], _STARTS[layout]))
    raise HardCaseError  # Doubles would cancel on a large grid, and gain no time on a small one.


def _variances(
    model: ModelLike,
    own: Callable[..., float],
    quantity: Callable[..., Value],
    arrays: Sequence[Floats],
    axes: int,
    at_once: Callable[[Structure], Floats | None] = lambda _: None,
    **named: str,
) -> Any:
    """Term by term: `at_once` where it serves, or else `own` or the oracle for each element."""

    def of_term(structure: Structure, *given: Any) -> float:
        certified = partial(signed(quantity), structure.alone, *given, **named)
        return or_oracle(partial(own, structure, *given), certified)

    (found, structures), missing = read(model), np.isnan(arrays).any(axis=(0, -1)[: 1 + axes])
    variances = np.where(missing, np.nan, 0.0)
    with np.errstate(all="ignore"):
        for structure in structures:
            if (values := at_once(structure)) is None:
                values = elementwise(partial(of_term, structure), *arrays, axes=axes)
            variances += structure.coefficient * values
    # The oracle refuses the model of a negative sum, unless rounding is to blame.
    if (negative := variances < 0).any() and not is_formal(found):
        variances[negative] = elementwise(
            lambda *given: by_oracle(quantity(found, *given, **named)),
            *(array[negative] for array in arrays),
            axes=axes,
        )
    return result(variances)


def _mesh(model: Model, mesh: ArrayLike, vectors: bool) -> tuple[Floats, bool]:
    sides = floats(mesh, "mesh")
    require(sides, sides > 0, "mesh", "greater than 0")
    return sides, vectors or (dimension_of(model) or 1) > 1


def _with_axis(model: Model, array: Floats, vectors: bool) -> Floats:
    array = as_vectors(array, "mesh") if vectors else array[..., None]
    require_dimension(model, array.shape[-1], "the last axis of mesh")
    return array


def grid_variance(
    model: ModelLike,
    mesh: ArrayLike,
    counts: ArrayLike,
    layout: str = "centred",
    *,
    vectors: bool = False,
) -> Any:
    """Each element is a grid on a line. With `vectors`, the last axis holds the axes of a grid.

    >>> grid_variance("linear()", mesh=[1, 4], counts=[6, 3], vectors=True).round(7).item()
    0.0599225
    """
    found, chosen = read(model)[0], word(layout, "layout", LAYOUTS)
    if chosen in _STARTS:
        require_finite_at_origin(found)
    sides, vectors = _mesh(found, mesh, vectors)
    arrays = broadcast(mesh=sides, counts=whole_numbers(counts, "counts", 1))
    sides, cells = (_with_axis(found, array, vectors) for array in arrays)

    def of_power(structure: Structure) -> Floats | None:
        exponent = structure.plain_exponent
        if chosen is not Layout.CENTRED or sides.shape[-1] > 1 or exponent is None or exponent > 2:
            return None
        half: Floats = sides[..., 0] ** (exponent / 2)
        return half * unit_variance(np.nan_to_num(cells[..., 0], nan=1), exponent) * half

    own = partial(_grid, layout=chosen)
    return _variances(model, own, grids.grid_variance, [sides, cells], 1, of_power, layout=layout)


def _floating(
    structure: Structure,
    mesh: float,
    count: float,
    excess: float | None = None,
    start: float | None = None,
) -> float:
    if start is None and excess == 0:
        return _grid(structure, [mesh], [count], layout=Layout.FLOATING)
    if start is None or excess is None:
        return _on_line(structure, mesh, _sawtooth.over_start(count, excess))
    if (excess, start) == (0, 0.5):
        return _grid(structure, [mesh], [count], layout=Layout.CENTRED)
    return _on_line(structure, mesh, _sawtooth.at_start(count, excess, start))


def floating_variance(
    model: ModelLike,
    mesh: ArrayLike,
    count: ArrayLike,
    excess: ArrayLike | None = None,
    start: ArrayLike | None = None,
) -> Any:
    """The variance of a segment from the samples that fall in it. Each element is one segment."""
    found, _ = read(model)
    require_dimension(found, 1, "mesh")
    require_finite_at_origin(found)
    if is_absent(excess) and not is_absent(start):
        raise DomainError(f"start needs an excess, got start={shown(start)} and no excess")
    named = (("excess", excess), ("start", start))
    fractions = {name: floats(given, name) for name, given in named if not is_absent(given)}
    for name, values in fractions.items():
        require(values, (values >= 0) & (values < 1), name, "at least 0 and less than 1")
    cells = whole_numbers(count, "count", 1)
    require(cells, cells <= 1e100, "count", "at most 1e100")
    arrays = broadcast(mesh=_mesh(found, mesh, False)[0], count=cells, **fractions)
    return _variances(model, _floating, grids.floating_variance, arrays, axes=0)


def _transitive(structure: Structure, mesh: list[float]) -> float:
    steps, volume, shape = _steps(structure, mesh), math.prod(mesh), structure.curve.shape
    if not shape.integrable(len(mesh)) or structure.curve.oscillates:
        raise HardCaseError
    if structure.is_nugget:
        return volume
    if _mixtures.is_mixture(structure.curve):
        return volume * _mixtures.lattice_excess(structure.curve, steps)
    if len(mesh) == 1:
        return volume * _on_line(structure, mesh[0], _sawtooth.ENDLESS)
    return volume * _space_grids.lattice_excess(structure.curve, steps)


def transitive_variance(model: ModelLike, mesh: ArrayLike, *, vectors: bool = False) -> Any:
    """Each element is a mesh on a line. With `vectors`, the last axis holds the sides of a cell."""
    found, _ = read(model)
    sides = _with_axis(found, *_mesh(found, mesh, vectors))
    return _variances(model, _transitive, grids.transitive_variance, [sides], axes=1)
