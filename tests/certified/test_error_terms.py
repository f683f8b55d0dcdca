"""Error terms that other errors cover for in a whole quantity. Here each is the only large one."""

import itertools
from collections import Counter

import mpmath
import pytest
from flint import acb, arb, fmpq
from support import Unrounded

import oracle
from oracle.blocks import _edges, _radial
from oracle.blocks._geometry import Geometry
from oracle.certified.internal import context as _context
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.real import HALF, ONE, ZERO
from oracle.fluctuations import _in_space, _line_integrals
from oracle.fluctuations._waves import Wave
from oracle.grids import _floating, _lattice_sums
from oracle.grids._theta import Lattice
from oracle.models._families.j_bessel import JBessel
from oracle.models._line import Line
from oracle.models._model import radial_terms
from oracle.summation._variation import Variation

mp = mpmath.mp.clone()
mp.dps = 20


@pytest.fixture(autouse=True)
def _at_60_bits():
    with WorkingPrecision(60):
        yield


def strand_of(model):
    (strand,) = Line(oracle.as_model(model), ONE).strands
    return strand


def assert_holds(found, truth, radius):
    """The radius is limited, since a ball that is wide or nan holds anything."""
    assert found.contains(arb(truth))
    assert found.rad() < radius


def test_a_bessel_covariance_of_a_wide_ball_holds_that_of_its_ends():
    found = JBessel(ZERO).covariance(arb(2, 0.25))
    for end in (1.75, 2.25):
        assert_holds(found, mp.besselj(0, end), 0.3)


def test_a_short_recurrence_holds_the_integral_of_a_bessel_covariance(monkeypatch):
    monkeypatch.setattr(_context, "ctx", Unrounded())
    with WorkingPrecision(4):
        (found,) = JBessel(ZERO).moments(fmpq(20), 1)
    assert_holds(found, 20 - mp.quad(mp.j0, [0, 10, 20], method="gauss-legendre"), 1 / 8)


def test_a_few_end_terms_hold_the_summation_limit_of_a_bessel_model(monkeypatch):
    def of_cosine(step):
        return 0.25 - mp.sin(step / 4) / (2 * mp.sin(step / 2))

    monkeypatch.setattr(_context, "ctx", Unrounded())
    with WorkingPrecision(2):
        found = JBessel(fmpq(3, 2)).summation_limit(fmpq(4), fmpq(1, 4))
    # At the order 3/2, the frequencies have the density 3(1 - u²)/2.
    assert_holds(found, mp.quad(lambda u: 1.5 * (1 - u * u) * of_cosine(4 * u), [0, 1]), 1 / 8)


def test_a_flat_triangle_holds_its_integral():
    edges = _edges.Edges(strand_of("power(2)").shape)
    edges.add_triangle(
        _edges.EdgeLine(ONE, ZERO, ONE, ONE, None), (ZERO, fmpq(3)), -ONE, _radial.VARIOGRAM
    )
    truth = -mpmath.fp.quad(lambda t, along: t * (1 + (t * along) ** 2), [0, 1], [0, 3])
    assert_holds(arb(edges.total()), truth, 31)


def test_an_edge_through_the_origin_to_an_end_of_unknown_sign_holds_that_to_either():
    edges, line = (
        _edges.Edges(strand_of("linear()").shape),
        _edges.EdgeLine(fmpq(4), 0, 0, None, None),
    )
    found = edges._through_origin(line, ZERO, arb(0, 3), [fmpq(5)])
    for truth in (-45, 45):  # ∫ 5·abs(2t) dt from 0 to ±3.
        assert_holds(found, truth, 46)


def test_an_edge_that_may_hold_the_origin_holds_its_integral():
    edges = _edges.Edges(strand_of("linear()").shape)
    line = _edges.EdgeLine(fmpq(4), ZERO, arb(0, 2.0**-40), None, None)
    edges.add(line, (ZERO, fmpq(3)), {(0,): fmpq(5)}, _radial.VARIOGRAM)
    assert_holds(edges.total(), 45, 181)  # ∫ 5·2t dt from 0 to 3.


