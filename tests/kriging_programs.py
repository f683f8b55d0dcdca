"""Right kriging programs, each written in its own way. None of them uses the package."""

import itertools
import math

import numpy as np
from scipy import linalg, special
from scipy.spatial.distance import cdist

UNBOUNDED = ["linear", "power", "power_log"]
OPTIONS = ["neighbourhood", "cokriging", "sphere"]


def inside(formula):
    return lambda x, *parameters: np.where(x < 1, formula(np.minimum(x, 1), *parameters), 0)


def away_from_origin(formula, at_origin=1):
    return lambda x, *p: np.where(x > 0, formula(np.where(x > 0, x, 1), *p), at_origin)


def wendland(x, smoothness, exponent):
    m = exponent + smoothness
    return (1 - x) ** m * [1, 1 + m * x, 1 + m * x + (m * m - 1) * x * x / 3][int(smoothness)]


def power_scheme(x, b):
    return 1 - x**b - 1.5 * b * (x - x**b) / (b - 1) + 0.5 * b * (x**3 - x**b) / (b - 3)


def hole_family(x, weight):
    g7 = 1 - 6 * x + 35 / 3 * x**2 - 8 * x**3 + 4 / 3 * x**5
    return (1 - weight) * (1 - 1.5 * x + 0.5 * x**3) + weight * g7


# 1 - γ, or -γ where there is no sill.
CORRELATIONS = {
    "askey": inside(lambda x, exponent: (1 - x) ** exponent),
    "ball_scheme": inside(lambda x, mu: 1 - special.betainc(0.5, (mu + 1) / 2, x * x)),
    "cardinal_sine": away_from_origin(lambda x: np.sin(x) / x),
    "cauchy": lambda x, decay: (1 + x * x) ** -decay,
    "circular": inside(lambda x: 2 / np.pi * (np.arccos(x) - x * np.sqrt(1 - x * x))),
    "cosine": np.cos,
    "cubic": inside(lambda x: 1 - 7 * x**2 + 8.75 * x**3 - 3.5 * x**5 + 0.75 * x**7),
    "cubic_family": inside(lambda x, slope: (1 - x) ** 2 * (1 + (2 - slope) * x)),
    "exponential": lambda x: np.exp(-x),
    "gaussian": lambda x: np.exp(-x * x),
    "generalised_cauchy": lambda x, exponent, decay: (1 + x**exponent) ** -decay,
    "hole_effect": lambda x: (1 - x) * np.exp(-x),
    "hole_family": inside(hole_family),
    "j_bessel": away_from_origin(
        lambda x, nu: special.gamma(nu + 1) * (2 / x) ** nu * special.jv(nu, x)
    ),
    "linear": lambda x: -x,
    "matern": away_from_origin(
        lambda x, nu: 2 ** (1 - nu) / special.gamma(nu) * x**nu * special.kv(nu, x)
    ),
    "power": lambda x, exponent: -(x**exponent),
    "power_log": away_from_origin(lambda x, exponent: -(x**exponent) * np.log(x), 0),
    "power_scheme": inside(power_scheme),
    "quintic_family": inside(lambda x, k: (1 - x) ** 4 * (1 + k * x)),
    "spherical": inside(lambda x: 1 - 1.5 * x + 0.5 * x**3),
    "stable": lambda x, exponent: np.exp(-(x**exponent)),
    "wendland": inside(wendland),
}


def exponents(dimension, degree):
    if degree is None:
        return []
    candidates = itertools.product(range(degree + 1), repeat=dimension)
    return sorted((powers for powers in candidates if sum(powers) <= degree), key=sum)


