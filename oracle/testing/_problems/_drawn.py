"""New problems from Hypothesis, within what a program claims."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from oracle.certified.internal.errors import DomainError, OracleError
from oracle.testing._problems._claim import Claim
from oracle.testing._problems._equations import equations_of, search_distances
from oracle.testing._problems._options import DISTANCES, SearchNeighbourhood, SecondVariable, Sphere
from oracle.testing._problems._outcome import KrigingOutcome, Program, outcome_of
from oracle.testing._problems._problem import GRADES, OPTIONAL_FEATURES, KrigingProblem
from oracle.testing._problems._structure import ANGLE_COUNTS, WITHOUT_SILL, Doubles, Structure
from oracle.testing._seeded import seeded, without_harvested_constants

try:
    import hypothesis
    from hypothesis import strategies as st
except ImportError as _error:
    raise ImportError(
        "drawn problems need Hypothesis: install matheron-oracle with [testing], or give examples=0"
    ) from _error

_Item = TypeVar("_Item")
_LARGEST_CONDITION = 1e7
# The parameters at which each family is admissible in space, the plainest family first.
_PARAMETERS: dict[str, Sequence[Sequence[float]]] = {
    "exponential": [],
    "spherical": [],
    "gaussian": [],
    "linear": [],
    "cubic": [],
    "matern": [(1.5, 0.5, 1, 2.5, 0.3, 0.8, 2, 3.7)],
    "stable": [(1.5, 1, 0.5, 1.9, 0.75)],
    "cauchy": [(1, 0.5, 2, 3.3)],
    "power": [(1.5, 1, 0.5, 1.8, 0.3)],
    "cardinal_sine": [],
    "circular": [],
    "hole_effect": [],
    "cosine": [],
    "ball_scheme": [(5, 3, 4, 7)],
    "j_bessel": [(1, 0.5, 1.5, 2.3)],
    "askey": [(2, 3, 2.5, 4.2)],
    "wendland": [(1, 0, 2), (4, 5, 4.5)],
    "generalised_cauchy": [(1, 0.5, 1.5, 2), (1, 0.5, 2.5)],
    "power_log": [(2,)],
    "cubic_family": [(2, 1.5, 3.25)],
    "hole_family": [(0.5, 0.25, 1)],
    "quintic_family": [(4, 0, 1.5)],
    "power_scheme": [(0.5, 1.5, 2)],
}
_MOST_DIMENSIONS = {"circular": 2, "hole_effect": 1, "cosine": 1}
_ON_SPHERE = ("exponential", "spherical", "askey")
# An exact mean over a block is quick for these.
_IN_BLOCKS = ("exponential", "spherical", "gaussian", "linear", "cubic")


class _Drawer:
    """Each choice shrinks to its first option, which is the plainest."""

    def __init__(self, draw: st.DrawFn, claim: Claim) -> None:
        self.draw, self.words = draw, claim.words

    def pick(self, choices: Sequence[_Item]) -> _Item:
        hypothesis.assume(choices)
        return choices[self.draw(st.integers(0, len(choices) - 1))]

    def uses(self, feature: str, odds: int = 3) -> bool:
        return feature in self.words and self.pick(range(odds)) == odds - 1

    def numbers(self, count: int, low: float, step: float) -> Doubles:
        return np.round([low + step * self.pick(range(99)) for _ in range(count)], 6)

    def places(self, count: int, dimension: int) -> Doubles:
        """Distinct points below 100, on a lattice or off it."""
        cells = st.tuples(*[st.integers(0, 98)] * dimension)
        lattice = np.array(self.draw(st.lists(cells, min_size=count, max_size=count, unique=True)))
        if self.pick([False, True]):
            offsets = self.numbers(lattice.size, 0, 0.007).reshape(lattice.shape)
            lattice = np.round(lattice + offsets, 3)
        return lattice.astype(np.float64)

    def structure(self, families: Sequence[str], dimension: int, is_round: bool) -> Structure:
        family = self.pick(families)
        ranges = self.numbers(1, 10, 0.9).tolist() * dimension
        angles: list[float] = []
        if dimension > 1 and not is_round and self.uses("anisotropic", 2):
            ranges[1:] = self.numbers(dimension - 1, 5, 0.7).tolist()
            if self.uses("rotated", 2):
                angles = self.numbers(ANGLE_COUNTS[dimension], 0, 3.65).tolist()
                angles[1:] = [round(x / 2.1 - 85 * bool(x), 2) for x in angles[1:]]
        sill = float(self.numbers(1, 1, 0.07)[0]) * (-1 if family == "power_log" else 1)
        parameters = [self.pick(choices) for choices in _PARAMETERS[family]]
        return Structure(
            family=family, sill=sill, parameters=parameters, ranges=ranges, angles=angles
        )

    def second_variable(self, problem: KrigingProblem) -> SecondVariable:
        dimension, count = problem.samples.shape[1], len(problem.structures)
        shared = problem.samples[: self.pick(range(len(problem.samples) + 1))]
        own = self.places(self.pick(range(4, 9)), dimension) + 0.25
        first = np.array([s.sill for s in problem.structures])
        sills = np.sign(first) * self.numbers(count, 1, 0.05)
        correlations = self.numbers(count + 1, 0.8, -0.016)
        return SecondVariable(
            samples=np.vstack([shared, own]),
            values=self.numbers(len(shared) + len(own), 0, 0.3),
            mean=self.numbers(1, 0, 0.3)[0] if problem.degree is None else None,
            nugget=2 * problem.nugget,
            cross_nugget=round(problem.nugget * correlations[0], 4),
            sills=sills,
            cross_sills=np.round(correlations[1:] * np.sqrt(first * sills), 3),
        )

    def neighbourhood(self, problem: KrigingProblem) -> SearchNeighbourhood:
        count, dimension = problem.samples.shape
        search = self.pick(
            [None, np.triu(np.full((dimension, dimension), 0.6)) + np.eye(dimension)]
        )
        limits = SearchNeighbourhood(
            nearest=self.pick([*range(count, count // 2, -1), None]),
            radius=self.pick([None, 120.5, 90.5, 70.5]),
            search=search,
        )
        # No rounding may decide which samples are taken.
        distances = search_distances(replace(problem, neighbourhood=limits))
        edges = np.sort(np.insert(distances, 0, limits.radius or -1, axis=1))
        hypothesis.assume(np.diff(edges).min() > 1e-6)
        return limits

    def problem(self) -> KrigingProblem:
        requested = self.pick([None, None, *(x for x in OPTIONAL_FEATURES if x in self.words)])
        # A neighbourhood goes with every other feature, and these two with few.
        option = requested if requested in ("sphere", "cokriging") else None
        dimensions = (2,) if option == "sphere" else (1, 2, 3)
        dimension = self.pick([d for d in dimensions if f"{d}d" in self.words])
        degrees = {0: "ordinary", None: "simple"}
        degrees |= {} if option == "sphere" else {1: "universal", 2: "universal"}
        degree = self.pick([k for k, feature in degrees.items() if feature in self.words])
        has_block = not option and dimension < 3 and self.uses("block", 8)
        families = [
            family
            for family in (
                _IN_BLOCKS if has_block else _ON_SPHERE if option == "sphere" else _PARAMETERS
            )
            if family in self.words
            and dimension <= _MOST_DIMENSIONS.get(family, 3)
            and (degree is not None or family not in WITHOUT_SILL)
            and (degree or family != "power_log")
        ]
        structures = [
            self.structure(families, dimension, is_round=option == "sphere")
            for _ in range(1 + self.uses("nested"))
        ]
        drifts = (
            self.pick([1, 2])
            if not option and degree is not None and self.uses("external_drift", 4)
            else 0
        )
        functions = 0 if degree is None else math.comb(dimension + degree, degree)
        count = functions + drifts + self.pick(range(1, 6 if has_block else 11))
        places = self.places(count + (1 if has_block else self.pick([1, 2, 3])), dimension)
        external = self.numbers(len(places) * drifts, 0, 0.1).reshape(len(places), drifts)
        if self.uses("on_sample", 4):
            places[-1], external[-1] = places[0], external[0]
        members: dict[str, Any] = {}
        if drifts:
            members |= {"drift": external[:count], "target_drifts": external[count:]}
        if not option and self.uses("errors", 4):
            members["errors"] = self.numbers(count, 0, 0.01)
        if has_block:
            members["block"] = self.numbers(dimension, 2, 0.2)
        if option == "sphere":
            places = np.round(places * [1.5, 1.2] - [40, 50], 4)
            members["sphere"] = Sphere(radius=50, distance=self.pick(DISTANCES))
        elif not option and self.uses("map_coordinates", 5):
            places += [512_000, 5_403_000, 1200][:dimension]
        problem = KrigingProblem(
            id="drawn",
            why="It was drawn at random, and shrunk.",
            difficulty=next(grade for grade in ("average", *GRADES) if grade in self.words),
            samples=places[:count],
            values=self.numbers(count, 0, self.pick([1, 0.1, -0.37])),
            targets=places[count:],
            nugget=self.numbers(1, 0.5, 0.03)[0] if self.uses("nugget", 2) else 0,
            structures=structures,
            degree=degree,
            mean=self.numbers(1, 0, 0.3)[0] if degree is None else None,
            **members,
        )
        if option == "cokriging":
            return replace(problem, cokriging=self.second_variable(problem))
        if requested == "neighbourhood":
            return replace(problem, neighbourhood=self.neighbourhood(problem))
        return problem


def _is_fair(problem: KrigingProblem, rule: str | None) -> bool:
    """Whether it has one answer, which doubles can find and every output of which is judged."""
    try:
        if any(
            not np.linalg.cond(x.matrix) < _LARGEST_CONDITION for x in equations_of(problem, rule)
        ):
            return False
        return bool(np.isfinite(problem.answer(rule).tolerance).all())
    except (OracleError, ValueError):  # A neighbourhood may be empty, or too small for the drift.
        return False


class _FailedError(Exception):
    """It tells Hypothesis to shrink."""


def drawn_outcomes(
    function: Program, claim: Claim, rule: str | None, examples: int, seed: int
) -> list[KrigingOutcome]:
    """The outcomes that pass, and then the smallest failure if there is one."""
    passes: list[KrigingOutcome] = []
    failures: list[KrigingOutcome] = []

    @st.composite
    def problems(draw: st.DrawFn) -> KrigingProblem:
        return _Drawer(draw, claim).problem()

    @seeded(seed, examples, "generate", "shrink")
    @hypothesis.given(problems())
    def search(problem: KrigingProblem) -> None:
        hypothesis.assume(claim.covers(problem) and _is_fair(problem, rule))
        outcome = outcome_of(function, problem, rule)
        if not outcome.passed:
            failures.append(outcome)
            raise _FailedError
        if not failures:
            passes.append(outcome)

    try:
        # A program that fails only now and then has failed all the same.
        with without_harvested_constants(), suppress(_FailedError, hypothesis.errors.Flaky):
            search()
    except hypothesis.errors.Unsatisfiable:
        raise DomainError(
            "no problem can be drawn with these features; claim more of them, or give examples=0"
        ) from None
    return passes + failures[-1:]
