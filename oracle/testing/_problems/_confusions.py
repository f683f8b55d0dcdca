"""The usual confusions, each with the numbers that a program would return under it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from oracle.testing._problems._equations import Equations
from oracle.testing._problems._options import Sphere
from oracle.testing._problems._problem import KrigingProblem, Outputs
from oracle.testing._problems._structure import Doubles, Structure

_Change = Callable[[KrigingProblem], KrigingProblem]


def solved(system: Equations) -> Outputs:
    return system.outputs(np.linalg.solve(system.matrix, system.right))


@dataclass(frozen=True)
class Confusion:
    """The program reads another `problem`, or has another way to `solve` it.

    It bears only on the problems that have the feature `needs`. Its variance gains so many
    `nuggets`.
    """

    name: str
    sentence: str
    needs: str | None = None
    problem: _Change = lambda problem: problem
    solve: Callable[[Equations], Outputs] = solved
    nuggets: int = 0


def _without(**members: Any) -> _Change:
    return lambda problem: replace(problem, **members)


def _each_structure(change: Callable[[Structure], dict[str, Any]]) -> _Change:
    def changed(problem: KrigingProblem) -> KrigingProblem:
        structures = [replace(s, **change(s)) for s in problem.structures]
        is_same = structures == problem.structures
        return problem if is_same else replace(problem, structures=structures)

    return changed


def _stretched(factors: dict[str, float]) -> _Change:
    return _each_structure(lambda s: {"ranges": [x * factors.get(s.family, 1) for x in s.ranges]})


def _ranges(families: Sequence[str]) -> Iterator[Confusion]:
    root = math.sqrt(3)
    factors = {"3 times": 3, "1/3 of": 1 / 3, "√3 times": root, "1/√3 of": 1 / root}
    for text, factor in factors.items():
        for family in families:
            sentence = f"the range of the {family} model is {text} ours"
            yield Confusion("range", sentence, family, _stretched({family: factor}))
        sentence = f"every range is {text} ours"
        yield Confusion("range", sentence, None, _stretched(dict.fromkeys(families, factor)))
    for text, factor in {
        "2/√π times": 2 / math.sqrt(math.pi),
        "4/7 of": 4 / 7,
        "half": 0.5,
    }.items():
        sentence = f"the range of the gaussian model is {text} ours"
        yield Confusion("range", sentence, "gaussian", _stretched({"gaussian": factor}))
    for multiple in (1, 2):

        def shrunk(s: Structure, k: int = multiple) -> dict[str, Any]:
            factor = math.sqrt(k * s.parameters[0]) if s.family == "matern" else 1
            return {"ranges": [x / factor for x in s.ranges]}

        sentence = f"the range of the matern model is ours over √({multiple}·smoothness)"
        yield Confusion("range", sentence.replace("1·", ""), "matern", _each_structure(shrunk))
    yield Confusion(
        "range",
        "the range is taken for the practical one: the exponential's is 1/3 of ours, and the "
        "gaussian's 1/√3 of ours",
        problem=_stretched({"exponential": 1 / 3, "gaussian": 1 / root}),
    )


def _sills_moved(problem: KrigingProblem, sign: int, count: int | None) -> KrigingProblem:
    moved = [replace(s, sill=s.sill + sign * problem.nugget) for s in problem.structures[:count]]
    return replace(problem, structures=[*moved, *problem.structures[len(moved) :]])


def _nugget_as_error(problem: KrigingProblem) -> KrigingProblem:
    errors = np.zeros(len(problem.values)) if problem.errors is None else problem.errors
    return replace(problem, nugget=0, errors=errors + problem.nugget)


def _with_variance(
    change: Callable[[Equations, Doubles], Doubles],
) -> Callable[[Equations], Outputs]:
    def solve(system: Equations) -> Outputs:
        estimate, variance = solved(system)
        return Outputs(estimate, change(system, variance))

    return solve


def _nuggets() -> Iterator[Confusion]:
    for count in (1, None):
        for sign, sentence in (
            (-1, "the sill is taken to include the nugget, which ours does not"),
            (1, "the nugget is added to the sill, and so counts twice"),
        ):
            yield Confusion(
                "sill", sentence, "nugget", partial(_sills_moved, sign=sign, count=count)
            )
    smooths = "the nugget smooths: it is filtered like an error of measurement"
    yield Confusion("smoothing_nugget", smooths, "nugget", _nugget_as_error)
    sentence = f"{smooths}, so a target on a sample does not get that sample's value"
    yield Confusion("smoothing_nugget", sentence, "nugget", _nugget_as_error, nuggets=1)
    sentence = "the variance is taken from a sill without the nugget"
    yield Confusion("sill", sentence, "nugget", nuggets=-1)
    yield Confusion("nugget", "the nugget is ignored", "nugget", _without(nugget=0))
    sentence = "γ(0) is the nugget, and should be 0"
    yield Confusion("nugget", sentence, "nugget", _without(nugget=0), nuggets=1)


def _angles() -> Iterator[Confusion]:
    def azimuth(change: Callable[[float], float]) -> Callable[[Sequence[float]], list[float]]:
        return lambda angles: [*map(change, angles[:1]), *angles[1:]]

    def signs(*factors: int) -> Callable[[Sequence[float]], list[float]]:
        return lambda angles: [x * k for x, k in zip(angles, factors, strict=False)]

    wanted = "and should run clockwise from north"
    changes = {
        f"the sense of the azimuth is reversed: it runs anticlockwise, {wanted}": signs(-1, 1, 1),
        "the sense of every angle is reversed": signs(-1, -1, -1),
        "the sense of the dip is reversed: a positive one should point up": signs(1, -1, 1),
        "the sense of the third angle is reversed": signs(1, 1, -1),
        "the senses of the dip and the third angle are reversed": signs(1, -1, -1),
        f"the angle runs anticlockwise from east, {wanted}": azimuth(lambda x: 90 - x),
        f"the angle runs clockwise from east, {wanted}": azimuth(lambda x: 90 + x),
        "the angles are taken for radians": lambda angles: list(map(math.degrees, angles)),
        "the angles are ignored": signs(0, 0, 0),
        "the ranges are taken along x and y, as when the matrix is transposed": lambda x: [
            90,
            0,
            0,
        ][: len(x)],
    }
    for sentence, change in changes.items():
        turned = _each_structure(lambda s, change=change: {"angles": change(s.angles)})  # type: ignore[misc]
        yield Confusion("angle", sentence, "anisotropic", turned)
    first = _each_structure(lambda s: {"ranges": [s.ranges[0]] * len(s.ranges)})
    yield Confusion("ignored", "the anisotropy is ignored", "anisotropic", first)


def _multipliers_term(system: Equations) -> Doubles:
    border = slice(len(system.units), None)
    products = np.linalg.solve(system.matrix, system.right) * system.right
    return np.asarray(system.sill * products[border].sum(axis=0))


def _variances() -> Iterator[Confusion]:
    changes: list[tuple[str, str, Callable[[Equations, Doubles], Doubles]]] = [
        (
            "multiplier",
            "the Lagrange multiplier enters the variance with the wrong sign",
            lambda system, x: x + 2 * _multipliers_term(system),
        ),
        (
            "multiplier",
            "the Lagrange multiplier is left out of the variance",
            lambda system, x: x + _multipliers_term(system),
        ),
        ("variance", "the variance is doubled: γ is taken for half of itself", lambda _, x: 2 * x),
        ("variance", "the variance has the wrong sign", lambda _, x: -x),
    ]
    for name, sentence, change in changes:
        yield Confusion(name, sentence, solve=_with_variance(change))


def _single(numbers: Doubles) -> Doubles:
    return numbers.astype(np.float32).astype(np.float64)


def _single_coordinates(problem: KrigingProblem) -> KrigingProblem:
    return replace(problem, samples=_single(problem.samples), targets=_single(problem.targets))


def _other_limits(**members: Any) -> _Change:
    return lambda p: replace(
        p, neighbourhood=p.neighbourhood and replace(p.neighbourhood, **members)
    )


def _other_distance(problem: KrigingProblem) -> KrigingProblem:
    assert problem.sphere is not None
    other = {"chord": "great_circle", "great_circle": "chord"}[problem.sphere.distance]
    return replace(problem, sphere=Sphere(radius=problem.sphere.radius, distance=other))


def _flat_earth(problem: KrigingProblem) -> KrigingProblem:
    assert problem.sphere is not None
    degree = math.radians(problem.sphere.radius)
    places = {"samples": degree * problem.samples, "targets": degree * problem.targets}
    return replace(problem, sphere=None, **places)  # type: ignore[arg-type]


def _options() -> Iterator[Confusion]:
    ignored: list[tuple[str, str, _Change]] = [
        ("the mean is ignored, and taken for 0", "simple", _without(mean=0)),
        ("the mean is ignored: it is ordinary kriging", "simple", _without(degree=0, mean=None)),
        ("the degree is ignored: it is ordinary kriging", "universal", _without(degree=0)),
        ("the external drift is ignored", "external_drift", _without(drift=None)),
        ("the errors of measurement are ignored", "errors", _without(errors=None)),
        ("the block is ignored: its centre is kriged", "block", _without(block=None)),
        (
            "only the first structure is used",
            "nested",
            lambda p: replace(p, structures=p.structures[:1]),
        ),
        ("the neighbourhood is ignored", "neighbourhood", _without(neighbourhood=None)),
        ("the search radius is ignored", "neighbourhood", _other_limits(radius=None)),
        ("the number of nearest samples is ignored", "neighbourhood", _other_limits(nearest=None)),
        ("the search matrix is ignored", "neighbourhood", _other_limits(search=None)),
        ("the second variable is ignored", "cokriging", _without(cokriging=None)),
        ("the sphere is ignored, and ranges are taken in degrees", "sphere", _without(sphere=None)),
        (
            "the sphere is ignored: longitude and latitude are taken for a plane",
            "sphere",
            _flat_earth,
        ),
    ]
    for sentence, feature, change in ignored:
        yield Confusion("ignored", sentence, feature, change)
    yield Confusion(
        "errors",
        "the errors are taken for standard deviations, and are variances",
        "errors",
        lambda p: replace(p, errors=p.errors if p.errors is None else p.errors**2),
    )
    yield Confusion(
        "distance", "the chord and the great circle are confused", "sphere", _other_distance
    )
    yield Confusion(
        "distance",
        "the points are read as (latitude, longitude)",
        "sphere",
        lambda p: replace(p, samples=p.samples[:, ::-1], targets=p.targets[:, ::-1]),
    )
    sentence = "the coordinates are rounded to single precision"
    yield Confusion("single_precision", sentence, None, _single_coordinates)


def usual_confusions(families: Sequence[str]) -> list[Confusion]:
    return [*_ranges(families), *_nuggets(), *_angles(), *_variances(), *_options()]


def jitter(size: float, *, relative: bool, whole: bool) -> Confusion:
    """An addition to the covariances' diagonal, or with `whole` to that of the border too."""

    def solve(system: Equations) -> Outputs:
        count = len(system.units)
        on_samples = np.full(count, size) if relative else size / system.units**2
        on_border = np.full(len(system.matrix) - count, whole * size * system.sill)
        diagonal = np.diag(np.concatenate([on_samples, on_border]))
        return solved(system._replace(matrix=system.matrix + diagonal))

    amount = f"{abs(size):.3g}{' times the sill' if relative else ''}"
    matrix = "covariances" if size > 0 else "variograms"
    sentence = f"a jitter of {amount} is added to the diagonal of the matrix of {matrix}"
    return Confusion("jitter", sentence, solve=solve)
