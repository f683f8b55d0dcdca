"""A model gives the same numbers however it is written."""

from fractions import Fraction
from typing import NamedTuple

import mpmath
import numpy as np
import pytest
from hypothesis import given, strategies as st
from support import assert_near, assert_same, rationals, share

import oracle
from oracle import DomainError, as_model, fast, linear

# Each family's text at the length `a`, and its γ at the length 1, from its definition.
FAMILIES = {
    "spherical({a})": lambda x: 1.5 * x - x**3 / 2 if x < 1 else 1,
    "exponential({a})": lambda x: 1 - mpmath.exp(-x),
    "gaussian({a})": lambda x: 1 - mpmath.exp(-x * x),
    "polynomial([1, -1/2], {a})": lambda x: x / 2 if x <= 1 else 1,
    "nugget()": lambda x: x > 1e-40,
    "linear()": lambda x: x,
    "power(1/2)": mpmath.sqrt,
}
EXPONENTS = {"nugget()": "0", "linear()": "1", "power(1/2)": "1/2"}


class Part(NamedTuple):
    coefficient: str
    family: str
    length: str
    matrix: list


def number(text):
    """The text of a constant, evaluated by mpmath."""
    return oracle.as_value(text).mpf(60)


def spelt(matrix):
    return "[" + ", ".join("[" + ", ".join(row) + "]" for row in matrix) + "]"


def product(first, second):
    columns = list(zip(*second, strict=True))
    return [
        [" + ".join(f"({x})*({y})" for x, y in zip(row, c, strict=True)) for c in columns]
        for row in first
    ]


def rotation(angle):
    return [[f"cos({angle})", f"sin({angle})"], [f"-sin({angle})", f"cos({angle})"]]


sizes = rationals(Fraction(1, 2), 3, 4)
products = st.builds(
    "({})*{}".format, sizes, st.sampled_from(["1", "1", "sqrt(2)", "pi/3", "exp(1/5)"])
)
positives = st.one_of(products, products, sizes.map("({})*(1 + sqrt(3))/3".format))
signed = st.builds("{}{}".format, st.sampled_from(["", "-"]), positives)
angles = st.one_of(rationals(-3, 3, 4).map(str), st.integers(-11, 11).map("{}*pi/6".format))


@st.composite
def matrices(draw, columns):
    if columns == 1:
        return [[draw(signed)] for _ in range(draw(st.integers(1, 2)))]
    first, second = draw(positives), draw(positives)
    kind = draw(st.sampled_from(["isotropic", "stretched", "rotated", "zonal"]))
    if kind == "zonal":
        return [[first, draw(st.sampled_from(["0", f"-{first}", second]))]]
    stretch = [[first, "0"], ["0", first if kind == "isotropic" else second]]
    return product(stretch, rotation(draw(angles))) if kind == "rotated" else stretch


def parts(columns, coefficients=signed, families=tuple(FAMILIES)):
    part = st.builds(Part, coefficients, st.sampled_from(families), positives, matrices(columns))
    return st.lists(part, min_size=1, max_size=3)


def flat(part):
    basic = part.family.format(a=part.length)
    return f"({part.coefficient})*anisotropic({basic}, {spelt(part.matrix)})"


@st.composite
def rewritten(draw, part):
    """The same term, with a factor moved into its matrix, and that turned, padded or nested."""
    coefficient, family, length, matrix = part
    # A root of a sum or of a root has no algebraic form, so a power would not be seen to cancel.
    factor = f"({draw(products)})^2" if family in EXPONENTS else draw(positives)
    matrix = [[f"({factor})*({x})" for x in row] for row in matrix]
    if family in EXPONENTS:
        coefficient = f"({coefficient})/({factor})^({EXPONENTS[family]})"
    basic = family.format(a=f"({factor})*({length})")
    if len(matrix) == 1 and draw(st.booleans()):
        matrix = [*matrix, ["0"] * len(matrix[0])]
    if len(matrix) == 2 and draw(st.booleans()):
        turn = rotation(draw(angles))
        if draw(st.booleans()):
            matrix = product(turn, matrix)
        else:
            basic = f"anisotropic({basic}, {spelt(turn)})"
    if draw(st.booleans()):
        return f"anisotropic(({coefficient})*{basic}, {spelt(matrix)})"
    return f"({coefficient})*anisotropic({basic}, {spelt(matrix)})"


