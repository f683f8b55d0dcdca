"""Blocks under rotated models, and problems of the whole workflow, each built from one seed.

A seed gives a new problem whenever it changes, so none of the oracle's dear means is asked twice.
"""

import numpy as np
from hypothesis import strategies as st

import oracle

ADMISSIBLE = ("spherical(1)", "spherical(1)", "cubic(1)", "exponential(1)", "gaussian(1)")
ADMISSIBLE += ("matern(1.3, 1)", "stable(0.5, 1)", "cauchy(2, 1)", "askey(2.5, 1)")
UNBOUNDED = ("power(0.25)", "linear()", "power(1.5)")
OTHERS = ("circular(1)", "ball_scheme(5, 1)", "power_scheme(0.5, 1)", "wendland(2, 12, 1)")
OTHERS += ("cardinal_sine(1)", "cosine(1)", "hole_effect(1)", "power(5)", "power_log(2)")
MAP_COORDINATE = 5e6


def seeded(build):
    return st.integers(0, 2**64).map(lambda seed: build(np.random.default_rng(seed)))


def pick(random, *choices):
    return choices[random.integers(len(choices))]


def rotation(random, size):
    return np.linalg.qr(random.normal(size=(size, size)))[0]


def rotated_model(random, size, shapes):
    """Two structures, each with its own axes and some zonal, and the matrix of the first."""
    matrices = []
    for _ in range(2):
        ranges = 10 ** random.uniform(0, pick(random, 0.7, 0.7, 2), size)
        matrices.append((rotation(random, size) / ranges[:, None])[: pick(random, *[3] * 6, 1, 2)])
    first, second = (oracle.anisotropic(pick(random, *shapes), matrix) for matrix in matrices)
    return oracle.nugget() / 8 + first + second / 2, matrices[0]


def block_edges(random, size):
    """Those of a box, a parallelepiped, a parallelogram or a segment, which may be thin."""
    axes = pick(random, rotation(random, size), np.eye(size))
    sides = 10 ** (random.uniform(-pick(random, 0.5, 0.5, 3), 0, size) + random.uniform(-1.5, 1.2))
    return (axes * sides[:, None])[: pick(random, 3, 3, 3, 1, 2)]


def around_block(random, edges, matrix):
    """A point inside the block at the origin, on it, next to it, a range from it, or afar."""
    kind, count = pick(random, "inside", "on", "next", "range", "range", "afar"), len(edges)
    shares = random.uniform(*{"next": (-1, 2), "afar": (-8, 8)}.get(kind, (0, 1)), count)
    if kind == "on":
        shares = random.choice([0, 1, 0.5, 0.3, 1 + 1e-6, -1e-12], count)
    heading = random.normal(size=edges.shape[1])
    if kind == "range":
        return shares @ edges + heading / np.linalg.norm(matrix @ heading)
    lift = pick(random, 0, 1e-3, 1) if count < len(heading) else 0
    return shares @ edges + lift * np.abs(edges).max() * heading


def rotated_mean(random):
    size = pick(random, 2, 3, 3)
    model, matrix = rotated_model(random, size, ADMISSIBLE + UNBOUNDED + OTHERS)
    edges, shift = block_edges(random, size), pick(random, 0, 0, MAP_COORDINATE)
    block = oracle.parallelepiped([shift] * size, edges)
    place = around_block(random, edges, matrix) + shift
    core = oracle.segment(place, place + random.normal(size=size) * np.abs(edges).max() / 2)
    first = pick(random, *[oracle.point(*place)] * 10, block, core)
    return {"model": model, "first": first, "second": block}


def rotated_kriging(random):
    size = pick(random, 2, 3, 3)
    model, matrix = rotated_model(random, size, ADMISSIBLE + UNBOUNDED)
    edges = block_edges(random, size)
    block = oracle.parallelepiped([0] * size, edges)
    samples = np.unique([around_block(random, edges, matrix) for _ in range(3)], axis=0)
    return {
        "model": model,
        "samples": samples.tolist(),
        "target": pick(random, block, oracle.discretised(block, 3)),
        "values": random.normal(size=len(samples)).tolist(),
    }


def _setting(random, count):
    """A model with a sill, and samples: flat, separable, on a sphere or of 20 coordinates."""
    kind = pick(random, "rotated", "rotated", "plain", "product", "sphere", "many")
    size = {"sphere": 2, "product": 3, "many": 20}.get(kind, pick(random, 1, 2, 3))
    samples = random.uniform(0, 4, (count, size))
    if kind == "sphere":
        distance = pick(random, "great_circle", "chord")
        model = oracle.on_sphere("exponential(3000)", 6371, distance)
        return model + oracle.nugget() / 8, samples * [90, 45] - [100, 90]
    if kind == "product":
        in_space = oracle.anisotropic("spherical(5)", [[1, 0, 0], [0, 1, 0]])
        model = oracle.product(in_space, oracle.anisotropic("exponential(2)", [[0, 0, 1]]))
    elif kind == "rotated":
        model = rotated_model(random, size, ADMISSIBLE)[0]
    else:
        model = oracle.as_model(pick(random, "exponential(3)", "gaussian(2)", "matern(2.5, 2)"))
    return model, samples + pick(random, 0, 0, MAP_COORDINATE)


def _drift(random, samples):
    degree = pick(random, None, 0, 0, 1 if samples.shape[1] <= 3 else 0)
    return {"degree": degree} | ({"mean": random.normal()} if degree is None else {})


def _errors(random, count):
    return pick(random, {}, {}, {"errors": 0.25}, {"errors": random.random(count).tolist()})


