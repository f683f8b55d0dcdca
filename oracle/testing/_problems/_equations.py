"""A problem's equations in doubles, divided by the sill and with the drift centred and scaled.

They give no answer that a program is held to. They tell how far rounding moves an answer, and what
a program would return under some confusion.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from oracle import fast
from oracle.kriging.internal import monomials
from oracle.supports import box
from oracle.testing._problems._discretisation import block_points
from oracle.testing._problems._options import SecondVariable
from oracle.testing._problems._problem import KrigingProblem, Outputs
from oracle.testing._problems._structure import WITHOUT_SILL, Doubles, Structure, family_model

ROUNDING = 2.0**-53
COORDINATE_ERROR = 4 * ROUNDING
"""The relative error of a point that was scaled and rotated before any subtraction."""

SPECIAL_FUNCTION_ERROR = 2e-13
"""What a library's Bessel or beta function may be off by."""

_WITH_SPECIAL_FUNCTION = ("matern", "j_bessel", "ball_scheme")
_STEP = 1e-6
_Indices = NDArray[np.intp]
_unit_model = lru_cache(maxsize=256)(family_model)


class Equations(NamedTuple):
    """`matrix` times the weights and multipliers is `right`, with a column for each of `targets`.

    The first `len(units)` rows are the samples', and `units` are the roots of their sills. Each
    `blur` bounds the change in each entry from errors in coordinates and special functions.
    """

    targets: _Indices
    matrix: Doubles
    right: Doubles
    own: Doubles
    data: Doubles
    mean: float
    units: Doubles
    sill: float
    matrix_blur: Doubles
    right_blur: Doubles
    own_blur: Doubles

    def outputs(self, solution: NDArray[np.floating[Any]]) -> Outputs:
        variance = self.sill * (self.own - (solution * self.right).sum(axis=0))
        return Outputs(self.mean + self.data @ solution, variance)


def _lengths(vectors: Doubles) -> Doubles:
    return np.asarray(np.linalg.norm(vectors, axis=-1))


def _distances(
    problem: KrigingProblem, structure: Structure, first: Doubles, second: Doubles
) -> tuple[Doubles, Doubles]:
    """The family's argument between each two points, and how far rounding may move it."""
    lags, shortest = first[:, None] - second, min(structure.ranges)
    if problem.sphere is None:
        spread = _lengths(first)[:, None] + _lengths(second)
        return _lengths(lags @ structure.matrix.T), COORDINATE_ERROR * spread / shortest
    squares = np.sin(np.radians(lags) / 2) ** 2
    parallels = np.outer(np.cos(np.radians(first[:, 1])), np.cos(np.radians(second[:, 1])))
    half = np.sqrt(np.minimum(squares[..., 1] + parallels * squares[..., 0], 1))
    angle = 2 * {"chord": half, "great_circle": np.arcsin(half)}[problem.sphere.distance]
    radius = problem.sphere.radius / shortest
    return radius * angle, np.full_like(angle, COORDINATE_ERROR * 4 * np.pi * radius)


def _correlation(
    problem: KrigingProblem, structure: Structure, first: Doubles, second: Doubles
) -> tuple[Doubles, Doubles]:
    """1 - γ, or -γ for a family with no sill, and its blur."""
    distance, shift = _distances(problem, structure, first, second)
    model = _unit_model(structure.family, tuple(structure.parameters))
    arguments = np.stack([distance, distance * (1 + _STEP), shift])
    gamma, further, at_shift = fast.variogram(model, arguments)
    is_apart = distance > 0
    blur = np.abs(further - gamma) * shift / (_STEP * np.where(is_apart, distance, 1))
    if first is not second and (structure.is_rotated or problem.sphere):
        # A target on a sample may be rotated by other instructions, and land beside it.
        blur = np.where(is_apart, blur, np.abs(at_shift))
    if structure.family in _WITH_SPECIAL_FUNCTION:
        blur += SPECIAL_FUNCTION_ERROR * is_apart
    return (structure.family not in WITHOUT_SILL) - gamma, blur


