from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, strategies as st
from support import (
    BOUNDED,
    EVERY_MODEL,
    NAMED,
    ON_SPHERE,
    assert_near,
    assert_routes_agree,
    assert_same,
    lengths,
    near_whole,
    rationals,
    share,
)

import oracle
from oracle import DomainError, catalogue, covariance, variogram


def test_the_tests_hold_every_family_and_the_package_exports_it():
    for entry in catalogue.model_families():
        assert any(f"{entry.name}(" in text for text in [*EVERY_MODEL, *NAMED, *ON_SPHERE])
        assert getattr(oracle, entry.name) is entry.function


@pytest.mark.second_route
@pytest.mark.parametrize("model", EVERY_MODEL + NAMED)
@share(0.1)
@given(lag=rationals("1/12", 5), decades=st.sampled_from([0, 0, 3, 12]))
def test_variogram_meets_its_definition(model, lag, decades):
    assert_routes_agree("variogram", model, lag / 10**decades, digits=30, atol=Fraction(1, 10**99))


@pytest.mark.second_route
@pytest.mark.parametrize("model", BOUNDED)
@share(0.05)
@given(lag=st.lists(rationals(-2, 2), min_size=1, max_size=3))
def test_covariance_meets_its_definition(model, lag):
    assert_routes_agree("covariance", model, lag)


@pytest.mark.second_route
@share(0.2)
@given(parameter=near_whole(1, 5), x=rationals("1/12", "11/12"))
def test_families_are_the_integrals_that_define_them(parameter, x):
    with mpmath.workdps(45):
        p, t = (mpmath.mpf(q.numerator) / q.denominator for q in (parameter, x))
        cap = [mpmath.quad(lambda u: (1 - u * u) ** ((p - 1) / 2), [a, 1]) for a in (t, 0)]
        random_range = mpmath.quad(
            lambda a: p * (1 - 1.5 * t / a + (t / a) ** 3 / 2) * a ** (p - 1), [t, 1]
        )
        mixture = mpmath.quad(lambda s: s ** (p - 1) * mpmath.exp(-s - t * t / 4 / s), [0, 1, 300])
        expected = cap[0] / cap[1], random_range, mixture / mpmath.gamma(p)
    families = oracle.ball_scheme, oracle.power_scheme, oracle.matern
    for family, truth in zip(families, expected, strict=True):
        assert_near(covariance(family(parameter, 1), x), truth, 25)


@pytest.mark.parametrize(
    ("model", "lag", "closed_form"),
    [
        ("circular(2)", 1, "2/pi*(sqrt(3)/4 + pi/6)"),
        ("matern(3/2, 1)", 2, "1 - 3*exp(-2)"),
        ("matern(1/2, 3)", 1, "1 - exp(-1/3)"),
        ("power_scheme(1, 1)", "1/2", "3/8 + 1/32 + 3/4*log(2)"),
        ("cardinal_sine(1)", "pi/2", "1 - 2/pi"),
        ("hole_effect(2)", 4, "1 + exp(-2)"),
        ("cosine(3)", "pi", "1/2"),
        ("j_bessel(3/2, 1)", "pi", "1 - 3/pi^2"),
        ("gaussian(2/sqrt(pi))", 2, "1 - exp(-pi)"),
        ("anisotropic(anisotropic(linear(), [[1, 2]]), [[1, 1], [0, 3]])", [1, -2], "13"),
    ],
)
def test_closed_forms(model, lag, closed_form):
    assert_same(variogram(model, lag), closed_form)


@pytest.mark.parametrize(
    ("model", "lag", "exact"),
    [
        ("nugget()", 0, 0),
        ("nugget()", "1e-300", 1),
        ("power(0)", 0, 0),
        ("matern(1, 1) + cardinal_sine(1) + circular(1) + power_log(1)", [0, 0], 0),
        ("logarithmic()", [Fraction(3, 5), Fraction(4, 5)], 0),
        ("power(2)", [1, 1], 2),
        ("hole_effect(5)", [3, 4], 1),
        ("j_bessel(1/2, 3) - cardinal_sine(3) + j_bessel(-1/2, 2) - cosine(2)", 1, 0),
        ("cauchy(1, 1)", [1, 1], Fraction(2, 3)),
        ("power(1/2)", "9/4", Fraction(3, 2)),
        ("circular(sqrt(2))", [1, 1], 1),
        ("power_scheme(2, 1)", "1/2", Fraction(7, 8)),
        ("polynomial([1, -1/2], 1)", 1, Fraction(1, 2)),
        ("gaussian(pi) - stable(2, pi)", 1, 0),
        ("anisotropic(nugget(), [[1, 1]])", [1, -1], 0),
        ("anisotropic(linear(), [[cos(pi/6), sin(pi/6)], [-sin(pi/6), cos(pi/6)]])", [3, 4], 5),
    ],
)
def test_rational_values_are_exact(model, lag, exact):
    assert variogram(model, lag).exact == exact


@given(st.sampled_from(BOUNDED), st.sampled_from(BOUNDED), rationals(-3, 3), lengths)
def test_sums_and_multiples_are_linear_and_have_a_sill(first, second, factor, lag):
    model = factor * oracle.as_model(first) + oracle.as_model(second)
    parts = factor * variogram(first, lag) + variogram(second, -lag)
    assert_near(variogram(model, lag) - parts, 0, 30, atol="1e-30")
    assert_near(variogram(model, lag) + covariance(model, lag), factor + 1, 30, atol="1e-30")


