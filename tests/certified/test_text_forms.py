import math
import pickle
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
from hypothesis import given, strategies as st
from support import EVERY_MODEL, NAMED, assert_same

import oracle
from oracle import DomainError, LimitError, OracleError, ParseError, as_model, as_value


@pytest.mark.parametrize(
    ("given", "exact"),
    [
        ("3", 3),
        (" -1/3 ", Fraction(-1, 3)),
        ("0.1", Fraction(1, 10)),
        ("1e-30", Fraction(1, 10**30)),
        (".5E+2", 50),
        ("007.50", Fraction(15, 2)),
        ("0x1.8p-1", Fraction(3, 4)),
        ("0X1e", 30),
        ("1 + 2^-3", Fraction(9, 8)),
        ("-2**2", -4),
        ("2^3^2", 512),
        ("1/2/4 - 1 - 1", Fraction(-15, 8)),
        ("sqrt(2)*sqrt(8)", 4),
        ("8^(2/3)", 4),
        ("cos(pi/3) + sin(pi) + tan(pi/4)", Fraction(3, 2)),
        ("cos(pi/6)^2 + sin(-7*pi/6)", Fraction(5, 4)),
        (0.1, Fraction(0.1)),
        (Decimal("-0.10"), Fraction(-1, 10)),
        (Fraction(2, 6), Fraction(1, 3)),
        (np.int64(7), 7),
        (np.float32(0.1), Fraction(13421773, 2**27)),
        (np.array(0.25), Fraction(1, 4)),
        (mpmath.mpf(-0.75), Fraction(-3, 4)),
        (flint.fmpq(1, 3), Fraction(1, 3)),
        (oracle.bernoulli_number(4), Fraction(1, 30)),
    ],
)
def test_numbers_are_read_exactly(given, exact):
    assert as_value(given).exact == exact
    assert oracle.variogram("linear()", given).exact == abs(exact)


@given(st.integers(-30, 30), st.sampled_from([1, 2, 3, 4, 5, 6, 12]))
def test_sines_and_cosines_of_multiples_of_pi(numerator, denominator):
    for name in ("sin", "cos"):
        expected = getattr(math, name)(numerator * math.pi / denominator)
        found = float(as_value(f"{name}({numerator}*pi/{denominator})"))
        assert found == pytest.approx(expected, abs=1e-13)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_float_survives_its_text_forms(x):
    assert as_value(x.hex()).exact == Fraction(x)
    model = x * oracle.linear()
    assert oracle.variogram(str(model), 1).exact == Fraction(x)


@pytest.mark.parametrize(
    "given",
    [
        *(math.nan, -math.inf, Decimal("NaN"), mpmath.inf, mpmath.pi, flint.arb("0.1")),
        *(True, None, 1j, b"1", [1, 2], "", "1,5", "1 2", "1/0", "sqrt(-1)", "log(0)", "0^-1"),
        *("tan(pi/2)", "nan", "__import__('os')", "linear()", "[1] + 1", "-[1]", "sqrt([1])"),
    ],
    ids=repr,
)
def test_what_is_not_a_real_number_is_refused_by_name(given):
    with pytest.raises(DomainError, match="index"):
        oracle.bernoulli_number(given)


def test_an_irrational_is_refused_where_it_must_be_rational():
    with pytest.raises(DomainError, match=r"index must be rational, got 'sqrt\(2\)'"):
        oracle.bernoulli_number("sqrt(2)")


@pytest.mark.parametrize(
    "given",
    [
        *("1e999999999", "1e-" + "9" * 5000, "0x1p99999999999", "9^9^9", "exp(exp(20))"),
        *("(" * 10**5, "-" * 10**5 + "1", "[" * 10**5, "1" * 2_000_000, "pi^1e30"),
        *(Decimal("1e999999999"), mpmath.mpf(2) ** 10**12, 10**100_000),
    ],
    ids=lambda given: type(given).__name__,
)
def test_sizes_are_checked_before_flint_sees_them(given):
    with pytest.raises(LimitError) as refusal:
        oracle.variogram("linear()", given)
    assert len(str(refusal.value)) < 400


@pytest.mark.parametrize(
    "text",
    [
        *EVERY_MODEL,
        *NAMED,
        "0.1*nugget() + 2*spherical(10)",
        "-1*power(3)",
        "gaussian(2*7/sqrt(pi))",
        "2*(linear() + nugget()) - (cubic(1) - cubic(2))/3",
        "anisotropic(exponential(2), [[cos(pi/6), sin(pi/6)], [-sin(pi/6), 0x1p-1]])",
    ],
)
def test_str_gives_the_text_back(text):
    model = as_model(text)
    assert str(model) == text
    assert as_model(text.replace(" ", "")) == model == pickle.loads(pickle.dumps(model))


def test_models_built_in_python_spell_themselves():
    model = np.float64(0.5) * oracle.matern(Fraction(3, 2), scale="1 + sqrt(2)") - "1+1" * sum(
        [oracle.nugget(), oracle.polynomial(np.array([1, -1]), Decimal("2.50"))]
    )
    assert str(model) == (
        "0.5*matern(3/2, 1 + sqrt(2)) - (1 + 1)*(nugget() + polynomial([1, -1], 2.5))"
    )
    assert as_model("matern(scale=2, smoothness=1)") == oracle.matern(1, 2)


def test_an_irrational_value_serves_as_a_scale_or_a_lag():
    scale = oracle.bernoulli_number("5/2")
    near = scale + Fraction(1, 10**30)
    assert_same(oracle.covariance(oracle.exponential(scale), scale), "exp(-1)")
    assert oracle.variogram(oracle.exponential(scale) - oracle.exponential(near), 1) > 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sperical(1)", "Did you mean 'spherical'"),
        ("spherical()", r"the form is spherical\(range\)"),
        ("spherical(1", "character 12"),
        ("spherical", r"expected '\('"),
        ("linear()*linear()", "cannot join"),
        ("linear() + 1", "cannot join"),
        ("matern(scale=1, scale=2)", "twice"),
    ],
)
def test_a_faulty_text_says_where(text, message):
    with pytest.raises(ParseError, match=message):
        as_model(text)


PIECES = [*"()[],+-*/^= ", "0", "1", "2.5", "1e9", "pi", "sqrt(", "exp(", "log(", "tan(", "x"]
PIECES += ["linear()", "power(", "matern(", "polynomial(", "anisotropic(", "range="]


@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_gives_a_model_that_survives_its_text_or_one_of_our_errors(text):
    try:
        model = as_model(f"({text})*linear()" if len(text) % 2 else text)
    except OracleError:
        return
    assert as_model(str(model)) == model
