"""A shape's bound on a complex disc, against its formula on the rim, where it is greatest."""

import mpmath
import pytest
from flint import arb
from hypothesis import given, strategies as st
from support import share

import oracle
from oracle.models.internal import radial_terms

COVARIANCES = {
    "exponential(1)": lambda z: mpmath.exp(-z),
    "gaussian(1)": lambda z: mpmath.exp(-z * z),
    "matern(3/2, 1)": lambda z: (1 + z) * mpmath.exp(-z),
    "matern(7/2, 1)": lambda z: (1 + z + 2 * z**2 / 5 + z**3 / 15) * mpmath.exp(-z),
    "hole_effect(1)": lambda z: (1 - z) * mpmath.exp(-z),
    "cauchy(5/2, 1)": lambda z: (1 + z * z) ** -2.5,
    "generalised_cauchy(1, 3, 1)": lambda z: (1 + z) ** -3,
    "cosine(1)": mpmath.cos,
    "cardinal_sine(1)": mpmath.sinc,
    "spherical(1)": lambda z: 1 - 3 * z / 2 + z**3 / 2,
}


def bound_of(model, radius):
    return radial_terms(oracle.as_model(model))[0].shape.disc_bound(arb(radius))


@pytest.mark.parametrize("model", COVARIANCES)
@share(0.2)
@given(share_of_reach=st.floats(0.01, 0.99))
def test_the_bound_holds_on_the_rim(model, share_of_reach):
    radius = share_of_reach * (1 if "cauchy" in model else 6)
    with mpmath.workdps(40):
        rim = (radius * mpmath.expjpi(mpmath.mpf(k) / 16) for k in range(17))
        greatest = max(abs(1 - COVARIANCES[model](z)) for z in rim)
        assert bound_of(model, radius).upper() >= arb(str(greatest)).lower()


@pytest.mark.parametrize(
    "model", ["cauchy(1, 1)", "stable(3/2, 1)", "matern(1, 1)", "power(1/2)", "logarithmic()"]
)
def test_a_disc_with_a_singular_point_has_no_bound(model):
    assert bound_of(model, 1) is None
