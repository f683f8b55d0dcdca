"""Spectra of powers, of stable and Cauchy models, and under a matrix."""

import pytest
from flint import arb, fmpq
from hypothesis import given, strategies as st
from support import Unrounded, assert_routes_agree, assert_same, rationals, share

from oracle import DomainError, spectrum
from oracle.certified.internal import context as _context
from oracle.certified.internal.context import WorkingPrecision
from oracle.models import _stable_spectrum
from oracle.models._cauchy_spectrum import generalised_cauchy_spectrum


@pytest.mark.second_route
@pytest.mark.parametrize(
    "call",
    [
        ("stable(1.5, 1)", "3/2", 1),
        ("power(1/2) + nugget()", "3/2", 1),
        ("anisotropic(linear(), [[1, 1], [0, 2]])", [1, -1], 2),
        ("anisotropic(exponential(2), [[1, 1/4], [0, 1.2], [1, sqrt(2)]])", ["0.1", "-0.2"], 2),
        ("anisotropic(wendland(2, 9/2, 2), [[1, 0, 1], [0, 2, 0], [0, 1, 1]])", [1, 0, "1/3"], 3),
        ("generalised_cauchy(1/2, 3, 1)", "0.7", 3),
        ("generalised_cauchy(3/2, 3, 2)", 0, 2),
    ],
)
def test_a_spectrum_meets_its_integral(call):
    assert_routes_agree("spectrum", *call, digits=8)


def test_known_transforms():
    # The second route gives these digits, in 20 seconds.
    assert spectrum("stable(1.5, 10)", "0.3", 2).decimal(12) == "0.0244631581429"
    assert_same(spectrum("linear()", 3, 1), "1/(2*pi^2*9)")
    assert_same(spectrum("linear()", [1, 2, 2]), "1/(2*pi^3*81)")
    # exp(-(x + y)² - 4y²) is a normal density, up to a factor.
    sheared = "anisotropic(gaussian(1), [[1, 1], [0, 2]])"
    assert_same(spectrum(sheared, ["1/2", "1/4"], 2), "pi/2*exp(-pi^2*(1/4 + 1/64))")
    assert_same(spectrum(sheared, 0, 2), "pi/2")


@share(0.5)
@given(rationals("1/2", "23/12"), rationals(2, 12), st.integers(1, 5), st.integers(2, 24))
def test_the_stable_series_at_high_frequency_holds_the_other_series(alpha, t, dimension, bits):
    exponent, place = fmpq(*alpha.as_integer_ratio()), fmpq(*t.as_integer_ratio())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_context, "ctx", Unrounded())
        with WorkingPrecision(bits):
            found = _stable_spectrum._at_high_frequency(exponent, arb(place), dimension)
    with WorkingPrecision(1200):
        truth = _stable_spectrum.stable_spectrum(exponent, place, dimension)
    assert truth.rel_accuracy_bits() > 40
    assert found is None or found.overlaps(truth)


@pytest.mark.parametrize("bits", [2, 6, 14, 60])
@pytest.mark.parametrize("t", [fmpq(1, 50), fmpq(1), fmpq(30)])
def test_the_cauchy_integral_holds_the_closed_form_on_a_line(monkeypatch, t, bits):
    """The transform of 1/(1 + abs x) is made of the sine and cosine integrals."""
    with monkeypatch.context() as patch:
        patch.setattr(_context, "ctx", Unrounded())
        with WorkingPrecision(bits):
            found = generalised_cauchy_spectrum(fmpq(1), fmpq(1), arb(t), 1)
    with WorkingPrecision(200):
        x = arb(t)
        truth = 2 * ((arb.pi() / 2 - x.si()) * x.sin() - x.ci() * x.cos())
        assert found.contains(truth)
        assert found.rad() < truth * arb(2) ** (10 - bits)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (("linear()", 0, 2), "converges"),
        (("power(2)", 1, 2), "sill"),
        (("logarithmic()", 1, 2), "sill"),
        (("anisotropic(gaussian(1), [[1, 1]])", [1, 1], 2), "converges"),
        (("anisotropic(gaussian(1), [[1, 0], [0, 2]])", 1, 2), "or else frequency a vector"),
        (("gaussian(1)", [1, 2]), "have 3 items as dimension says"),
        (("generalised_cauchy(1, 1, 1)", 0, 1), "converges"),
    ],
)
def test_a_spectrum_that_does_not_exist_is_refused(call, message):
    with pytest.raises(DomainError, match=message):
        spectrum(*call)
