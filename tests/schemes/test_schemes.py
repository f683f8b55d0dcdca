import dataclasses
from fractions import Fraction

import pytest
from flint import fmpq, fmpq_poly
from hypothesis import given, strategies as st
from support import BOUNDED, assert_routes_agree, assert_same, rationals

import oracle
from oracle import DomainError, check_certificate, polynomial, positive_definite, spectrum

X = fmpq_poly([0, 1])
HAIR = fmpq(1, 10**9)
PRINTED = {
    "g0": "[1, 0, -10, 20, -15, 4]",
    "g1": "[1, -3/2, 0, 1/2]",
    "g2": "[1, -4, 5, -2]",
    "g3": "[1, -16/3, 10, -8, 7/3]",
    "g4": "[1, -20/3, 50/3, -20, 35/3, -8/3]",
    "g5": "[1, -2, 0, 2, -1]",
    "g6": "[1, -5/2, 0, 5, -5, 3/2]",
    "g7": "[1, -6, 35/3, -8, 0, 4/3]",
    "K3": "[1, -3/2, 0, 1/2]",
    "K5": "[1, -15/8, 0, 5/4, 0, -3/8]",
}
G1, G7 = 1 - 3 * X / 2 + X**3 / 2, fmpq_poly([3, -18, 35, -24, 0, 4]) / 3
K5 = fmpq_poly([8, -15, 0, 10, 0, -3]) / 8


def proven_verdict(coefficients, dimension=3):
    """The verdict, after its proof has been checked by other code."""
    coefficients = coefficients.coeffs() if isinstance(coefficients, fmpq_poly) else coefficients
    found = positive_definite(coefficients, dimension)
    if found.verdict:
        assert check_certificate(coefficients, found.certificate, dimension)
    elif found.verdict is False:
        assert spectrum(polynomial(coefficients, 1), found.witness, dimension) < 0
    return found.verdict


@pytest.mark.parametrize("name", PRINTED)
def test_the_derived_schemes_are_the_printed_ones_and_are_covariances(name):
    assert oracle.scheme(name) == polynomial(PRINTED[name], 1)
    assert proven_verdict(PRINTED[name]) is True


def test_askeys_functions_on_both_sides_of_their_limits():
    verdicts = [[proven_verdict((1 - X) ** n, d) for d in (1, 2, 3)] for n in (0, 1, 2, 7)]
    assert verdicts == [[False] * 3, [True, False, False], [True] * 3, [True] * 3]


@pytest.mark.parametrize(
    ("function", "highest"),
    [
        ((1 - X) ** 2 * (1 + 2 * X), 0),
        ((1 - X) ** 3 * (1 + 3 * X), 1),
        ((1 - X) ** 4 * (1 + 4 * X), 3),
        ((1 - X) ** 5 * (1 + 5 * X + 8 * X**2), 1),
        ((1 - X) ** 6 * (3 + 18 * X + 35 * X**2) / 3, 3),
        ((1 - X) ** 8 * (1 + 8 * X + 25 * X**2 + 32 * X**3), 3),
    ],
    ids=str,
)
def test_wendlands_functions_on_both_sides_of_their_limits(function, highest):
    assert [proven_verdict(function, d) for d in (1, 3)] == [highest >= 1, highest >= 3]


@pytest.mark.parametrize(
    ("member", "low", "high"),
    [
        (lambda a: (1 - X) ** 2 * (1 + (2 - a) * X), fmpq(3, 2), fmpq(4)),
        (lambda a: (1 - X) ** 4 * (1 + a * X), fmpq(-8, 3), fmpq(4)),
        (lambda a: (1 - a) * G1 + a * G7, fmpq(0), fmpq(1)),
    ],
)
def test_the_limits_of_the_notes_families_are_the_true_ones(member, low, high):
    places = (low - HAIR, low, low + HAIR, high - HAIR, high, high + HAIR)
    assert [proven_verdict(member(a)) for a in places] == [False, True, True, True, True, False]
    middle = (low + high) / 2
    direction = (member(middle + 1) - member(middle)).coeffs()
    found = oracle.admissible_interval(member(middle).coeffs(), direction)
    assert [str(x) for x in (-found.lower, found.upper)] == [str(high - middle)] * 2
    assert 0 < found.lower - found.below <= 1e-12 >= found.above - found.upper > 0


def test_a_limit_that_only_the_middle_frequencies_show():
    found = oracle.admissible_interval(K5.coeffs(), (K5 - G7).coeffs(), tolerance="1e-11")
    assert 0.245872700 < found.upper < found.above < 0.245872701


@given(st.lists(rationals(-4, 4, 3), max_size=3), st.integers(0, 4), st.sampled_from([1, 3]))
def test_any_polynomial_is_decided_with_a_proof(tail, flatness, dimension):
    g = (1 - X) ** flatness * fmpq_poly([1, *(fmpq(c.numerator, c.denominator) for c in tail)])
    assert proven_verdict(g, dimension) is not None