def _coefficients(problem: KrigingProblem) -> Doubles:
    """The matrices of the nugget and of each structure, with a row for each variable."""
    first = np.array([problem.nugget, *(s.sill for s in problem.structures)])
    if (second := problem.cokriging) is None:
        return first.reshape(-1, 1, 1)
    cross = [second.cross_nugget, *second.cross_sills]
    return np.array([[first, cross], [cross, [second.nugget, *second.sills]]]).transpose(2, 0, 1)


def _kernel(problem: KrigingProblem, sills: Doubles, first: Doubles, second: Doubles) -> Doubles:
    """The structures' covariance between each two points, its blur, and the size of its terms."""
    found = np.zeros((3, len(first), len(second)))
    for sill, structure in zip(sills, problem.structures, strict=True):
        correlation, blur = _correlation(problem, structure, first, second)
        size = np.abs(correlation) if structure.family in WITHOUT_SILL else np.ones_like(blur)
        found += [sill * correlation, np.abs(sill) * blur, np.abs(sill) * size]
    return found


def _nodes(problem: KrigingProblem, rule: str | None) -> tuple[Doubles, Doubles]:
    """The offsets from a target and their weights. An exact block gets a rough rule."""
    dimension = problem.samples.shape[1]
    if problem.block is None:
        return np.zeros((1, dimension)), np.ones(1)
    offsets, weights = _unit_block(rule or "gauss-4", dimension)
    return offsets * problem.block, weights


@cache
def _unit_block(rule: str, dimension: int) -> tuple[Doubles, Doubles]:
    nodes = block_points(box([-0.5] * dimension, [0.5] * dimension), rule)
    offsets = [list(map(float, place)) for place in nodes.coordinates]
    return np.array(offsets), np.array(list(map(float, nodes.weights)))


def search_distances(problem: KrigingProblem) -> Doubles:
    """The distance that a neighbourhood goes by, with a row for each target."""
    lags = problem.targets[:, None] - problem.samples
    search = problem.neighbourhood.search if problem.neighbourhood else None
    return _lengths(lags if search is None else lags @ search.T)


def _groups(problem: KrigingProblem, count: int) -> Iterator[tuple[_Indices, _Indices]]:
    """The samples of each system, and the targets that share it."""
    if (limits := problem.neighbourhood) is None:
        yield np.arange(count), np.arange(len(problem.targets))
        return
    for target, distances in enumerate(search_distances(problem)):
        taken = np.argsort(distances, kind="stable")[: limits.nearest]
        yield taken[distances[taken] <= (limits.radius or np.inf)], np.array([target])


def _standardised(at_samples: Doubles, elsewhere: Doubles) -> tuple[Doubles, Doubles, float]:
    """Both in a frame where the samples span -1 to 1, and how far that is from their own."""
    low, high = at_samples.min(axis=0), at_samples.max(axis=0)
    centre, half = (low + high) / 2, np.where(high > low, (high - low) / 2, 1)
    remoteness = float((np.maximum(np.abs(low), np.abs(high)).max() / half).max())
    return (at_samples - centre) / half, (elsewhere - centre) / half, remoteness


def _drift(
    problem: KrigingProblem, places: Doubles, rows: _Indices, targets: _Indices, rule: str | None
) -> tuple[Doubles, Doubles]:
    """The drift functions, with a row for each sample and then each target, and their blur."""
    offsets, weights = _nodes(problem, rule)
    samples, nodes, remoteness = _standardised(places, problem.targets[targets, None] + offsets)
    # Near the origin a program may take the monomials as they come. On a map it must centre them.
    most_power = 1 if "map_coordinates" in problem.features else np.inf
    columns, errors = [], []
    for powers in monomials(places.shape[1], problem.degree):
        order = sum(powers)
        at_targets = (nodes**powers).prod(axis=-1) @ weights
        columns.append(np.concatenate([(samples**powers).prod(axis=-1), at_targets]))
        errors.append(order * remoteness ** min(order, most_power))
    if problem.drift is not None and problem.target_drifts is not None:
        for known, wanted in zip(problem.drift.T, problem.target_drifts.T, strict=True):
            *parts, remoteness = _standardised(known[rows], wanted[targets])
            columns.append(np.concatenate(parts))
            errors.append(remoteness)
    functions = np.reshape(columns, (len(columns), len(places) + len(targets))).T
    return functions, COORDINATE_ERROR * np.array(errors) * np.maximum(np.abs(functions), 1)


