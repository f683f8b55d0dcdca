import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate
from support import EVERY_MODEL, FINITE, assert_routes_agree, assert_same, raw_ball

import oracle
from oracle import DomainError, UnsupportedError, as_value

SQUARE_INTEGRABLE = [model for model in EVERY_MODEL if "(-1/" not in model]


def test_the_closed_forms_of_a_linear_variogram():
    for h, length in ((1, 4), (3, 4), (5, 2)):
        z = Fraction(h, length)
        expected = (
            h * h * (4 * z - z * z) / 3
            if h <= length
            else 2 * h * h - length * (4 * h - length) / Fraction(3)
        )
        assert oracle.local_variogram_fluctuation("linear()", h + length, h).exact == expected
    mean = oracle.auxiliary_f("linear()", 7)
    assert oracle.local_variance_fluctuation("linear()", "box(0, 7)") / mean**2 == Fraction(4, 5)
    found = oracle.variogram_estimation_variance("linear()", "1/2", 30, 7)
    assert found.exact.exact == found.approximation.exact


@pytest.mark.parametrize("length", ["1/1000", 5])
def test_the_de_wijs_local_variance_does_not_see_the_length(length):
    found = oracle.local_variance_fluctuation("logarithmic()", oracle.box(0, length))
    assert_same(found, as_value("1/6 + 2*pi^2/9"), 25)


@pytest.mark.parametrize("model", FINITE)
def test_sums_over_samples_are_variances_of_quadratic_forms(model):
    samples = [0, "1/2", 1, 2, 3, "7/2"]
    assert_routes_agree("increment_covariance", model, [0, 2], ["1/2", 5])
    assert_routes_agree("second_variogram", model, "3/4", 2)
    assert_routes_agree("experimental_variogram_fluctuation", model, samples, 1)
    supports = oracle.points(samples), "points([0, 3])"
    if model == "power_log(1)":  # It is no variogram, and this form is not definite.
        with pytest.raises(DomainError, match="negative variance"):
            oracle.local_variance_dispersion(model, *supports)
    else:
        assert_routes_agree("local_variance_dispersion", model, *supports)


@pytest.mark.second_route
@pytest.mark.parametrize("model", [m for m in SQUARE_INTEGRABLE if "matern" not in m or "5/2" in m])
def test_the_local_variogram_of_a_segment_meets_its_integral(model):
    assert_routes_agree("local_variogram_fluctuation", model, 4, "3/2", digits=9)


@pytest.mark.second_route
@pytest.mark.parametrize(
    "call",
    [
        ("variogram_estimation_variance", "nugget() + cubic(sqrt(7)) + power(1/3)", "3/4", 4, 1),
        ("local_variance_fluctuation", "nugget() + spherical(2)", "box(0, 3)"),
        ("local_variance_dispersion", "nugget() + exponential(1)", "box(0, 2)", "points([1, 3])"),
        ("local_variance_bias", "nugget() + exponential(1)", "box(0, 2)", "points([1, 3])"),
        (
            "local_variance_dispersion",
            "gaussian(3) + nugget()",
            "box([0, 0], [1, 1])",
            "points([[0, 0], [1, 2]])",
        ),
        ("local_variogram_fluctuation", "gaussian(2) + nugget() + power(2)", [3, 2], [1, "-1/2"]),
        (
            "local_variogram_fluctuation",
            "anisotropic(cauchy(1, 3), [[1, 1], [0, 2]])",
            [2, 1],
            [1, "1/2"],
        ),
    ],
    ids=lambda call: call[0],
)
def test_integrals_meet_their_definitions(call):
    assert_routes_agree(*call, digits=7)


@pytest.mark.second_route
@pytest.mark.parametrize(
    ("model", "gamma", "lag"),
    [
        ("power(1/2)", np.sqrt, (1, 0.5)),
        ("logarithmic()", np.log, (1, 0)),
        ("spherical(4)", lambda r: 0.375 * r - r**3 / 128, (-2, 0.5)),
    ],
)
def test_a_rough_model_on_a_rectangle_meets_a_quadrature_in_doubles(model, gamma, lag):
    (a, b), (h, k) = (3 - abs(lag[0]), 2 - abs(lag[1])), lag

    def integrand(y, x):
        c = sum(w * gamma(np.hypot(x + n * h, y + n * k)) for w, n in ((1, 1), (1, -1), (-2, 0)))
        return c * c * (a - abs(x)) * (b - abs(y)) / (a * b) ** 2 / 2

    cuts = ({-n, 0, n, *(x for x in (-d, d) if abs(x) < n)} for n, d in ((a, h), (b, k)))
    cells = itertools.product(*(itertools.pairwise(sorted(axis)) for axis in cuts))
    expected = sum(integrate.dblquad(integrand, *xs, *ys, epsabs=1e-9)[0] for xs, ys in cells)
    found = oracle.local_variogram_fluctuation(model, [3, 2], lag)
    assert float(found.decimal(8)) == pytest.approx(expected, rel=2e-7)
    # The cubature keeps 16 bits for rounding, so this truncates it at 14.
    rough = raw_ball(oracle.local_variogram_fluctuation(model, [3, 2], lag), 30)
    assert rough.rad() < expected / 100
    assert rough.overlaps(found.ball(20))


@pytest.mark.parametrize("model", ["circular(sqrt(5))", "power_log(1)", "stable(1/2, 1)"])
def test_rough_balls_of_line_integrals_hold_the_truth(model):
    fine = oracle.local_variance_fluctuation(model, "box(0, 3)").ball(50)
    for bits in (12, 20):
        rough = raw_ball(oracle.local_variance_fluctuation(model, "box(0, 3)"), bits)
        assert rough.is_finite()
        assert rough.overlaps(fine)


def test_a_pair_on_an_edge_belongs_to_the_class_that_begins_there():
    found = oracle.experimental_variogram(
        [[0, 0], [3, 4], ["0.3", "0.4"]], [0, 1, 4], [0, "0.5", 5, 6]
    )
    assert [count.exact for count in found.pairs] == [0, 2, 1]
    assert [x.exact for x in found.semivariances[1:]] == [Fraction(25, 4), Fraction(1, 2)]
    with pytest.raises(DomainError, match="no pair of samples"):
        found.semivariances[0].decimal()


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (("local_variogram_fluctuation", "linear()", 2, 3), DomainError, "lag must fit"),
        (("local_variogram_fluctuation", "power(-1/4)", 2, 1), DomainError, "negative power"),
        (
            ("local_variogram_fluctuation", "spherical(1)", [2, 2, 2], [1, 0, 0]),
            UnsupportedError,
            "range",
        ),
        (("local_variance_fluctuation", "linear()", "ball([0, 0], 1)"), UnsupportedError, "method"),
        (("experimental_variogram_fluctuation", "linear()", [0, 1], 2), DomainError, "difference"),
        (("experimental_variogram", [0, 1], [1], [0, 2]), DomainError, "values must have 2"),
        (("variogram_estimation_variance", "linear()", 1, 4, 4), DomainError, "lag must be"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        getattr(oracle, call[0])(*call[1:])