class Textbook:
    """Covariances from `matrix`, and LU, a target at a time. Blocks take 4 even points an axis.

    Each step is a method, so that a fault can be planted in one of them.
    """

    def __init__(self, **steps):
        vars(self).update(steps)

    def read(self, problem):
        return problem

    def correlation(self, structure, x):
        return CORRELATIONS[structure.family](x, *structure.parameters)

    def distances(self, structure, first, second):
        return np.linalg.norm((first[:, None] - second) @ structure.matrix.T, axis=-1)

    def arcs(self, sphere, first, second):
        def on_unit_sphere(points):
            east, north = np.radians(points.T)
            return np.c_[np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]

        u, v = on_unit_sphere(first)[:, None], on_unit_sphere(second)
        chord = np.linalg.norm(u - v, axis=-1)
        if sphere.distance == "chord":
            return sphere.radius * chord
        return sphere.radius * 2 * np.arctan2(chord, np.linalg.norm(u + v, axis=-1))

    def coincide(self, first, second):
        return (first[:, None] == second).all(axis=-1)

    def covariance(self, p, sills, nugget, first, second):
        total = nugget * self.coincide(first, second)
        for sill, s in zip(sills, p.structures, strict=True):
            if p.sphere:
                x = self.arcs(p.sphere, first, second) / s.ranges[0]
            else:
                x = self.distances(s, first, second)
            total = total + sill * self.correlation(s, x)
        return total

    def block_points(self, block):
        return (
            np.array(list(itertools.product([-3 / 8, -1 / 8, 1 / 8, 3 / 8], repeat=len(block))))
            * block
        )

    def block_nugget(self, nugget):
        return 0

    def frame(self, samples):
        return samples.mean(axis=0), np.ptp(samples, axis=0).max() or 1

    def monomials(self, points, degree):
        columns = [(points**e).prod(axis=1) for e in exponents(points.shape[1], degree)]
        return np.reshape(columns, (-1, len(points))).T

    def target_monomials(self, points, degree):
        return self.monomials(points, degree).mean(axis=0)

    def neighbours(self, limits, lags):
        distances = np.linalg.norm(
            lags if limits.search is None else lags @ limits.search.T, axis=1
        )
        order = np.argsort(distances)[: limits.nearest]
        return order if limits.radius is None else order[distances[order] <= limits.radius]

    def borders(self, first, second):
        return linalg.block_diag(first, second)

    def cross_nugget(self, second):
        return second.cross_nugget

    def regularised(self, covariances):
        return covariances

    def solve(self, matrix, right):
        return np.linalg.solve(matrix, right)

    def variance(self, own, of_weights, of_multipliers):
        return own - of_weights - of_multipliers

    def finish(self, problem, estimates, variances):
        return estimates, variances

    def at_target(self, p, k):
        taken = np.arange(len(p.samples))
        if p.neighbourhood:
            taken = self.neighbours(p.neighbourhood, p.samples - p.targets[k])
        samples, sills = p.samples[taken], [s.sill for s in p.structures]
        nodes = p.targets[[k]] + (0 if p.block is None else self.block_points(p.block))
        nugget = p.nugget if p.block is None else self.block_nugget(p.nugget)
        left = self.covariance(p, sills, p.nugget, samples, samples)
        if p.errors is not None:
            left += np.diag(p.errors[taken])
        right = self.covariance(p, sills, nugget, samples, nodes).mean(axis=1)
        centre, size = self.frame(samples)
        border = self.monomials((samples - centre) / size, p.degree)
        wanted = self.target_monomials((nodes - centre) / size, p.degree)
        if p.drift is not None:
            level, spread = self.frame(p.drift[taken])
            border = np.c_[border, (p.drift[taken] - level) / spread]
            wanted = np.r_[wanted, (p.target_drifts[k] - level) / spread]
        data = p.values[taken] - (p.mean or 0)
        if second := p.cokriging:
            cross = second.cross_sills, self.cross_nugget(second)
            between = self.covariance(p, *cross, samples, second.samples)
            among = self.covariance(p, second.sills, second.nugget, second.samples, second.samples)
            left = np.block([[left, between], [between.T, among]])
            right = np.r_[right, self.covariance(p, *cross, second.samples, nodes)[:, 0]]
            border = self.borders(
                border, self.monomials((second.samples - centre) / size, p.degree)
            )
            wanted = np.r_[wanted, np.zeros(border.shape[1] - len(wanted))]
            data = np.r_[data, second.values - (second.mean or 0)]
        corner = np.zeros((len(wanted), len(wanted)))
        matrix = np.block([[self.regularised(left), border], [border.T, corner]])
        weights, multipliers = np.split(self.solve(matrix, np.r_[right, wanted]), [len(data)])
        own = self.covariance(p, sills, nugget, nodes, nodes).mean()
        return (p.mean or 0) + weights @ data, self.variance(
            own, weights @ right, multipliers @ wanted
        )

    def __call__(self, problem):
        p = self.read(problem)
        return self.finish(p, *np.array([self.at_target(p, k) for k in range(len(p.targets))]).T)


