"""A model that defines only its covariance, its series and its complex bound."""

from dataclasses import dataclass

import pytest
from flint import arb, fmpq
from hypothesis import given, strategies as st
from support import Unrounded, assert_routes_agree, assert_same, rationals, share

import oracle
from oracle import fast
from oracle.certified.internal import context as _context, power_series as _series
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.inputs import positive_constant
from oracle.certified.internal.real import ONE, exp, factorial
from oracle.models import _local_series
from oracle.models._family import family
from oracle.models._model import basic, radial_terms
from oracle.models._shape import CovarianceShape


@dataclass(frozen=True)
class Whittle(CovarianceShape):
    """(1 + x)·exp(-x), which is also Matérn's of the smoothness 3/2."""

    def covariance(self, x):
        return (1 + x) * exp(-x)

    def covariance_taylor(self, x, length):
        return _series.apply(lambda s: (1 + s) * (-s).exp(), _series.padded([x, ONE], length))

    def growth_bound(self, x):
        return arb(3) if x.angle < 1 else None


@family
def whittle(scale):
    def definition(mp, x):
        return 1 - (1 + x) * mp.exp(-x)

    return basic(Whittle(), definition, positive_constant(scale, "scale"))


NEW, KNOWN = whittle(2), oracle.matern("3/2", 2)
SAMPLES = [[0, 0], [3, 1], [1, 4], [5, 5]]
BLOCK = "box([1, 1], [3, 2])"
REQUESTS = {
    "variogram": lambda route, m: route.variogram(m, 0.75),
    "segment": lambda route, m: route.auxiliary_f(m, [3]),
    "box": lambda route, m: route.auxiliary_f(m, [3, 2, 1]),
    "turned": lambda route, m: route.auxiliary_f(oracle.anisotropic(m, [[1, 1], [0, 2]]), [3, 2]),
    "disc": lambda route, m: route.mean_variogram(m, "ball([0, 0], 1)", "point(2, 0)"),
    "point kriging": lambda route, m: route.krige(m, SAMPLES, [2, 2]).variance,
    "block kriging": lambda route, m: route.krige(m, SAMPLES, BLOCK).variance,
    "long line": lambda route, m: route.grid_variance(m, 0.5, 10**6),
}


@pytest.mark.parametrize("name", REQUESTS)
def test_it_works_in_the_oracle_and_in_the_twins(name):
    truth = REQUESTS[name](oracle, KNOWN)
    assert_same(truth, REQUESTS[name](oracle, NEW), digits=15)
    assert REQUESTS[name](fast, NEW) == pytest.approx(float(truth), rel=1e-12)


@pytest.mark.second_route
def test_it_works_in_the_second_route():
    assert_routes_agree("mean_variogram", NEW, BLOCK, "point(0, 0)", digits=10)


def test_what_it_does_not_define_is_refused():
    with pytest.raises(oracle.UnsupportedError, match="whose spectrum is known"):
        oracle.spectrum(NEW, 1).decimal(5)
    with pytest.raises(oracle.UnsupportedError, match="whose expansion at the origin is known"):
        oracle.origin_slope(NEW)
    with pytest.raises(TypeError, match="growth_bound"):
        type("Unbounded", (CovarianceShape,), {"covariance": None, "covariance_taylor": None})()


@share(0.2)
@given(rationals("1/12", 9), st.integers(2, 24))
def test_the_inherited_moments_hold_the_closed_forms_at_low_precision(x, bits):
    end = fmpq(x.numerator, x.denominator)
    with WorkingPrecision(200):
        truths = radial_terms(KNOWN)[0].shape.moments(end, 3)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_context, "ctx", Unrounded())
        with WorkingPrecision(bits):
            found = Whittle().moments(end, 3)
    _local_series._from_start.cache_clear()
    _local_series._up_to.cache_clear()
    for ball, truth in zip(found, truths, strict=True):
        assert ball.contains(truth)
        assert ball.rad() < arb(2) ** (18 - bits)


@pytest.mark.parametrize("model", [NEW, "circular(1)", "askey(3/2, 1)", "wendland(2, 9/2, 1)"])
@pytest.mark.parametrize("order", [2, 5, 20])
def test_the_inherited_variation_bound_exceeds_the_variation_over_a_partition(model, order):
    shape = radial_terms(oracle.as_model(model))[0].shape
    cuts = [fmpq(k, 64) for k in range(1, 64)]
    with WorkingPrecision(200):
        lower = [arb(shape.taylor(x, order)[-1] * factorial(order - 1)) for x in cuts]
        for a, b in ((0, 3), (20, 40), (59, 62)):
            variation = sum(abs(lower[k + 1] - lower[k]) for k in range(a, b))
            assert shape.variation_bound(order, cuts[a], cuts[b]) > variation
