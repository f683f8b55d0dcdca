"""Ways in which kriging programs go wrong, each planted alone in a right program."""

from dataclasses import replace

import numpy as np
from kriging_programs import CORRELATIONS, Textbook, explicit_inverse, inside

RIGHT = Textbook()


def formula(family, wrong):
    def correlation(s, x):
        return (wrong if s.family == family else CORRELATIONS[s.family])(x, *s.parameters)

    return Textbook(correlation=correlation)


def reading(**changes):
    return Textbook(read=lambda p: replace(p, **{name: f(p) for name, f in changes.items()}))


def structures(**changes):
    def changed(p):
        return [replace(s, **{name: f(s) for name, f in changes.items()}) for s in p.structures]

    return reading(structures=changed)


def stretched(**factors):
    return structures(ranges=lambda s: [x * factors.get(s.family, 1) for x in s.ranges])


def angles(change):
    return structures(angles=lambda s: change(*s.angles, 0, 0, 0)[: len(s.angles)])


def first_sill(sign):
    def changed(p):
        first, *others = p.structures
        return [replace(first, sill=first.sill + sign * p.nugget), *others]

    return reading(structures=changed)


def variances(change):
    return Textbook(finish=lambda p, estimates, found: (estimates, change(p, found)))


def jitter(size):
    return Textbook(regularised=lambda c: c + size(c) * np.eye(len(c)))


def limits(**members):
    return reading(neighbourhood=lambda p: p.neighbourhood and replace(p.neighbourhood, **members))


def single(x):
    return x.astype(np.float32)


def errors_and_nugget(p):
    return p.nugget + (np.zeros(len(p.values)) if p.errors is None else p.errors)


def expanded_square(s, first, second):
    x, y = first @ s.matrix.T, second @ s.matrix.T
    squares = (x * x).sum(axis=1)[:, None] + (y * y).sum(axis=1) - 2 * x @ y.T
    return np.where(RIGHT.coincide(first, second), 0, np.sqrt(np.maximum(squares, 0)))


def merged_within(gap):
    def distances(s, first, second):
        return np.where(near(first, second), 0, RIGHT.distances(s, first, second))

    def near(first, second):
        return np.linalg.norm(first[:, None] - second, axis=-1) <= gap

    return Textbook(coincide=near, distances=distances)


def without_near_duplicates(p):
    gaps = np.linalg.norm(p.samples[:, None] - p.samples, axis=-1)
    kept = ~np.tril((gaps > 0) & (gaps < 1.5e-6), -1).any(axis=1)
    rows = {name: getattr(p, name) for name in ("samples", "values", "errors", "drift")}
    return replace(p, **{name: x[kept] for name, x in rows.items() if x is not None})


def no_negative_weights(matrix, right):
    solution, count = np.linalg.solve(matrix, right), np.count_nonzero(matrix.diagonal())
    solution[:count] = np.maximum(solution[:count], 0)
    return solution


def law_of_cosines(sphere, first, second):
    (a, b), (c, d) = np.radians(first.T)[:, :, None], np.radians(second.T)
    angle = np.arccos(np.clip(np.sin(b) * np.sin(d) + np.cos(b) * np.cos(d) * np.cos(a - c), -1, 1))
    angle[RIGHT.coincide(first, second)] = 0
    return sphere.radius * (2 * np.sin(angle / 2) if sphere.distance == "chord" else angle)


def open_radius(limits, lags):
    return RIGHT.neighbours(replace(limits, radius=limits.radius and limits.radius - 1e-9), lags)


def first_within_radius(limits, lags):
    return np.sort(RIGHT.neighbours(replace(limits, nearest=None), lags))[: limits.nearest]


def raising_in_space(p):
    if p.samples.shape[1] == 3:
        raise IndexError("index 2 is out of bounds")
    return p


def matern_up_to(most):
    matern = CORRELATIONS["matern"]
    return lambda x, nu: matern(x, nu) if nu <= most else np.exp(-x * x / (4 * nu))


def second_variable(**changes):
    def changed(p):
        second = p.cokriging
        return second and replace(second, **{name: f(second) for name, f in changes.items()})

    return reading(cokriging=changed)


