"""For each twin: hard arguments, and its error in the units of its stated bound."""

import dataclasses
import math
import sys
from fractions import Fraction

import numpy as np
import twin_problems as problems
from hypothesis import strategies as st
from twin_errors import ERRORS
from twin_problems import seeded

import oracle
from oracle import as_value, fast
from oracle.models._model import dimension_of, radial_terms, with_kernels
from oracle.models._power_sums import PowerSum

ELEMENTARY = ("nugget", "linear", "power", "logarithmic", "spherical", "circular")
ELEMENTARY += ("exponential", "gaussian", "stable", "cosine")
_NUDGE = 1 - Fraction(1, 2**40)


def doubles(low, high):
    """Doubles in (low, high], often next to a whole number."""
    gaps = st.builds(lambda s, e: s * 10.0**e, st.sampled_from([-1, 1]), st.floats(-16, -1))
    close = st.builds(lambda n, gap: n + gap, st.integers(low, high), gaps)
    return (st.floats(low, high, allow_subnormal=False) | close).filter(
        lambda x: low < x <= high and not 0 < abs(x) < 1e-30
    )


def decades(low, high):
    return st.floats(low, high).map(lambda e: 10.0**e)


def _family(name, *parameters):
    return st.builds(getattr(oracle, name), *parameters)


def _some(*numbers):
    """A shape's pieces are computed once, so its parameter is drawn from a list."""
    return st.sampled_from(numbers)


scales = decades(-1, 1)
bounded = st.one_of(
    *(_family(name, scales) for name in ("spherical", "cubic", "circular", "exponential")),
    *(_family(name, scales) for name in ("gaussian", "cardinal_sine", "cosine", "hole_effect")),
    _family("stable", _some(2**-5, 0.25, 0.5, 1 + 2**-30, 1.5, 2 - 2**-30), scales),
    _family("matern", _some(0.125, 1, 1 + 2**-40, 1.3, 2 - 2**-30, 2.5, 30), scales),
    _family("cauchy", doubles(0, 5), scales),
    _family("j_bessel", _some(0, 1.25), scales),
    _family("ball_scheme", _some(1, 1.5, 3 + 2**-40, 4.5, 5, 41), scales),
    _family("power_scheme", _some(0.5, 1, 1 + 2**-40, 3, 4), scales),
    _family("polynomial", _some([1, -3, 3, -1], [1, 0, -10, 20, -15, 4], [1, -1.25, 0.25]), scales),
    _family("scheme", _some("g0", "g4", "g7"), scales),
    _family("askey", _some(1 + 2**-40, 1.5, 2, 2.5, 9, 20.5), scales),
    _family("wendland", _some(1, 2), _some(3, 3.5, 4, 4.25), scales),
    _family("generalised_cauchy", _some(0.25, 1, 1.5, 2 - 2**-30), _some(0.25, 1, 3.5), scales),
    st.just(oracle.nugget()),
)
finite = st.one_of(
    bounded,
    bounded,
    _family("power", doubles(0, 2) | doubles(0, 8)),
    _family("power_log", _some(0.5, 1, 2)),
)
every = st.one_of(finite, finite, _family("power", doubles(-1, 0)), st.just(oracle.logarithmic()))
lengths = decades(-1, 1) | decades(-9, 2)
counts = st.integers(1, 40) | decades(0, 12).map(round)
fractions = st.floats(0, 1, exclude_max=True).map(lambda x: round(x * 2**52) % 2**52 / 2**52)
regular_layouts = _some("centred", "closed", "floating")
layouts = regular_layouts | _some("random", "stratified")


def vectors(items, sizes=(1, 3)):
    return st.lists(items, min_size=sizes[0], max_size=sizes[1])


@st.composite
def pairs_of_supports(draw):
    size = draw(st.integers(1, 3))

    def support(shift):
        low = [draw(st.floats(-2, 2).map(lambda x: round(x, 3))) + shift for _ in range(size)]
        sides = [
            draw(st.just(0) | decades(-1, 0.5) | decades(-2 if size == 3 else -6, 0))
            for _ in range(size)
        ]
        return oracle.box(low, np.add(low, sides))

    model = draw(finite)
    if size == 2 and draw(st.booleans()):
        model = oracle.anisotropic(model, [[1, draw(_some(0, 0.5))], [0, 2]])
    return {"model": model, "first": support(0), "second": support(draw(_some(0, 0, 10, 1000)))}


@st.composite
def grids_in_space(draw):
    size = draw(st.integers(2, 3))
    mesh, cells = (
        draw(vectors(x, (size, size))) for x in (decades(-1, 0.5), st.integers(1, 5 - size))
    )
    return {"model": draw(finite), "mesh": mesh, "counts": cells, "layout": draw(layouts)}