def rotated_coordinates(structure, points):
    """The points in the structure's own frame, from its angles, one turn after another."""
    turned = points.copy()
    azimuth, dip, roll = np.radians([*structure.angles, 0, 0, 0][:3])
    turns = [(0, 1, np.pi / 2 - azimuth), (0, 2, dip), (1, 2, roll)]
    for i, j, angle in turns[: len(structure.angles)]:
        x, y = turned[:, i].copy(), turned[:, j].copy()
        turned[:, i] = np.cos(angle) * x + np.sin(angle) * y
        turned[:, j] = np.cos(angle) * y - np.sin(angle) * x
    return turned / structure.ranges


def drift_columns(p, points, external):
    low, width = p.samples.min(axis=0), np.maximum(np.ptp(p.samples, axis=0), 1e-300)
    powers = exponents(points.shape[1], p.degree)
    columns = [
        np.prod((2 * (points - low) / width - 1) ** e if any(e) else 1 + 0 * points, 1)
        for e in powers
    ]
    if external is not None:
        columns += list(((external - p.drift.mean(axis=0)) / p.drift.std(axis=0)).T)
    return np.reshape(columns, (-1, len(points))).T


def variograms_and_qr(p, gauss_points=4):
    """It rotates the points before it subtracts them. Blocks take Gauss's points."""

    def gamma(first, second):
        total = 0
        for s in p.structures:
            x = cdist(rotated_coordinates(s, first), rotated_coordinates(s, second))
            total += s.sill * (
                (s.family not in UNBOUNDED) - CORRELATIONS[s.family](x, *s.parameters)
            )
        return total

    (n, d), m = p.samples.shape, len(p.targets)
    offsets, weights = np.zeros((1, d)), np.ones(1)
    apart, own = cdist(p.samples, p.targets) > 0, 0
    if p.block is not None:
        roots, shares = np.polynomial.legendre.leggauss(gauss_points)
        offsets = np.array(list(itertools.product(roots / 2, repeat=d))) * p.block
        weights = np.prod(list(itertools.product(shares / 2, repeat=d)), axis=1)
        apart, own = True, p.nugget + weights @ gamma(offsets, offsets) @ weights
    left = gamma(p.samples, p.samples) + p.nugget * (1 - np.eye(n))
    left -= np.diag(np.zeros(n) if p.errors is None else p.errors)
    right = sum(w * gamma(p.samples, p.targets + h) for h, w in zip(offsets, weights, strict=True))
    right += p.nugget * apart
    unit = max(np.abs(left).max(), np.abs(right).max()) or 1
    border = drift_columns(p, p.samples, p.drift)
    wanted = sum(
        w * drift_columns(p, p.targets + h, p.target_drifts)
        for h, w in zip(offsets, weights, strict=True)
    )
    matrix = np.zeros((n + border.shape[1],) * 2)
    matrix[:n, :n], matrix[:n, n:], matrix[n:, :n] = left / unit, border, border.T
    sides = np.vstack([right / unit, wanted.T]).reshape(-1, m)
    q, r = np.linalg.qr(matrix)
    solution = linalg.solve_triangular(r, q.T @ sides)
    return p.values @ solution[:n], unit * (solution * sides).sum(axis=0) - own