def _neighbourhood(random, samples):
    """It holds 6 samples or more of any sample."""
    size = samples.shape[1]
    search = pick(random, np.eye(size), rotation(random, size) * random.uniform(0.3, 1, (size, 1)))
    distances = np.linalg.norm((samples[:, None] - samples) @ search.T, axis=-1)
    radius = 1.001 * np.sort(distances, axis=1)[:, 6].max()
    limits = pick(random, {"nearest": 7}, {"radius": radius}, {"nearest": 8, "radius": radius})
    return limits | {"search": search.tolist()}


def local_kriging(random):
    model, places = _setting(random, 15)
    problem = {"model": model, "samples": places[1:].tolist(), "target": places[0].tolist()}
    problem["values"] = random.normal(size=14).tolist()
    return problem | _drift(random, places) | _errors(random, 14) | _neighbourhood(random, places)


def kriging_from_supports(random):
    """Cores of inclined holes, a mean of two points and a point."""
    size = pick(random, 2, 3)
    starts, steps = random.uniform(0, 4, (5, size)), random.normal(size=(2, size)) / 2
    ends = starts + steps[[0, 1, 0, 1, 1]]
    samples = [oracle.segment(starts[0], ends[0]), oracle.segment(ends[0], ends[0] + steps[0])]
    samples += [oracle.segment(starts[1], ends[1]), oracle.points([starts[2], ends[2]])]
    samples.append(oracle.point(*starts[3]))
    return {
        "model": rotated_model(random, size, ADMISSIBLE + UNBOUNDED)[0],
        "samples": samples,
        "target": pick(random, oracle.point(*starts[4]), oracle.segment(starts[4], ends[4])),
        "degree": pick(random, 0, 1),
        "values": random.normal(size=5).tolist(),
        "errors": 0.125,
    }


def cross_validation(random):
    model, samples = _setting(random, 10)
    problem = {
        "model": model,
        "samples": samples.tolist(),
        "values": random.normal(size=10).tolist(),
    }
    problem |= _drift(random, samples) | _errors(random, 10)
    return problem | pick(random, {}, _neighbourhood(random, samples))


def likelihood(random):
    model, samples = _setting(random, 12)
    model += oracle.nugget() / 2**30  # The twin refuses a matrix that is singular in doubles.
    values = random.normal(size=12) + pick(random, 0, 1e6)
    problem = {"model": model, "samples": samples.tolist(), "values": values.tolist()}
    problem["method"] = pick(random, "maximum", "restricted")
    return problem | _drift(random, samples) | _errors(random, 12)


def cokriging(random):
    """Variables in very different units, of which some share their places."""
    count = pick(random, 2, 2, 3)
    first, places = _setting(random, 9)
    units = 2.0 ** (random.integers(-20, 20, count) * pick(random, 0, 1))
    factors = (np.eye(count) * 3 + random.integers(-1, 2, (count, count))) * units[:, None]
    sills, nuggets = factors @ factors.T, np.outer(units, units) * (np.eye(count) + 0.5) / 8
    models = [
        [sills[k, j] * first + nuggets[k, j] * oracle.nugget() for j in range(count)]
        for k in range(count)
    ]
    samples = [random.permutation(places)[: random.integers(5, 8)].tolist() for _ in units]
    degree = _drift(random, places)["degree"]
    return {
        "models": models,
        "samples": samples,
        "target": places[0].tolist(),
        "degree": degree,
        "values": [
            (random.normal(size=len(x)) * u).tolist() for x, u in zip(samples, units, strict=True)
        ],
    } | ({"means": units.tolist()} if degree is None else {})


def _lattice(random, count):
    """Points that tie, or that rounding has all but tied, and the lattice's step."""
    size, step = pick(random, 1, 2, 2, 3, 20), pick(random, 1, 0.1, 0.25, 1 / 3)
    nodes = random.integers(0, 2 if size == 20 else 6, (count, size))
    noise = pick(random, 0, 0, 1e-16, 1) * random.normal(size=nodes.shape)
    return (nodes + noise) * step + pick(random, 0, 0, MAP_COORDINATE), step


def search(random):
    points, step = _lattice(random, 40)
    size = points.shape[1]
    matrices = None, np.diag(random.integers(1, 3, size)), random.normal(size=(1, size))
    matrix = pick(random, *matrices, rotation(random, size))
    block = oracle.points(points[:3])
    return {
        "samples": points[1:].tolist(),
        "target": pick(random, points[0].tolist(), points[0].tolist(), block),
        "nearest": pick(random, None, 1, 5, 12, 100),
        "radius": pick(random, None, 0, step, 2 * step, 5 * step),
        "search": None if matrix is None else matrix.tolist(),
    }


def variography(random):
    count = pick(random, 12, 60, 250)
    points, step = _lattice(random, count)
    values = random.normal(size=count) + pick(random, 0, 1e6)
    estimator = pick(random, "matheron", "madogram", "cressie", "cressie_short", "dowd")
    problem = {
        "samples": points.tolist(),
        "values": values.tolist(),
        "edges": (np.arange(pick(random, 0, 1), 6) * step).tolist(),
        "closed": pick(random, "left", "right"),
    }
    problem |= pick(random, *[{"estimator": estimator}] * 3, {"other": random.normal(size=count)})
    direction = {
        "direction": [1, *random.integers(-1, 2, points.shape[1] - 1).tolist()],
        "tolerance": pick(random, 0, 22.5, 30, 45, 60, 90),
        "bandwidth": pick(random, None, None, 0, step),
    }
    return problem | pick(random, {}, direction)