@pytest.mark.parametrize("coarse", [1, 2])
def test_one_short_polynomial_for_a_reciprocal_holds_the_mean_over_the_excess(coarse, monkeypatch):
    truth, reciprocal = oracle.floating_variance("linear()", 1, 2).ball(100), _floating._reciprocal
    monkeypatch.setattr(
        _floating,
        "_reciprocal",
        lambda count, degree, length: reciprocal(count, degree, 4 if degree == coarse else length),
    )
    with WorkingPrecision(120):
        found = _floating._over_excess(strand_of("linear()").shape, ONE, 2, 20)
    assert_holds(found, truth, 1 / 16)


@pytest.mark.parametrize("rates", [(1, 40), (0.25, 4)], ids=["low", "high"])
def test_a_mixture_cut_short_at_one_end_holds_its_lattice_sum(rates, monkeypatch):
    (term,) = radial_terms(oracle.cauchy(2, 1))
    monkeypatch.setattr(Lattice, "rates_of_interest", lambda _: map(arb, rates))
    with WorkingPrecision(30):
        found = _lattice_sums._of_gamma_mixture(Lattice(Geometry(term, 2)), term.shape.mixture())
    # Poisson's formula: the transform of (1 + r²)^-2 at the angular frequency w is π·w·K₁(w).
    squares = Counter(m * m + n * n for m, n in itertools.product(range(-3, 4), repeat=2) if m or n)
    shells = ((2 * mp.pi * mp.sqrt(square), count) for square, count in squares.items())
    assert_holds(found, sum(count * mp.pi * w * mp.besselk(1, w) for w, count in shells), 0.01)


def test_a_far_end_before_the_signs_are_known_holds_the_variation_beyond_it():
    end, found = Variation([strand_of("power(1/2)")], 1, 2)._far_end(fmpq(2), arb(1))
    assert end == 2
    assert_holds(found, 1 / (2 * mp.sqrt(2)), 0.36)  # The slope of √t falls from there to 0.


def test_a_pyramid_has_no_bound_around_a_complex_branch_point():
    squares = _in_space.IncrementSquares(oracle.linear(), (ONE, ONE), (ONE, ZERO))
    patch = _in_space._Patch(squares, (ZERO, ZERO), (HALF, HALF), 0)
    # On the diagonal, the squared distance to the lag is (t/2 - 1)² + (t/2)², or 0 at t = 1 + i.
    assert patch.bound([-acb(1, 1).log(), acb(1)]) is None
    assert patch.bound([-acb(1, 0.125).log(), acb(1)]).is_finite()


def test_the_tail_of_a_pyramid_allows_for_the_growth_of_the_other_centres_terms():
    def weighted_square(t):
        return (99 - t) / 100**2 * (t**31 + (2 + t) ** 31 - 2 * (1 + t) ** 31) ** 2

    squares = _in_space.IncrementSquares(oracle.power(31), (fmpq(100), ZERO), (ONE, ZERO))
    found = _in_space._Patch(squares, (ONE, ZERO), (ONE, ZERO), 0).tail(1, ((ZERO, ONE),))
    truth = arb(mp.quad(weighted_square, [0, mp.exp(-1)]))
    assert truth < found < 100 * truth


def test_pyramids_cut_short_of_their_apex_hold_the_mean_square(monkeypatch):
    monkeypatch.setattr(_in_space, "precision", lambda: 4)
    with WorkingPrecision(24):
        found = _in_space.IncrementSquares(oracle.power(2), (ONE, ONE), (fmpq(2), ZERO)).enclose()
    assert_holds(found, 64, 4)  # The second difference of r² is 2h² everywhere.


def test_a_piece_cut_short_of_its_singular_end_allows_for_a_steep_wave_nearby(monkeypatch):
    monkeypatch.setattr(_line_integrals, "precision", lambda: 2)
    (steep,) = Line(oracle.linear(), fmpq(1000)).strands
    waves = [
        Wave(ONE, strand_of("power(1/2)"), ZERO),
        Wave(ONE, steep, fmpq(-1, 1000)),
    ]
    density = _line_integrals.Stretch(ZERO, ONE, ONE)
    found = _line_integrals._HalfPiece([(ZERO, waves)], density, ZERO, ONE).integral()
    truth = mp.quad(lambda t: (mp.sqrt(t) + 1000 * t + 1) ** 2, [0, 1])
    assert_holds(found, truth, truth / 20)


def test_a_theta_function_at_too_few_bits_is_refused():
    with pytest.raises(oracle.PrecisionError):
        oracle.transitive_variance("cauchy(2, 1)", [10**9, 10**7]).ball(2, max_bits=6)
