"""The JSON Schema of problems.json."""

from typing import Any

from oracle.testing._problems._json import FORMAT
from oracle.testing._problems._options import DISTANCES
from oracle.testing._problems._problem import GRADES

_Schema = dict[str, Any]
_NUMBER: _Schema = {"type": "number"}
_TEXT: _Schema = {"type": "string"}


def _list(items: _Schema) -> _Schema:
    return {"type": "array", "items": items}


def _or_null(schema: _Schema) -> _Schema:
    return schema | {"type": [schema["type"], "null"]}


def _record(**members: tuple[_Schema, str]) -> _Schema:
    """Other members are allowed, since a later release may add some."""
    properties = {name: kind | {"description": text} for name, (kind, text) in members.items()}
    return {"type": "object", "required": list(members), "properties": properties}


_VECTOR = _list(_NUMBER)
_ROWS = _list(_VECTOR)


def _outputs(kind: _Schema) -> _Schema:
    return _record(estimate=(kind, "One for each target."), variance=(kind, "One for each target."))


_ANSWER = {
    "expected": (_outputs(_VECTOR), "The nearest doubles to the truth."),
    "tolerance": (
        _outputs(_list(_or_null(_NUMBER))),
        "The absolute error that is allowed, or null for an output that is not judged.",
    ),
}
_STRUCTURE = _record(
    family=(_TEXT, "The name of oracle's constructor."),
    sill=(_NUMBER, "The term is sill * gamma(norm(matrix * lag)), with the family at length 1."),
    parameters=(_VECTOR, "The constructor's arguments other than its length."),
    ranges=(_VECTOR, "The range or scale along each of the structure's axes."),
    angles=(_VECTOR, "Degrees as in GSLIB: none on a line, 1 in the plane, 3 in space."),
    matrix=(_ROWS, "The rows of a square matrix, rounded from the ranges and the angles."),
)
_NEIGHBOURHOOD = _record(
    nearest=(_or_null({"type": "integer"}), "The most samples that a target takes."),
    radius=(_or_null(_NUMBER), "The largest distance of a sample that is taken, inclusive."),
    search=(_or_null(_ROWS), "Distances are norm(search * lag), or Euclidean for null."),
)
_COKRIGING = _record(
    samples=(_ROWS, "The places of the second variable's data."),
    values=(_VECTOR, "Its values."),
    mean=(_or_null(_NUMBER), "Its known mean, in simple cokriging."),
    nugget=(_NUMBER, "Its nugget."),
    cross_nugget=(_NUMBER, "The nugget between the two variables at one place."),
    sills=(_VECTOR, "Its sill in each structure."),
    cross_sills=(_VECTOR, "The cross sill in each structure."),
)
_SPHERE = _record(
    radius=(_NUMBER, "In the unit of the ranges."),
    distance=({"enum": list(DISTANCES)}, "The distance that the model takes."),
)
_PROBLEM = _record(
    id=(_TEXT, "A name that keeps its problem for good."),
    why=(_TEXT, "The fault that it looks for."),
    difficulty=({"enum": list(GRADES)}, "Its grade."),
    features=(_list(_TEXT), "What it needs. Skip a problem with a word that you do not know."),
    samples=(_ROWS, "n rows of d coordinates."),
    values=(_VECTOR, "One for each sample."),
    targets=(_ROWS, "m rows of d coordinates."),
    nugget=(_NUMBER, "What the variogram gains at every lag but 0."),
    structures=(_list(_STRUCTURE), "The other terms of the variogram."),
    degree=(_or_null({"type": "integer"}), "That of the drift, or null for simple kriging."),
    mean=(_or_null(_NUMBER), "The known mean of simple kriging."),
    errors=(_or_null(_VECTOR), "The variance of each sample's error of measurement."),
    drift=(_or_null(_ROWS), "The external drifts, with a row for each sample."),
    target_drifts=(_or_null(_ROWS), "The external drifts, with a row for each target."),
    block=(_or_null(_VECTOR), "The sides of a box that is centred on each target."),
    neighbourhood=(_or_null(_NEIGHBOURHOOD), "Which samples each target takes."),
    cokriging=(_or_null(_COKRIGING), "A second variable. The first is estimated."),
    sphere=(_or_null(_SPHERE), "Points are then (longitude, latitude) in degrees."),
    **_ANSWER,
    discretisations=(
        {"type": ["object", "null"], "additionalProperties": _record(**_ANSWER)},
        "For a block, the answers under each rule, such as regular-4 or gauss-4.",
    ),
)
SCHEMA = {
    "$schema": "https://json-schema.org/draft/2020-12/schema",
    "title": "Certified kriging problems",
    **_record(
        format=({"const": FORMAT}, "The version of this format."),
        problems=(_list(_PROBLEM), "The problems."),
    ),
}
