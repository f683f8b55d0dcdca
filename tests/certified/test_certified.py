"""The private building blocks of `certified`, each against a closed form or mpmath."""

from fractions import Fraction

import mpmath
import pytest
from flint import arb, fmpq

from oracle import DomainError, as_value
from oracle.certified.internal import (
    monomial_sums as _monomials,
    special as _special,
    zeta as _zeta,
)
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.cubature import cubature
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.signs import total_variation

THIRD = fmpq(1, 3)


@pytest.fixture(autouse=True)
def _at_100_bits():
    with WorkingPrecision(100), mpmath.workdps(25):
        yield


def close_to(expected):
    return pytest.approx(float(expected), rel=1e-14)


def test_a_sine_series_is_the_imaginary_part_of_lerchs_function():
    third = mpmath.mpf(1) / 3
    expected = (mpmath.expj(third) * mpmath.hyp2f1(1, third, 1 + third, mpmath.expj(1)) * 3).imag
    assert float(_special.sine_series(fmpq(1), THIRD)) == close_to(expected)


def test_a_power_times_a_wave():
    expected = mpmath.quad(lambda x: x * x * mpmath.expjpi(2.5 * x), [0, 1])
    cosine, sine = _special.power_wave(fmpq(2), fmpq(5, 4))
    assert (float(cosine), float(sine)) == (close_to(expected.real), close_to(expected.imag))


@pytest.mark.parametrize("order", [1, 3])
def test_a_derivative_of_zeta_at_a_whole_exponent(order):
    expected = (-1) ** order * mpmath.zeta(-2, 0.25, order)
    assert float(_zeta.zeta_derivative(fmpq(2), fmpq(1, 4), order)) == close_to(expected)


def test_a_rescaled_power_of_a_logarithm():
    terms = _monomials.rescaled([Monomial(fmpq(1), fmpq(1), 3)], fmpq(5))
    assert float(_monomials.evaluate(terms, fmpq(2))) == close_to(10 * mpmath.log(10) ** 3)


@pytest.mark.parametrize("waves", [1, 4, 7])
def test_the_total_variation_of_a_sine(waves):
    class Sine:
        def taylor(self, u, length):
            rate = waves * arb.pi()
            phases = (rate * u + 1 + k * arb.pi() / 2 for k in range(length))
            return [x.sin() * rate**k / arb.fac_ui(k) for k, x in enumerate(phases)]

    found = total_variation(Sine())
    assert found.contains(2 * waves)
    assert found.rad() < 1e-15


def test_a_cubature_cuts_its_box_near_a_pole():
    class Reciprocal:
        def at(self, point):
            return 1 / (sum(point) + fmpq(1, 8))

        def bound(self, regions):
            least = sum(regions).real.lower() + fmpq(1, 8)
            return 1 / least if least > 0 else None

    with WorkingPrecision(40):
        found = cubature([(Reciprocal(), ((fmpq(0), fmpq(1)),) * 2)], arb(1))
    ends = ((1, 1), (-2, 9), (1, 17))
    assert found.contains(sum(w * k * (arb(k) / 8).log() / 8 for w, k in ends))
    assert found.rad() < 1e-8


def test_zeros_roots_and_angles_at_the_edges_of_the_exact_paths():
    assert (as_value(0) ** Fraction(1, 3)).exact == 0
    assert as_value("cos(2*pi/3)").exact == Fraction(-1, 2)
    assert f"{as_value('1/800'):.5f}" == "0.00125"
    with pytest.raises(DomainError, match="precision below"):
        format(as_value(1), ".100000f")