@st.composite
def writings(draw, columns, **options):
    """Some terms, their plain sum, and the same with terms split, rewritten and cancelled."""
    chosen, pieces = draw(parts(columns, **options)), []
    for part in chosen:
        share_of_it = draw(signed)
        for coefficient in (share_of_it, f"{part.coefficient} - ({share_of_it})"):
            pieces.append(draw(rewritten(part._replace(coefficient=coefficient))))
    extra = draw(parts(columns))[0]
    pieces += [flat(extra), f"(-1)*{draw(rewritten(extra))}"]
    return chosen, " + ".join(map(flat, chosen)), " + ".join(draw(st.permutations(pieces)))


def defined_variogram(chosen, lag):
    with mpmath.workdps(60):
        result = mpmath.mpf(0)
        for coefficient, family, length, matrix in chosen:
            image = [mpmath.fdot(map(number, row), lag) for row in matrix]
            x = mpmath.norm(image) / (1 if family in EXPONENTS else number(length))
            result += number(coefficient) * (FAMILIES[family](x) if x > 1e-40 else 0)
        return result


def outcome(quantity, model):
    """A number, or None for a refusal."""
    try:
        result = quantity(model)
        return result.ball(50, max_bits=400) if isinstance(result, oracle.Value) else result
    except (DomainError, oracle.UnsupportedError, oracle.PrecisionError):
        return None


def assert_invariant(quantity, plain, other):
    first, second = outcome(quantity, plain), outcome(quantity, other)
    assert (first is None) == (second is None)
    if isinstance(first, float | np.ndarray):
        assert second == pytest.approx(first, rel=1e-9, abs=1e-11)
    elif first is not None:
        assert first.overlaps(second)
        assert first.rad() + second.rad() < 1e-12 * (1 + abs(first.mid()))


@share(1 / 4)
@given(writings(2), st.lists(st.integers(-3, 3), min_size=2, max_size=2))
def test_each_writing_is_the_function_that_its_terms_define(written, lag):
    chosen, plain, other = written
    expected = defined_variogram(chosen, lag)
    for text in (plain, other):
        model = as_model(text)
        assert as_model(str(model)) == model
        assert abs(float(oracle.variogram(model, lag).ball(60).mid()) - expected) < 1e-13
        assert fast.variogram(model, lag) == pytest.approx(float(expected), abs=1e-11)
    assert as_model(plain) == as_model(other)
    assert hash(as_model(plain)) == hash(as_model(other))
    assert as_model(plain) != as_model(f"{other} + 1e-30*{flat(chosen[0])}")


SAMPLES = [[0, 0], [1, 2], [3, Fraction(1, 2)], [-1, 1]]
IN_THE_PLANE = [
    lambda m: oracle.mean_variogram(m, SAMPLES, "point([1, 1])"),
    lambda m: oracle.auxiliary_h(m, [1, 2]),
    lambda m: oracle.oblique_montee(m, [1, 0], [1, 1]),
    lambda m: oracle.grid_variance(m, [1, 1], [2, 1]),
    lambda m: oracle.krige(m, SAMPLES, [1, 0], values=[1, 2, 4, 3]).estimate,
    lambda m: oracle.increment_covariance(m, [[0, 0], [1, 1]], [[1, 0], [3, 1]]),
    lambda m: fast.mean_variogram(m, SAMPLES, "point([1, 1])"),
    lambda m: fast.auxiliary_h(m, [1, 2]),
    lambda m: fast.grid_variance(m, [1, 1], [2, 1]),
    lambda m: fast.krige(m, SAMPLES, [1, 0], values=[1, 2, 4, 3]).estimate,
]
ON_A_LINE = [
    lambda m: oracle.auxiliary_f(m, 3),
    lambda m: oracle.grid_variance(m, "1/2", 7),
    lambda m: oracle.transitive_variance(m, "2/3"),
    lambda m: oracle.floating_variance(m, "1/2", 5, "1/3"),
    lambda m: oracle.euler_maclaurin(m, "1/7", 3, "1/4", 1).remainder_bound,
    lambda m: oracle.origin_slope(m),
    lambda m: oracle.integral_range(m),
    lambda m: oracle.local_variance_fluctuation(m, "box(0, 2)"),
    lambda m: fast.auxiliary_f(m, 3),
    lambda m: fast.grid_variance(m, 0.5, 7),
    lambda m: fast.transitive_variance(m, 0.75),
    lambda m: fast.floating_variance(m, 0.5, 5, 0.25),
]