def gaussian_process(p):
    """Cholesky's factor whitens the data, and the drift is fitted by least squares."""

    def kernel(first, second):
        total = p.nugget * (cdist(first, second, "chebyshev") == 0)
        for s in p.structures:
            x = cdist((first - p.samples[0]) @ s.matrix.T, (second - p.samples[0]) @ s.matrix.T)
            total = total + s.sill * CORRELATIONS[s.family](x, *s.parameters)
        return total

    noise = np.diag(np.zeros(len(p.samples)) if p.errors is None else p.errors)
    factor = np.linalg.cholesky(kernel(p.samples, p.samples) + noise)
    data, links = (
        linalg.solve_triangular(factor, x, lower=True)
        for x in (p.values - (p.mean or 0), kernel(p.samples, p.targets))
    )
    estimates = (p.mean or 0) + data @ links
    variances = p.nugget + sum(s.sill for s in p.structures) - (links**2).sum(axis=0)
    if p.degree is None:
        return estimates, variances
    design = linalg.solve_triangular(factor, drift_columns(p, p.samples, p.drift), lower=True)
    q, r = np.linalg.qr(design)
    unmet = drift_columns(p, p.targets, p.target_drifts).T - design.T @ links
    excess = linalg.solve_triangular(r, unmet, trans="T")
    return estimates + (data @ q) @ excess, variances + (excess**2).sum(axis=0)


def eliminated(rows, size):
    """Gauss's elimination in place, with complete pivoting. It gives each side's solution."""
    order = list(range(size))
    for k in range(size):
        _, i, j = max((abs(rows[i][j]), i, j) for i in range(k, size) for j in range(k, size))
        rows[k], rows[i], order[k], order[j] = rows[i], rows[k], order[j], order[k]
        for row in rows:
            row[k], row[j] = row[j], row[k]
        for row in rows[k + 1 :]:
            ratio = row[k] / rows[k][k]
            row[k:] = [x - ratio * y for x, y in zip(row[k:], rows[k][k:], strict=True)]
    for side in range(size, len(rows[0])):
        found = [0.0] * size
        for k in reversed(range(size)):
            known = math.fsum(rows[k][j] * found[j] for j in range(k + 1, size))
            found[k] = (rows[k][side] - known) / rows[k][k]
        yield [x for _, x in sorted(zip(order, found, strict=True))]


def dual_in_lists(p):
    """The dual form, in plain lists, with no scaling of the system."""

    def kernel(x, y):
        total = p.nugget if x == y else 0.0
        for s in p.structures:
            lag = [a - b for a, b in zip(x, y, strict=True)]
            r = math.hypot(*(sum(map(float.__mul__, row, lag)) for row in s.matrix.tolist()))
            total += s.sill * float(CORRELATIONS[s.family](r, *s.parameters))
        return total

    samples, targets = p.samples.tolist(), p.targets.tolist()
    border = drift_columns(p, p.samples, p.drift)
    wanted = drift_columns(p, p.targets, p.target_drifts).tolist()
    zeros = [0.0] * border.shape[1]
    rows = [
        [kernel(x, y) for y in samples] + f for x, f in zip(samples, border.tolist(), strict=True)
    ]
    for i, error in enumerate([] if p.errors is None else p.errors.tolist()):
        rows[i][i] += error
    rows += [column + zeros for column in border.T.tolist()]
    sides = [[kernel(x, t) for x in samples] + f for t, f in zip(targets, wanted, strict=True)]
    data = [z - (p.mean or 0) for z in p.values.tolist()] + zeros
    augmented = [[*row, *more] for row, *more in zip(rows, data, *sides, strict=True)]
    dual, *weights = eliminated(augmented, len(rows))
    estimates = [(p.mean or 0) + sum(map(float.__mul__, dual, side)) for side in sides]
    explained = (sum(map(float.__mul__, w, side)) for w, side in zip(weights, sides, strict=True))
    return estimates, [kernel(t, t) - x for t, x in zip(targets, explained, strict=True)]


def explicit_inverse(matrix, right):
    return np.linalg.inv(matrix) @ right


RIGHT_PROGRAMS = {
    "textbook": (Textbook(), {"also": OPTIONS, "discretisation": "regular-4"}),
    "variograms and QR": (variograms_and_qr, {"without": ["simple"], "discretisation": "gauss-4"}),
    "gaussian process": (gaussian_process, {"without": ["block", *UNBOUNDED]}),
    "dual in lists": (dual_in_lists, {"without": ["block"]}),
    "explicit inverse": (
        Textbook(solve=explicit_inverse),
        {"without": ["higher"], "also": OPTIONS, "discretisation": "regular-4"},
    ),
}