@st.composite
def kriging_problems(draw, blocks=False):
    size, degree = draw(st.integers(1, 3)), draw(_some(None, 0, 0, 1, 2))
    generator, shift = np.random.default_rng(draw(st.integers(0, 999))), draw(_some(0, 5e6))
    samples = generator.uniform(0, 4, (5 if blocks else 12, size)) + shift
    place = generator.uniform(0, 4, size) + shift
    names = "spherical", "cubic", "exponential", "gaussian", "cardinal_sine"
    model = draw(
        _family("matern", _some(1.3, 2.5), scales) | st.one_of(_family(x, scales) for x in names)
    )
    if degree is not None:
        model = draw(st.just(model) | _family("power", doubles(0, 2).filter(lambda x: x < 2)))
    return {
        "model": model + draw(_some(0, 0.125)) * oracle.nugget(),
        "samples": samples.tolist(),
        "target": oracle.box(place, place + 1) if blocks else place.tolist(),
        "degree": degree and min(degree, 1) if blocks else degree,
        "values": generator.normal(size=len(samples)).tolist(),
    }


def _terms(model):
    read = oracle.as_model(model)
    return [with_kernels(read, [term]) for term in radial_terms(read)]


def near(value):
    """`float` would refuse a value that may be on a tie."""
    return float(value.ball(40).mid())


def _size(value):
    return min(abs(near(value)), sys.float_info.max)


def _with_zeros(exponent, offset):
    size = _size(oracle.summation_constant(exponent, offset))
    slope = exponent * oracle.summation_constant(as_value(exponent) - 1, offset) if exponent else 1
    return size + _size(oracle.summation_constant(exponent)) + _size(as_value(offset) * slope)


def _mean_size(quantity, given):
    """At most the mean of abs(γ): its mean, or else half of the factor of a logarithm's."""
    shape = radial_terms(given["model"])[0].shape
    size = _size(quantity(**given))
    if isinstance(shape, PowerSum) and shape.terms[0].log_power and size < 1:
        plain = dataclasses.replace(
            radial_terms(oracle.power(shape.terms[0].exponent))[0],
            matrix=radial_terms(given["model"])[0].matrix,
        )
        model = with_kernels(given["model"], [plain])
        return max(size, _size(quantity(**given | {"model": model})) / 8)
    return size


def scale(name, given, truth=None):
    """What `Bound.scale` says, from the oracle."""

    def quantity(**call):
        return truth if truth is not None and call == given else getattr(oracle, name)(**call)

    if name == "bernoulli_function":
        index, x = Fraction(given["index"]), Fraction(given["x"])
        return float(index) * _with_zeros(index - 1, x % 1 or 1)
    if (
        name == "summation_constant"
        and given["offset"] not in (0, 0.5, 1)
        and not given.get("log_power")
    ):
        return _with_zeros(given["exponent"], given["offset"])
    if "model" not in given:
        return _size(quantity(**given))
    total = 0.0
    for term in _terms(given["model"]):
        alone = given | {"model": term}
        if name in ("variogram", "covariance"):
            value = quantity(**alone)
            nearer = [Fraction(x) * _NUDGE for x in np.atleast_1d(given["lag"])]
            total += max(_size(value), _size((value - quantity(model=term, lag=nearer)) * 2**40))
        elif name.startswith(("auxiliary", "mean", "montee_mean")) or given.get("layout") in (
            "random",
            "stratified",
        ):
            total += _mean_size(quantity, alone)
        else:
            total += _size(quantity(**alone))
    return total


def bound(name, given):
    """The ULPs that are allowed at these arguments."""
    stated, tight = fast.BOUNDS[name], True
    if stated.elsewhere and name not in ERRORS:
        model = oracle.as_model(given["model"])
        isotropic, shapes = (
            dimension_of(model) is None,
            [term.shape for term in radial_terms(model)],
        )
    if name in ("variogram", "covariance"):
        family = str(model).partition("(")[0]
        plain = isotropic and len(shapes) == 1 and not np.ndim(given["lag"])
        tight = plain and family in ELEMENTARY
        if not (plain and family.endswith(ELEMENTARY)):  # A coefficient stands before the name.
            stated = stated.elsewhere
    elif name.startswith("montee"):
        tight = isotropic and np.size(given["thickness"]) == 1
    elif name == "grid_variance":
        powers = all(
            isinstance(s, PowerSum) and not s.terms[0].log_power and s.terms[0].exponent <= 2
            for s in shapes
        )
        tight = isotropic and powers and given["layout"] == "centred" and not np.ndim(given["mesh"])
    elif name in ("krige", "cross_validate", "cokrige", "log_likelihood"):
        places = [given.get("target"), *given["samples"]]
        tight = not any(isinstance(place, oracle.Support) for place in places)
    return (stated if tight else stated.elsewhere).ulps


def _in_ulps(found, truth, size):
    if not math.isfinite(found) or math.isinf(near(truth)):
        return truth.ulps(found)
    return near(abs(truth - found) / math.ulp(min(size, sys.float_info.max)) + 1) - 1


