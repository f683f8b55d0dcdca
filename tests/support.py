"""Strategies and comparisons that the tests share."""

from fractions import Fraction
from pathlib import Path

import mpmath
from flint import arb, ctx
from hypothesis import settings, strategies as st

import oracle
from oracle import catalogue, definitions
from oracle.blocks._variances import signed
from oracle.certified.internal.context import WorkingPrecision

ROOT = Path(__file__).parent.parent
ROUTE_DIGITS = 14
ROUTE_ATOL = Fraction(1, 10**20)

BOUNDED = [
    "nugget()",
    "spherical(27/10)",
    "cubic(sqrt(7))",
    "circular(23/10)",
    "ball_scheme(9/2, 2)",
    "ball_scheme(5, 3)",
    "polynomial([1, -1/2], 2)",
    "power_scheme(1/2, 3)",
    "power_scheme(3, 16/5)",
    "exponential(2/pi)",
    "gaussian(3)",
    "stable(3/2, 2)",
    "stable(1/2, 1)",
    "matern(1, 1/2)",
    "matern(7/3, 1/2)",
    "matern(5/2, 1/2)",
    "cauchy(3/4, 2)",
    "cardinal_sine(1)",
    "j_bessel(1/4, 2)",
    "askey(5/2, 3)",
    "wendland(1, 10/3, 14/5)",
    "generalised_cauchy(3/2, 4/3, 2)",
]
FINITE = [
    *BOUNDED,
    "hole_effect(3/2) + cosine(2)/4",  # They have a sill, but are admissible on a line only.
    "linear()",
    "power(1/3)",
    "power_log(1)",
    "power(1/2) - 2*gaussian(3) + anisotropic(circular(4), [[3/2]])",
]
EVERY_MODEL = [*FINITE, "logarithmic()", "power(-1/2)", "power_log(-1/3)"]
NAMED = [
    "scheme(g7)",
    "scheme(K5, 3)",
    "cubic_family(3, 2)",
    "quintic_family(-1/2)",
    "hole_family(1/3, 2)",
    "randomised([1, -4, 5, -2], 2, 3)",
    "wendland(2, 4, 3)",
    "wendland(2, 9/2, 3)",
    "product(0.2*nugget() + spherical(3), 2*cosine(1/2) + gaussian(2))",
]
ON_SPHERE = [
    "on_sphere(0.1*nugget() + exponential(1500), 6371)",
    "0.1*nugget() + on_sphere(2*spherical(40), 180/pi)",
    "on_sphere(matern(3/2, 1/4) + gaussian(1/2), 1, chord)",
    "on_sphere(product(exponential(2), askey(2, 3)), 1)",
]


def share(fraction):
    """Settings for a costly property: that share of the profile's examples."""
    return settings(max_examples=max(1, round(settings().max_examples * fraction)))


def rationals(low, high, denominator=12):
    return st.fractions(Fraction(low), Fraction(high), max_denominator=denominator)


lengths = rationals("1/4", 3)
offsets = rationals(0, 1)


@st.composite
def near_whole(draw, low, high):
    """Rationals in (low, high), often at or just off a whole number."""
    gap = st.builds(lambda s, e: Fraction(s, 10**e), st.sampled_from([-1, 1]), st.integers(1, 40))
    close = st.builds(lambda n, g: n + g, st.integers(low, high), gap)
    return draw((rationals(low, high) | close).filter(lambda x: low < x < high))


def scaled_models(names):
    """The listed models with a drawn coefficient and a drawn stretch."""
    return st.builds(
        lambda name, factor, stretch: factor * oracle.anisotropic(name, [[stretch]]),
        st.sampled_from(names),
        rationals(-3, 3).filter(bool),
        rationals("1/2", 2),
    )


def field_of(result, path):
    for step in filter(None, path.split(".")):
        result = result[int(step)] if step.isdigit() else getattr(result, step)
    return result


def assert_near(value, expected, digits, atol=0):
    """The value's ball is narrow, and the expected number is within so many digits of it."""
    if mpmath.isinf(mpmath.mpmathify(expected)):
        assert float(value) == expected
        return
    ball = value.ball(4 * digits + 20, max_bits=4 * digits + 2000)
    with WorkingPrecision(4 * digits + 100):
        other = oracle.as_value(expected).ball(4 * digits + 100)
        slack = abs(other) / arb(10) ** digits + oracle.as_value(atol).ball()
        assert abs(ball - other) <= slack, f"{ball} is not {other}"


def assert_routes_agree(name, *args, fields=None, digits=ROUTE_DIGITS, atol=ROUTE_ATOL, **kwargs):
    """Where both refuse a negative variance, they are compared on the opposite model."""
    quantity = getattr(oracle, name)
    certified = signed(quantity)(*args, **kwargs)
    try:
        defined = getattr(definitions, name)(*args, **kwargs, digits=digits + 1, atol=atol / 10)
    except oracle.DomainError as refusal:
        if "negative variance" not in str(refusal) or signed(quantity) is quantity:
            raise
        assert certified < 0
        certified, args = -certified, (-oracle.as_model(args[0]), *args[1:])
        defined = getattr(definitions, name)(*args, **kwargs, digits=digits + 1, atol=atol / 10)
    compared = 0
    for path, value in catalogue.values_of(certified):
        if fields is None or path in fields:
            assert_near(value, field_of(defined, path), digits, atol)
            compared += 1
    assert compared


def assert_same(first, second, digits=40):
    """Two values differ by less than so many digits of the first, which is not 0."""
    with WorkingPrecision(4 * digits + 40):
        a, b = first.ball(4 * digits), oracle.as_value(second).ball(4 * digits)
        assert abs(a - b) < abs(a) / arb(10) ** digits, f"{a} is not {b}"


class Unrounded:
    """A context in which formulas truncate at `prec`, while flint works 30 bits above it."""

    def __getattr__(self, name):
        return ctx.prec - 30 if name == "prec" else ctx.cap

    def __setattr__(self, name, value):
        setattr(ctx, name, value + 30 if name == "prec" else value)


def raw_ball(value, bits):
    """What one pass at a working precision gives, before the precision loop sees it."""
    with WorkingPrecision(bits):
        return arb(value._recipe.enclose())
