"""A kriging problem in plain numbers, and the features that it needs of a program."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import whole_number
from oracle.models import Model, nugget, on_sphere
from oracle.testing._problems._options import SearchNeighbourhood, SecondVariable, Sphere
from oracle.testing._problems._structure import FAMILIES, Doubles, Structure, doubles

GRADES = ("lower", "average", "higher")
OPTIONAL_FEATURES = ("neighbourhood", "cokriging", "sphere")
FEATURES = (
    *("1d", "2d", "3d", "nugget", "nested", "anisotropic", "rotated"),
    *("simple", "ordinary", "universal", "external_drift", "errors", "block"),
    *("on_sample", "map_coordinates"),
    *FAMILIES,
    *OPTIONAL_FEATURES,
)
USUAL_DISCRETISATIONS = ("regular-2", "regular-3", "regular-4", "regular-5", "gauss-4")


class Outputs(NamedTuple):
    """One number for each target's estimate, and one for its variance."""

    estimate: Doubles
    variance: Doubles


class Answer(NamedTuple):
    """The nearest doubles to the truth, and the absolute tolerances, infinite where not judged."""

    expected: Outputs
    tolerance: Outputs


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class KrigingProblem:
    """What a kriging program is asked. The truth is that of these very doubles.

    `samples` has the shape (n, d), `values` (n,) and `targets` (m, d). The variogram is `nugget`
    away from the lag 0, plus the `structures`. `degree` is that of the polynomial drift, or None
    for simple kriging about `mean`. `errors` are the variances of the errors of measurement.
    `drift` and `target_drifts` hold the external drifts. `block` has the sides of a box that is
    centred on each target. A member that is not used is None.

    >>> line = Structure(family="linear", sill=1, ranges=[1])
    >>> problem = KrigingProblem(
    ...     samples=[[0], [4]], values=[0, 8], targets=[[1]], structures=[line]
    ... )
    >>> problem.features, problem.expected.estimate.tolist(), problem.expected.variance.tolist()
    (['1d', 'ordinary', 'linear'], [2.0], [1.5])
    """

    id: str = "unnamed"
    why: str = ""
    difficulty: str = "average"
    samples: Doubles
    values: Doubles
    targets: Doubles
    nugget: float = 0.0
    structures: Sequence[Structure]
    degree: int | None = 0
    mean: float | None = None
    errors: Doubles | None = None
    drift: Doubles | None = None
    target_drifts: Doubles | None = None
    block: Doubles | None = None
    neighbourhood: SearchNeighbourhood | None = None
    cokriging: SecondVariable | None = None
    sphere: Sphere | None = None

    def __post_init__(self) -> None:
        if self.difficulty not in GRADES:
            raise DomainError(
                f"difficulty must be one of {', '.join(GRADES)}, got {shown(self.difficulty)}"
            )
        read = vars(self)
        read["samples"] = doubles(self.samples, "samples", None, None)
        count, dimension = self.samples.shape
        read["values"] = doubles(self.values, "values", count)
        read["targets"] = doubles(self.targets, "targets", None, dimension)
        if not count or not len(self.targets):
            raise DomainError("samples and targets must each have at least one point, got none")
        read["nugget"] = float(doubles(self.nugget, "nugget"))
        read["structures"] = list(self.structures)
        for structure in self.structures:
            if not isinstance(structure, Structure) or len(structure.ranges) != dimension:
                raise DomainError(
                    f"structures must each be a Structure with {dimension} ranges, one for each "
                    f"coordinate, got {shown(structure)}"
                )
        if self.degree is not None:
            read["degree"] = whole_number(self.degree, "degree", 0)
        if self.degree is None or self.mean is not None:
            read["mean"] = float(doubles(self.mean or 0, "mean"))
        if self.errors is not None:
            read["errors"] = doubles(self.errors, "errors", count)
        if self.drift is not None:
            read["drift"] = doubles(self.drift, "drift", count, None)
            shape = len(self.targets), self.drift.shape[1]
            read["target_drifts"] = doubles(self.target_drifts, "target_drifts", *shape)
        if self.block is not None:
            read["block"] = sides = doubles(self.block, "block", dimension)
            if sides.min() <= 0:
                raise DomainError(f"block must have positive sides, got {sides.tolist()}")

    @cached_property
    def features(self) -> list[str]:
        """The words for what a program must be able to do."""
        places = np.vstack([self.samples, self.targets])
        offset, extent = np.abs(places).max(), np.ptp(places, axis=0).max()
        second = self.cokriging
        data = self.samples if second is None else np.vstack([self.samples, second.samples])
        needs = {
            f"{places.shape[1]}d": True,
            "nugget": self.nugget != 0 or (second is not None and second.nugget != 0),
            "nested": len(self.structures) > 1,
            "anisotropic": any(s.is_anisotropic for s in self.structures),
            "rotated": any(s.is_rotated for s in self.structures),
            "simple": self.degree is None,
            "ordinary": self.degree == 0,
            "universal": bool(self.degree),
            "external_drift": self.drift is not None,
            "on_sample": (data[:, None] == self.targets).all(axis=-1).any(),
            "map_coordinates": offset >= max(1e5, 100 * extent),
        }
        needs |= {s.family: True for s in self.structures}
        for name in ("errors", "block", *OPTIONAL_FEATURES):
            needs[name] = getattr(self, name) is not None
        return [name for name in FEATURES if needs.get(name)]

    @cached_property
    def model(self) -> Model:
        """The variogram as an oracle `Model`; in cokriging, that of the first variable."""
        return self._model_with(self.nugget, [s.sill for s in self.structures])

    def _model_with(self, discontinuity: float, sills: Sequence[float]) -> Model:
        terms = [sill * s._correlogram() for sill, s in zip(sills, self.structures, strict=True)]
        if discontinuity or not terms:
            terms.insert(0, discontinuity * nugget())
        model = sum(terms[1:], terms[0])
        if self.sphere is None:
            return model
        return on_sphere(model, self.sphere.radius, self.sphere.distance)

    @cached_property
    def _answers(self) -> dict[str | None, Answer]:
        return {}

    def answer(self, discretisation: str | None = None) -> Answer:
        """The truth and its tolerance; for a block, under a discretisation such as "gauss-4"."""
        # Certifying needs this class, and SciPy, which reading a stored problem does not.
        from oracle.testing._problems._answers import certified_answer

        rule = None if self.block is None else discretisation
        if rule not in self._answers:
            self._answers[rule] = certified_answer(self, rule)
        return self._answers[rule]

    @property
    def expected(self) -> Outputs:
        """The nearest doubles to the true estimates and variances."""
        return self.answer().expected

    @property
    def tolerance(self) -> Outputs:
        """The absolute error allowed in each output. It is infinite for one that is not judged."""
        return self.answer().tolerance

    def __str__(self) -> str:
        return self.id

    def __repr__(self) -> str:
        lines = (f"    {name}={_source(x)},\n" for name, x in _given(self).items() if name != "why")
        return f"KrigingProblem(\n{''.join(lines)})"


def _given(record: Any) -> dict[str, Any]:
    """The members that a call must name: None is the default of all but the degree."""
    members = {field.name: getattr(record, field.name) for field in fields(record)}
    return {name: x for name, x in members.items() if x is not None or name == "degree"}


def _source(member: Any) -> str:
    if is_dataclass(member):
        arguments = ", ".join(f"{name}={_source(x)}" for name, x in _given(member).items())
        return f"{type(member).__name__}({arguments})"
    if isinstance(member, list):
        return f"[{', '.join(map(_source, member))}]"
    return repr(member.tolist() if isinstance(member, np.ndarray) else member)


def size_of(problem: KrigingProblem) -> tuple[int, int, int]:
    """An order that puts first the problem that is easiest to work through."""
    return problem.samples.size + problem.targets.size, len(problem.features), len(problem.id)