def twin(name, given):
    """The twin's result for one call of the oracle."""
    vector = any(np.ndim(given.get(key, 0)) for key in ("lag", "mesh", "thickness"))
    return getattr(fast, name)(**given, **{"vectors": True} if vector else {})


def errors(name, given, *results, truth=None):
    """That of each result, in ULPs of the bound's scale."""
    truth = getattr(oracle, name)(**given) if truth is None else truth
    if name in ERRORS:
        return [ERRORS[name](found, given, truth) for found in results]
    if name == "correspondence":
        return [max(truth.first.ulps(x.first), truth.second.ulps(x.second)) for x in results]
    size = scale(name, given, truth)
    return [_in_ulps(float(found), truth, size) for found in results]


def _calls(**arguments):
    return st.fixed_dictionaries(arguments)


def _with_coefficients(models):
    return models | st.builds(lambda model, c: c * model, models, st.floats(1, 2))


_lags = decades(-2, 1.5) | decades(-2, 1.5) | decades(-30, 6)
_powers = _family("power", doubles(-1, 8))
# The oracle takes minutes on a very thin box in space that a range cuts through.
_sides = vectors(decades(-1, 1) | decades(-6, 1.5), (1, 2)) | vectors(decades(-1.5, 1), (3, 3))
CHEAP = {
    "bernoulli_number": _calls(index=doubles(1, 6) | doubles(1, 300)),
    "bernoulli_function": _calls(
        index=doubles(0, 6) | doubles(0, 250), x=doubles(-3, 3) | decades(-30, 0)
    ).filter(lambda given: given["x"] % 1 or given["index"] >= 1),
    "summation_constant": _calls(
        exponent=(doubles(-3, 6) | doubles(-60, 250)).filter(lambda x: x != -1),
        offset=_some(0, 0.5) | decades(-4, 0),
    ),
    "correspondence": _calls(exponent=doubles(-1, 6) | doubles(-1, 260), layout=regular_layouts),
    "variogram": _calls(model=_with_coefficients(every), lag=_lags),
    "covariance": _calls(model=_with_coefficients(bounded), lag=_lags),
    "montee_mean of powers": _calls(
        model=_powers, lag=decades(-2, 1) | decades(-27, 27), thickness=decades(-3, 3)
    ),
    "montee of powers": _calls(
        model=_powers, lag=decades(-2, 1) | decades(-27, 27), thickness=decades(-3, 3)
    ),
    "grid_variance of powers": _calls(
        model=_family("power", doubles(0, 2)),
        mesh=decades(-6, 6),
        counts=counts,
        layout=st.just("centred"),
    ),
}
COSTLY = {
    "variogram of vectors": _calls(
        model=st.builds(
            lambda a, b: a / 3 + oracle.anisotropic(b, [[1, 0.5], [0, "sqrt(3)"]]), finite, finite
        ),
        lag=vectors(_lags, (2, 2)),
    ),
    "montee_mean": _calls(model=every, lag=lengths, thickness=lengths),
    "montee": _calls(model=every, lag=lengths, thickness=lengths),
    "montee of rectangles": _calls(
        model=every, lag=lengths, thickness=vectors(decades(-1, 0.5), (2, 2))
    ),
    "auxiliary_f": _calls(model=every, sides=_sides),
    "auxiliary_chi": _calls(model=every, sides=_sides),
    "auxiliary_h": _calls(model=every, sides=_sides),
    "mean_variogram": pairs_of_supports(),
    "grid_variance": _calls(
        model=finite, mesh=decades(-1, 0.5) | decades(-9, 0.5), counts=counts, layout=layouts
    ),
    "grid_variance in space": grids_in_space(),
    "floating_variance": st.one_of(
        _calls(model=finite, mesh=decades(-1, 0.5) | decades(-9, 0.5), count=counts, **more)
        for more in ({}, {"excess": fractions}, {"excess": fractions, "start": fractions})
    ),
    "transitive_variance": _calls(
        model=bounded, mesh=lengths | vectors(decades(-0.3, 0.5), (2, 3))
    ),
    "krige": kriging_problems(),
    "krige of blocks": kriging_problems(blocks=True),
}
WITHOUT_TEXTBOOK = {
    "mean_variogram of rotated blocks": seeded(problems.rotated_mean),
    "krige of rotated blocks": seeded(problems.rotated_kriging),
    "krige from supports": seeded(problems.kriging_from_supports),
    "krige in neighbourhoods": seeded(problems.local_kriging),
    "cross_validate": seeded(problems.cross_validation),
    "cokrige": seeded(problems.cokriging),
    "log_likelihood": seeded(problems.likelihood),
    "neighbours": seeded(problems.search),
    "experimental_variogram": seeded(problems.variography),
}
COSTLY |= WITHOUT_TEXTBOOK
