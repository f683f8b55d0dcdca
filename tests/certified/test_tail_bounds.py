"""Each bound of a truncation, alone: at a low precision, rounding errors would cover for it."""

from fractions import Fraction

import mpmath
import pytest
from flint import arb, fmpq
from support import BOUNDED, Unrounded, raw_ball

import oracle
from oracle.blocks import _isotropic_balls
from oracle.certified.internal import (
    context as _context,
    monomial_sums as _monomials,
    real as _real,
)
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.cubature import cubature
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.quadrature import Sector
from oracle.definitions._convergence import Context
from oracle.grids import _theta
from oracle.models import _local_series
from oracle.models._model import radial_terms

MODELS = [*BOUNDED[1:], "power(1/3)", "power_log(1)", "ball_scheme(7/2, 1)"]
SUMS = {
    "zeta": lambda: oracle.summation_constant("41/2", "1/3"),
    "Euler-Maclaurin": lambda: oracle.grid_variance("cardinal_sine(1)", 2, 200, "floating"),
    "a limit": lambda: oracle.transitive_variance("stable(1/2, 1)", 1),
    "Cauchy's aliases": lambda: oracle.transitive_variance("cauchy(2, 1)", "9/10"),
    "a Matérn tail": lambda: oracle.auxiliary_chi("matern(1/3, 1)", 40),
    "a far Matérn cell": lambda: oracle.extension_covariance("matern(1/3, 1)", 1, 20),
    "a low frequency": lambda: oracle.spectrum("stable(3/2, 1)", "1/10"),
    "a high frequency": lambda: oracle.spectrum("stable(1/2, 1)", 2),
    "an excess": lambda: oracle.floating_variance("power(1/2)", 1, 1),
    "a theta function": lambda: oracle.transitive_variance("gaussian(1)", [2, 2]),
    "a slanted one": lambda: oracle.oblique_transitive_variance("gaussian(1)", [[2, 0], [1, 2]]),
    "a mixture": lambda: oracle.transitive_variance("cauchy(2, 1)", [1, 1]),
    "a stable lattice": lambda: oracle.transitive_variance("stable(3/2, 1)", [1, 1]),
    "a disc": lambda: oracle.mean_variogram("gaussian(1)", "ball([0,0], 1)", "box([0,0], [1,1])"),
    "an edge integral": lambda: oracle.auxiliary_f("matern(1/3, 1)", [1, 2]),
    "a singular range": lambda: oracle.auxiliary_f("circular(2)", [1, 2]),
    "a singular end": lambda: oracle.local_variogram_fluctuation("logarithmic()", 3, 1),
    "a variation": lambda: oracle.euler_maclaurin("cauchy(1, 1)", 1, 1, 0, 3).remainder_bound,
}


@pytest.mark.parametrize("name", SUMS)
def test_truncation_alone_keeps_the_truth_in_the_ball(name, monkeypatch):
    fine = SUMS[name]().ball(110)
    assert fine.rel_accuracy_bits() >= 110
    monkeypatch.setattr(_context, "ctx", Unrounded())
    balls = [raw_ball(SUMS[name](), bits) for bits in (2, 3, 5, 8, 13, 21)]
    assert balls[-1].is_finite()
    assert all(ball.contains(fine) for ball in balls)


@pytest.mark.parametrize("model", MODELS)
def test_a_shapes_bounds_exceed_what_its_definition_gives(model):
    (term,), mp = radial_terms(oracle.as_model(model)), Context()
    shape, mp._mp, mp.dps = term.shape, mp, 30

    def gamma(x):
        return term.definition(mp, x)

    with WorkingPrecision(100):
        for radius in (0.125, 0.75):
            sector = Sector(arb(radius), arb(radius), arb(0.5))
            bound = shape.moment_bounds(sector, 0, inside=True)[0]
            assert float(bound) * (1 + 1e-12) >= abs(gamma(radius * mp.expj(0.5)))
        change = mp.diff(gamma, 0.75, 2) - mp.diff(gamma, 0.25, 2)
        bound = shape.variation_bound(3, fmpq(1, 4), fmpq(3, 4))
        assert float(bound) * (1 + 1e-12) >= abs(change)
        for end in (fmpq(3, 4), fmpq(9)):
            integral = abs(float(shape.moments(end, 1)[0]))
            assert float(shape.absolute_integral_bound(end)) * (1 + 1e-12) >= integral


def test_the_integral_of_a_logarithms_size_is_cut_where_it_changes_sign():
    with WorkingPrecision(80):
        logarithm = [Monomial(fmpq(1), fmpq(0), 1)]
        bound = _monomials.absolute_integral_bound(logarithm, fmpq(1, 2), fmpq(2))
    assert float(bound) == pytest.approx(float(mpmath.log(8) - 1) / 2, rel=1e-14)


@pytest.mark.parametrize("exponent", [2, 3, Fraction(3, 2)])
def test_a_power_of_a_ball_around_0_holds_that_of_its_end(exponent):
    with WorkingPrecision(80):
        raised = _real.power(arb(0, 4), fmpq(*exponent.as_integer_ratio()))
    assert raised.contains(0)
    assert raised.contains(4**exponent)


@pytest.mark.parametrize("size", [1, 2**60, 2**75])
def test_a_cubature_with_few_nodes_holds_the_integral(size):
    class Exponential:
        def at(self, point):
            return (4 * sum(point)).exp()

        def bound(self, regions):
            return (4 * sum(regions)).real.upper().exp()

    with WorkingPrecision(80):
        found = cubature([(Exponential(), ((fmpq(0), fmpq(1)),) * 2)], arb(size))
    with WorkingPrecision(200):
        assert found.contains((arb(4).expm1() / 4) ** 2)
    assert found.rad() < size * 2.0**-60


def test_a_local_series_holds_the_shape_at_the_end_of_its_reach(monkeypatch):
    (term,) = radial_terms(oracle.gaussian(1))
    monkeypatch.setattr(_context, "ctx", Unrounded())
    _local_series._series.cache_clear()
    with WorkingPrecision(2):
        (found,) = _local_series.LocalValues(term.shape, 0)(arb(1))
        assert found.contains(1 - arb(-1).exp())


def test_a_short_theta_series_holds_the_rest(monkeypatch):
    monkeypatch.setattr(_context, "ctx", Unrounded())
    with WorkingPrecision(2):
        assert _theta._line_tail(arb(1)).contains(float(mpmath.jtheta(3, 0, mpmath.exp(-1)) - 1))


def test_an_integral_to_an_end_of_unknown_sign_holds_that_to_either():
    (term,) = radial_terms(oracle.linear())
    with WorkingPrecision(60):
        assert _isotropic_balls._odd_integral(term.shape, [fmpq(1)], arb(0, 3)).contains(9)