def _bordered(kernel: Doubles, border: Doubles) -> Doubles:
    return np.block([[kernel, border], [border.T, np.zeros((border.shape[1],) * 2)]])


def _data(problem: KrigingProblem) -> tuple[Doubles, Doubles, _Indices]:
    """The places of all the data, their values less any known mean, and their variables."""
    parts: list[KrigingProblem | SecondVariable] = [problem]
    parts += [problem.cokriging] if problem.cokriging else []
    return (
        np.vstack([part.samples for part in parts]),
        np.concatenate([part.values - (part.mean or 0) for part in parts]),
        np.concatenate([np.full(len(part.values), k) for k, part in enumerate(parts)]),
    )


def equations_of(problem: KrigingProblem, rule: str | None) -> list[Equations]:
    """One system for all the targets, or with a neighbourhood one for each."""
    places, values, variables = _data(problem)
    count, coefficients = len(places), _coefficients(problem)
    between = coefficients[:, variables[:, None], variables]
    with_target = coefficients[:, variables[:, None], 0]
    offsets, weights = _nodes(problem, rule)
    nodes = (problem.targets[:, None] + offsets).reshape(-1, places.shape[1])

    kernel, blur, size = _kernel(problem, between[1:], places, places)
    at_nodes = _kernel(problem, with_target[1:], places, nodes)
    right, right_blur, right_size = at_nodes.reshape(3, count, -1, len(weights)) @ weights
    block = offsets + problem.targets[0]
    own, own_blur, _ = _kernel(problem, coefficients[1:, 0, 0], block, block) @ weights @ weights
    kernel += between[0] * (places[:, None] == places).all(axis=-1)
    errors = np.zeros(count)
    if problem.errors is not None:
        errors[variables == 0] = problem.errors
    kernel += np.diag(errors)
    if problem.block is None:
        right += with_target[0] * (places[:, None] == nodes).all(axis=-1)
        own += problem.nugget

    sills = np.empty(coefficients.shape[1])
    for k in range(len(sills)):
        mine = variables == k
        largest = max(size[mine][:, mine].max(), right_size[mine].max() if k == 0 else 0)
        sills[k] = largest + abs(coefficients[0, k, k]) + errors.max() or 1.0
    units = np.sqrt(sills[variables])
    unit = np.sqrt(sills[0])

    systems = []
    for rows, targets in _groups(problem, count):
        functions = np.array(_drift(problem, places[rows], rows, targets, rule))
        owners = np.concatenate([variables[rows], np.zeros(len(targets))])[:, None]
        drift, drift_blur = np.concatenate(
            [functions * (owners == k) for k in range(len(sills))], axis=-1
        )
        square, side, n = np.ix_(rows, rows), np.ix_(rows, targets), len(rows)
        scale, side_scale = np.outer(units, units)[square], unit * units[rows, None]
        systems.append(
            Equations(
                targets=targets,
                matrix=_bordered(kernel[square] / scale, drift[:n]),
                right=np.vstack([right[side] / side_scale, drift[n:].T]),
                own=np.full(len(targets), own / sills[0]),
                data=np.concatenate([(values * unit / units)[rows], np.zeros(drift.shape[1])]),
                mean=problem.mean or 0.0,
                units=units[rows],
                sill=float(sills[0]),
                matrix_blur=_bordered(blur[square] / scale, drift_blur[:n]),
                right_blur=np.vstack([right_blur[side] / side_scale, drift_blur[n:].T]),
                own_blur=np.full(len(targets), own_blur / sills[0]),
            )
        )
    return systems


def gathered(parts: Sequence[Outputs]) -> Outputs:
    """The outputs of a problem's systems, which come in the order of their targets."""
    return Outputs(*np.hstack([np.array(part) for part in parts]))