@pytest.mark.once
@share(1 / 6)
@given(st.one_of(writings(2), writings(2, coefficients=positives)))
def test_quantities_and_twins_in_the_plane_do_not_depend_on_the_writing(written):
    plain, other = map(as_model, written[1:])
    for quantity in IN_THE_PLANE:
        assert_invariant(quantity, plain, other)


@pytest.mark.once
@share(1 / 6)
@given(st.one_of(writings(1), writings(1, coefficients=positives)))
def test_quantities_and_twins_on_a_line_do_not_depend_on_the_writing(written):
    plain, other = map(as_model, written[1:])
    for quantity in ON_A_LINE:
        assert_invariant(quantity, plain, other)


def test_terms_that_meet_on_a_line_are_added():
    first, second = (f"anisotropic(spherical(5), [[1, 0], [0, {k}]])" for k in (2, 3))
    both, half = f"anisotropic({first} + {second}, [[1], [0]])", "spherical(5)"
    assert as_model(both) != as_model(f"anisotropic({half}, [[1], [0]])")
    assert as_model(both) == 2 * as_model(half)
    models = [[both, half], [half, both]]
    assert oracle.codispersion(models, 1)[0][1].exact == Fraction(1, 2)


def test_a_remainder_bound_sees_cancelling_terms_as_one():
    model = "circular(5) + anisotropic(circular(10), [[2]]) - 3/2*anisotropic(circular(20), [[4]])"
    bound, expected = (
        oracle.euler_maclaurin(m, 1, 3, "1/4", 2).remainder_bound
        for m in (model, "1/2*circular(5)")
    )
    assert_same(bound, expected)
    assert_near(bound, Fraction("0.0084882636"), 8)


def test_regrouped_factors_give_an_equal_model():
    model = 2 * (3 * ("exp(1)" * linear()))
    assert as_model(str(model)) == model == "6*exp(1)" * linear()


def test_a_coregionalisation_is_known_under_any_writing():
    direct, cross = "anisotropic(spherical(10), [[2, 0], [0, 4]])", "[[0, 2], [1, 0]]"
    models = [[direct, f"anisotropic(spherical(5), {cross})/2"]] * 2
    models[1] = models[0][::-1]
    assert oracle.admissible_coregionalisation(models, 2).verdict is True


@given(signed, signed, signed, angles)
def test_constants_that_are_equal_by_algebra_cancel_exactly(x, y, z, angle):
    for zero in (
        f"({x})*({y} + {z}) - ({z})*({x}) - ({y})*({x})",
        f"({x})*cos({angle})^2 + sin(-({angle}))^2*({x}) - ({x})",
        f"({x})/(({y})^2 + 1)*(1 + ({y})*({y})) - ({x})",
        f"sqrt(({x})^2 + 1)^2 - 1 - ({x})^2",
    ):
        assert oracle.variogram(f"({zero})*linear()", 1).exact == 0


@given(signed, signed, signed, angles)
def test_algebra_keeps_the_value_of_a_constant(x, y, z, angle):
    with mpmath.workdps(60):
        a, b, c, t = map(number, (x, y, z, angle))
        expected = (a + b * mpmath.sin(-t)) ** 3 / (1 + c * c) - mpmath.sqrt(a * a) ** 3 / b
    text = f"({x} + ({y})*sin(-({angle})))^3/(1 + ({z})^2) - (({x})^2)^(3/2)/({y})"
    assert_near(oracle.as_value(text), expected, 40, atol=Fraction(1, 10**45))


def test_a_lag_is_known_to_be_at_an_irrational_range_or_in_a_null_direction():
    assert oracle.variogram("polynomial([1, -1/2], pi)", "pi").exact == Fraction(1, 2)
    assert oracle.variogram("anisotropic(nugget(), [[pi, -pi]])", [1, 1]).exact == 0
    with pytest.raises(DomainError, match="distance greater than 0"):
        oracle.variogram("anisotropic(logarithmic(), [[pi, -pi]])", [1, 1])