@pytest.mark.parametrize(
    ("model", "lag", "message"),
    [
        ("spherical(0)", 1, "range must be greater than 0, got 0"),
        ("gaussian(1 - sqrt(2))", 1, "scale must be greater than 0"),
        ("power(-1)", 1, "exponent must be greater than -1, got -1"),
        ("stable(2.5, 1)", 1, "exponent must be greater than 0 and at most 2, got 2.5"),
        ("ball_scheme(1/2, 1)", 1, "dimension must be at least 1"),
        ("j_bessel(-0.6, 1)", 1, "order must be at least -1/2, got -0.6"),
        ("matern(1e9, 1)", 1, "smoothness may be 1000"),
        ("polynomial([2, -1], 1)", 1, r"coefficients\[0\] must be 1"),
        ("polynomial([], 1)", 1, "empty"),
        ("anisotropic(linear(), [[1, 2], [3]])", [1, 1], "rows of one length"),
        ("anisotropic(linear(), [[0, 0]])", [1, 1], "every lag to 0"),
        ("anisotropic(linear(), [[1, 0], [0, 2]])", 1, "lag must have 2 items"),
        ("anisotropic(linear(), [[1]]) + anisotropic(linear(), [[1, 2]])", 1, "columns"),
        ("logarithmic()", 0, "lag must be at a distance greater than 0"),
        ("anisotropic(power(-1/2), [[1, 1]])", [1, -1], "lag must be at a distance"),
        ("linear()", [1] * 21, "lag must have 1 to 20 items"),
        ("linear()", [1, None], r"lag\[1\] must be a real number"),
        (3, 1, "model must be a model"),
    ],
)
def test_bad_arguments_are_refused_at_once(model, lag, message):
    with pytest.raises(DomainError, match=message):
        variogram(model, lag)


def test_a_covariance_needs_a_sill():
    with pytest.raises(DomainError, match="sill"):
        covariance("nugget() + linear()", 1)


@pytest.mark.second_route
@pytest.mark.parametrize(
    "call",
    [
        ("spectrum", "hole_effect(1)", 2, 3),
        ("transitive_variance", "j_bessel(3/2, 1/4) + hole_effect(1)", 4),
        ("grid_variance", "j_bessel(40, 1/8)", 3, 2),
        ("auxiliary_f", "j_bessel(1, 1)", 500),
    ],
    ids=lambda call: call[0],
)
def test_hole_effects_meet_their_definitions_over_many_waves(call):
    assert_routes_agree(*call, digits=8)


@pytest.mark.parametrize(("order", "dimension"), [("3/2", 1), (2, 2), ("5/2", 3)])
def test_the_spectrum_of_j_bessel_transforms_back(order, dimension):
    model, half = oracle.j_bessel(order, "1/(2*pi)"), mpmath.mpf(dimension) / 2

    def shell(u):
        kernel = mpmath.hyp0f1(half, -((mpmath.pi * u) ** 2))
        return float(oracle.spectrum(model, u, dimension)) * kernel * u ** (dimension - 1)

    sphere = 2 * mpmath.pi**half / mpmath.gamma(half)
    back = sphere * mpmath.quad(shell, [0, 1], method="gauss-legendre")
    assert_near(covariance(model, 1), back, 12)


def test_a_far_integral_of_j_bessel_is_its_closed_form():
    # The order 3/2 has the covariance 3 (sin x - x cos x)/x³.
    with mpmath.workdps(60):
        x = mpmath.mpf(1000)
        integral = 1.5 * (mpmath.si(x) + (x * mpmath.cos(x) - mpmath.sin(x)) / x**2)
        expected = 1 - integral / x
    assert_near(oracle.auxiliary_chi("j_bessel(3/2, 1)", 1000), expected, 50)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: oracle.spectrum("cosine(1)", 1, 1), "converges"),
        (lambda: oracle.spectrum("j_bessel(0, 1)", 1, 2), "converges"),
        (lambda: oracle.integral_range("cosine(1)"), "converges"),
        (lambda: oracle.transitive_variance("hole_effect(1)", [1, 1]), "known tail"),
        (lambda: oracle.krige("cosine(1)", [[0], [1], [2], [3]], [5]), "singular"),
        (lambda: oracle.euler_maclaurin("j_bessel(1, 1)", 1, 3, 0, 2).remainder_bound, "waves"),
        (lambda: oracle.euler_maclaurin("j_bessel(0, 1)", 7, 3, "1/3", 2).expansion, "offset"),
    ],
)
def test_hole_effects_refuse_what_they_cannot_prove(call, message):
    with pytest.raises(DomainError, match=message):
        call().decimal(5)


@pytest.mark.parametrize("route", [oracle, oracle.definitions])
def test_neither_route_guesses_the_variation_of_endless_waves(route):
    with pytest.raises(oracle.UnsupportedError, match="endlessly many waves"):
        float(route.euler_maclaurin("j_bessel(2, 1)", 1, 3, 0, 2).remainder_bound)