# Each fault has the name of the cause that the report must give, and a word of its sentence.
CONFUSIONS = {
    "exponential range a third": (
        stretched(exponential=1 / 3),
        "range",
        "exponential model is 1/3",
    ),
    "exponential range tripled": (
        stretched(exponential=3),
        "range",
        "exponential model is 3 times",
    ),
    "gaussian range over root 3": (stretched(gaussian=3**-0.5), "range", "gaussian model is 1/√3"),
    "gaussian range times root 3": (stretched(gaussian=3**0.5), "range", "gaussian model is √3"),
    "practical ranges": (stretched(exponential=1 / 3, gaussian=3**-0.5), "range", "practical"),
    "every range tripled": (
        structures(ranges=lambda s: [3 * x for x in s.ranges]),
        "range",
        "every",
    ),
    "matern scaled as in machine learning": (
        formula("matern", lambda x, nu: CORRELATIONS["matern"](x * (2 * nu) ** 0.5, nu)),
        "range",
        "2·smoothness",
    ),
    "sill includes the nugget": (first_sill(-1), "sill", "include the nugget"),
    "nugget counted twice": (first_sill(1), "sill", "twice"),
    "variance from the partial sill": (variances(lambda p, v: v - p.nugget), "sill", "without"),
    "nugget filtered": (
        reading(nugget=lambda p: 0, errors=errors_and_nugget),
        "smoothing_nugget",
        "smooths",
    ),
    "nugget on the diagonal only": (
        Textbook(coincide=lambda x, y: np.eye(len(x), len(y)) * (x is y)),
        "smoothing_nugget",
        "on a sample",
    ),
    "nugget ignored": (reading(nugget=lambda p: 0), "nugget", "ignored"),
    "azimuth anticlockwise": (angles(lambda a, b, c, *_: [-a, b, c]), "angle", "azimuth"),
    "angle from east": (
        angles(lambda a, b, c, *_: [90 - a, b, c]),
        "angle",
        "anticlockwise from east",
    ),
    "dip downwards": (angles(lambda a, b, c, *_: [a, -b, c]), "angle", "dip is reversed"),
    "roll reversed": (angles(lambda a, b, c, *_: [a, b, -c]), "angle", "third angle is"),
    "degrees for radians": (angles(lambda *x: list(np.degrees(x))), "angle", "radians"),
    "angles ignored": (angles(lambda *_: [0, 0, 0]), "angle", "ignored"),
    "standard deviation": (
        variances(lambda p, v: np.sqrt(np.abs(v))),
        "standard_deviation",
        "deviation",
    ),
    "multiplier's sign": (Textbook(variance=lambda c, w, m: c - w + m), "multiplier", "sign"),
    "multiplier left out": (Textbook(variance=lambda c, w, m: c - w), "multiplier", "left out"),
    "jitter of 1e-6": (jitter(lambda c: 1e-6), "jitter", "1e-06 is added"),
    "jitter of 1e-10": (jitter(lambda c: 1e-10), "jitter", "1e-10 is added"),
    "relative jitter": (jitter(lambda c: 1e-8 * c[0, 0]), "jitter", "1e-08 times the sill"),
    "jitter on the variograms": (jitter(lambda c: -2.5e-9), "jitter", "variograms"),
    "matrix in single precision": (Textbook(regularised=single), "single_precision", "single"),
    "solved in single precision": (
        Textbook(solve=lambda a, b: np.linalg.solve(single(a), single(b))),
        "single_precision",
        "single",
    ),
    "results in single precision": (
        Textbook(finish=lambda p, z, v: (single(z), single(v))),
        "single_precision",
        "single",
    ),
    "coordinates in single precision": (
        reading(samples=lambda p: single(p.samples), targets=lambda p: single(p.targets)),
        "single_precision",
        "coordinates",
    ),
    "mean ignored": (reading(mean=lambda p: None), "ignored", "mean"),
    "degree ignored": (reading(degree=lambda p: p.degree and 0), "ignored", "degree"),
    "external drift ignored": (reading(drift=lambda p: None), "ignored", "external"),
    "errors ignored": (reading(errors=lambda p: None), "ignored", "errors"),
    "errors squared": (
        reading(errors=lambda p: p.errors if p.errors is None else p.errors**2),
        "errors",
        "deviations",
    ),
    "block ignored": (reading(block=lambda p: None), "ignored", "centre"),
    "another discretisation": (
        Textbook(
            block_points=lambda b: (np.indices([2] * len(b)).reshape(len(b), -1).T - 0.5) * b / 2
        ),
        "discretisation",
        "regular-2",
    ),
    "outputs swapped": (Textbook(finish=lambda p, z, v: (v, z)), "order", "first"),
    "six decimals": (Textbook(finish=lambda p, z, v: (z.round(6), v.round(6))), "few_digits", "17"),
    "explicit inverse, claiming every grade": (
        Textbook(solve=explicit_inverse),
        "inverse",
        "inverse",
    ),
    "drift not centred": (Textbook(frame=lambda samples: (0, 1)), "map_coordinates", "centre"),
    "least squares on an unscaled system": (
        Textbook(solve=lambda a, b: np.linalg.lstsq(a, b, rcond=1e-15)[0]),
        "units",
        "sill",
    ),
    "raises in space": (Textbook(read=raising_in_space), "unclaimed", "3d"),
    "neighbourhood ignored": (reading(neighbourhood=lambda p: None), "ignored", "neighbourhood"),
    "radius ignored": (limits(radius=None), "ignored", "radius"),
    "nearest ignored": (limits(nearest=None), "ignored", "nearest"),
    "search matrix ignored": (limits(search=None), "ignored", "search matrix"),
    "second variable ignored": (reading(cokriging=lambda p: None), "ignored", "second variable"),
    "sphere ignored": (reading(sphere=lambda p: None), "ignored", "sphere"),
    "chord for arc": (
        Textbook(arcs=lambda sphere, x, y: RIGHT.arcs(replace(sphere, distance="chord"), x, y)),
        "distance",
        "chord",
    ),
    "latitude first": (
        Textbook(arcs=lambda sphere, x, y: RIGHT.arcs(sphere, x[:, ::-1], y[:, ::-1])),
        "distance",
        "latitude",
    ),
}

