"""The closed forms along an edge, against the quadrature that they replace."""

import pytest
from flint import arb
from hypothesis import given, strategies as st
from support import assert_same, raw_ball, share

import oracle
from oracle.blocks import _edges
from oracle.certified.internal.context import WorkingPrecision

POLYNOMIALS = ["spherical(2)", "cubic(3)", "polynomial([1, -1/2], 1)", "linear()", "power(3)"]
SHEAR = "[[1, 1/2, 0], [0, sqrt(2), 1/3], [1/4, 0, 1]]"
PAIRS = [
    ("box([0, 0, 0], [1, 2, 1])", "box([1, 0, 0], [2, 2, 2])"),
    ("box([0, 0, 0], [1, 1, 1])", "point(2, 0, 1/2)"),
    ("parallelepiped([0, 0, 1], [[1, 1, 0], [0, 1, 1]])", "segment([0, 0, 0], [2, 1, 0])"),
    ("box([0, 0, 0], [1, 1, 0])", "box([0, 0, 1/2], [1, 2, 1/2])"),
    ("polygon([[0, 0], [3, 0], [3, 1], [1, 2]])", "polygon([[0, 1], [2, 1], [5, 3]])"),
]


@pytest.mark.parametrize("pair", PAIRS)
@share(0.05)
@given(model=st.sampled_from(POLYNOMIALS), sheared=st.booleans(), bits=st.integers(8, 70))
def test_a_rough_closed_form_holds_the_quadrature(pair, model, sheared, bits):
    if sheared and "polygon" not in pair[0]:
        model = f"anisotropic({model}, {SHEAR})"
    rough, fine = (raw_ball(oracle.mean_variogram(model, *pair), n) for n in (bits, 120))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_edges, "has_closed_forms", lambda _: False)
        truth = oracle.mean_variogram(model, *pair).ball(80)
    with WorkingPrecision(300):
        assert fine.overlaps(truth)
        assert fine.rad() < 1e-15
        assert not rough.is_finite() or (rough + arb(0, 2 * truth.rad())).contains(truth)


def test_models_that_share_a_term_get_what_each_gets_alone():
    texts = ["nugget() + 2*spherical(3)", "-1*spherical(3)", "spherical(3) + spherical(4)"]
    small, large = "box([0, 0], [1, 1])", "box([0, 0], [4, 3])"
    found = oracle.cross_dispersion_covariances([texts[:2], texts[1:]], small, large)
    for text, value in zip(texts, [*found[0], found[1][1]], strict=True):
        assert_same(value, oracle.dispersion_covariance(text, small, small, large))