def test_the_plane_can_stay_undecided(cli):
    coefficients = ((1 - X) ** 2 * (1 + (fmpq(1, 2) + HAIR) * X)).coeffs()
    assert proven_verdict(coefficients, 2) is None
    result = cli("eval", "positive_definite", f"coefficients={coefficients}", "dimension=2")
    assert (result.exit_code, "undecided" in result.stderr) == (1, True)


def test_the_checker_rejects_a_certificate_that_was_tampered_with():
    good, bad = ((K5 + fmpq(n, 10**7) * (K5 - G7)).coeffs() for n in (2458727, 2458728))
    certificate = positive_definite(good).certificate
    cuts = certificate.cuts
    assert check_certificate(good, certificate)
    assert not check_certificate(bad, certificate)
    for forged in (cuts[::4] + cuts[-1:], cuts[:-9], cuts[9:], cuts[::-1], (cuts[0], cuts[-1]), ()):
        assert not check_certificate(good, dataclasses.replace(certificate, cuts=forged))
    assert not check_certificate([1, -1], positive_definite([1, -1], 1).certificate, 3)


@pytest.mark.second_route
@pytest.mark.parametrize("model", [m for m in BOUNDED if "matern(1," not in m])
def test_every_spectrum_meets_its_definition(model):
    assert_routes_agree("spectrum", model, "5/4", 1, digits=8, atol=Fraction(1, 10**10))


@pytest.mark.second_route
@pytest.mark.parametrize(
    "call",
    [
        ("spectrum", "scheme(g7, 2) + power_scheme(1/2, 1)", "7/4"),
        ("spectrum", "circular(2) + power_scheme(3, 1) + stable(3/2, 1) + cauchy(2, 1)", "1/3"),
        ("spectrum", "cardinal_sine(1)", "1/20", 2),
        ("spectrum", "cubic(2) + circular(1) + gaussian(1)", "3/4", 2),
        ("integral_range", "ball_scheme(9/2, 2) + matern(3/2, 1) + stable(3/2, 2) + cauchy(2, 1)"),
        ("origin_slope", "nugget() + circular(2) + 2*exponential(3) + power_scheme(3, 2)"),
        ("randomise", PRINTED["g2"], 4),
        ("transitive_montee", PRINTED["K5"]),
        ("descente", PRINTED["g0"]),
    ],
    ids=lambda call: call[0],
)
def test_each_quantity_meets_its_definition(call):
    assert_routes_agree(*call, digits=10, atol=Fraction(1, 10**14))


def test_the_two_series_of_a_stable_spectrum_meet_their_neighbours():
    for frequency, model in (("1/100", "stable(1 + 1e-30, 1)"), (2, "stable(1 - 1e-30, 1)")):
        assert_same(spectrum(model, frequency), spectrum("exponential(1)", frequency), 25)
    assert_same(spectrum("stable(2 - 1e-30, 1)", 1), spectrum("gaussian(1)", 1), 20)


def test_slopes_and_ranges_of_the_families():
    assert oracle.origin_slope("hole_family(1/3)").exact == -Fraction(3, 2) - Fraction(9, 2) / 3
    assert oracle.integral_range("cubic_family(3, 2)").exact == 2 * (1 - Fraction(3, 6))
    assert oracle.integral_range("quintic_family(1) + nugget()").exact == Fraction(2, 5) + Fraction(
        1, 15
    )
    assert (
        oracle.integral_range("power_scheme(1/2, 1) + exponential(3)").exact == Fraction(1, 4) + 6
    )
    assert spectrum("scheme(g7)", 0).exact == 0
    assert polynomial(oracle.transitive_montee(PRINTED["K5"]), 1) == oracle.cubic(1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: oracle.as_model("scheme(g8)"), "name must be one of"),
        (lambda: oracle.cubic_family(1), "slope must be from 3/2 to 4"),
        (lambda: oracle.randomise(PRINTED["g1"], 3), "randomised"),
        (lambda: oracle.descente(PRINTED["g1"]), "no term in x"),
        (lambda: oracle.origin_slope("power_scheme(1, 1)"), "finite slope"),
        (lambda: oracle.integral_range("cauchy(1/2, 1)"), "converges"),
        (lambda: spectrum("cardinal_sine(1)", 1), "converges"),
        (lambda: spectrum("anisotropic(cubic(1), [[1, 0], [0, 2]])", 1, 2), "isotropic"),
        (lambda: spectrum("circular(1)", 10**6).decimal(), "500 at most"),
        (lambda: positive_definite([2, -1]), r"coefficients\[0\] must be 1"),
        (lambda: oracle.admissible_interval([1, -1], [0, 1]), "proven positive definite"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(DomainError, match=message):
        call()