OTHER_FAULTS = {
    "spherical not cut off": formula("spherical", lambda x: 1 - 1.5 * x + 0.5 * x**3),
    "spherical wrong exactly at its range": formula(
        "spherical", lambda x: CORRELATIONS["spherical"](x) + 1.0 * (x == 1)
    ),
    "cubic coefficient wrong in its 7th digit": formula(
        "cubic", inside(lambda x: 1 - 7 * x**2 + 8.75 * x**3 - 3.5 * x**5 + 0.7500001 * x**7)
    ),
    "pi to 7 digits in the circular": formula(
        "circular", inside(lambda x: 1 - 2 / 3.141593 * (np.arcsin(x) + x * np.sqrt(1 - x * x)))
    ),
    "exponential cut off far out": formula("exponential", lambda x: np.exp(-x) * (x < 15)),
    "gaussian with a half": formula("gaussian", lambda x: np.exp(-x * x / 2)),
    "matern 5/2 with a wrong closed form": formula(
        "matern",
        lambda x, nu: (
            (1 + x + x * x / 2) * np.exp(-x) if nu == 2.5 else CORRELATIONS["matern"](x, nu)
        ),
    ),
    "matern taken for gaussian past 20": formula("matern", matern_up_to(20)),
    "matern flat near the origin": formula(
        "matern", lambda x, nu: np.where(x < 1e-6, 1, CORRELATIONS["matern"](x, nu))
    ),
    "cardinal sine with a pi": formula("cardinal_sine", np.sinc),
    "negative covariances clipped": Textbook(
        correlation=lambda s, x: (np.abs if s.family == "j_bessel" else np.asarray)(
            RIGHT.correlation(s, x)
        )
    ),
    "power ignores its range": Textbook(
        correlation=lambda s, x: RIGHT.correlation(s, x * s.ranges[0] if s.family == "power" else x)
    ),
    "wendland exponent without the smoothness": formula(
        "wendland", lambda x, k, nu: CORRELATIONS["wendland"](x, k, nu - k)
    ),
    "askey exponent rounded": formula("askey", lambda x, nu: CORRELATIONS["askey"](x, round(nu))),
    "generalised cauchy decay over its exponent": formula(
        "generalised_cauchy", lambda x, a, b: (1 + x**a) ** (-b / a)
    ),
    "points 1e-6 apart taken for one": merged_within(1.01e-6),
    "points 1e-10 apart taken for one": merged_within(1e-10),
    "points close in relative terms taken for one": Textbook(
        coincide=lambda x, y: np.isclose(x[:, None], y, rtol=1e-9, atol=0).all(axis=-1)
    ),
    "near duplicates dropped": Textbook(read=without_near_duplicates),
    "squares expanded in the distance": Textbook(distances=expanded_square),
    "matrix transposed": Textbook(
        distances=lambda s, x, y: np.linalg.norm((x[:, None] - y) @ s.matrix, axis=-1)
    ),
    "degrees converted with pi to 7 digits": angles(lambda *x: [a * 3.141593 / np.pi for a in x]),
    "azimuth folded into a quadrant": angles(lambda a, b, c, *_: [a % 90, b, c]),
    "minor ranges swapped": structures(ranges=lambda s: [s.ranges[0], *s.ranges[:0:-1]]),
    "one anisotropy for all structures": reading(
        structures=lambda p: [replace(s, angles=p.structures[0].angles) for s in p.structures]
    ),
    "third structure dropped": reading(structures=lambda p: p.structures[:2]),
    "drift without its cross terms": Textbook(
        monomials=lambda x, k: RIGHT.monomials(x, k) if k != 2 else np.c_[x[:, :1] ** 0, x, x * x]
    ),
    "drift taken at the block's centre": Textbook(
        target_monomials=lambda x, k: RIGHT.monomials(x.mean(axis=0, keepdims=True), k)[0]
    ),
    "nugget kept in the block": Textbook(block_nugget=lambda nugget: nugget),
    "block sides reversed": reading(block=lambda p: p.block if p.block is None else p.block[::-1]),
    "block from its corner": Textbook(block_points=lambda b: RIGHT.block_points(b) + b / 2),
    "one error for all": reading(
        errors=lambda p: p.errors if p.errors is None else p.errors * 0 + p.errors[0]
    ),
    "pseudo-inverse": Textbook(solve=lambda a, b: np.linalg.pinv(a) @ b),
    "jitter of 1e-14": jitter(lambda c: 1e-14),
    "negative weights dropped": Textbook(solve=no_negative_weights),
    "negative estimates clipped": Textbook(finish=lambda p, z, v: (np.maximum(z, 0), v)),
    "estimates kept within the data": Textbook(
        finish=lambda p, z, v: (np.clip(z, p.values.min(), p.values.max()), v)
    ),
    "zero values taken for missing": reading(
        values=lambda p: np.where(p.values == 0, p.values.mean(), p.values)
    ),
    "variance capped at the sill": variances(
        lambda p, v: v if p.degree else np.minimum(v, p.nugget + sum(s.sill for s in p.structures))
    ),
    "small variances set to 0": variances(lambda p, v: v * (v > 1e-10)),
    "NaN on a sample": variances(lambda p, v: np.where(np.abs(v) < 1e-14, np.nan, v)),
    "at most 64 samples": Textbook(
        read=lambda p: replace(p, samples=p.samples[:64], values=p.values[:64])
    ),
    "radius excludes its edge": Textbook(neighbours=open_radius),
    "first samples, not the nearest": Textbook(neighbours=first_within_radius),
    "one neighbour too few": Textbook(
        neighbours=lambda n, h: RIGHT.neighbours(
            replace(n, nearest=n.nearest and max(n.nearest - 1, 1)), h
        )
    ),
    "search matrix transposed": Textbook(
        neighbours=lambda n, h: RIGHT.neighbours(
            n if n.search is None else replace(n, search=n.search.T), h
        )
    ),
    "cross nugget ignored": Textbook(cross_nugget=lambda second: 0),
    "cross sills without their sign": second_variable(cross_sills=lambda x: np.abs(x.cross_sills)),
    "second mean ignored": second_variable(mean=lambda x: None),
    "one condition for both variables": Textbook(borders=lambda x, y: np.vstack([x, y])),
    "law of cosines": Textbook(arcs=law_of_cosines),
    "radius of the earth built in": Textbook(
        arcs=lambda sphere, x, y: RIGHT.arcs(replace(sphere, radius=6371), x, y)
    ),
}
