from fractions import Fraction

import pytest
from hypothesis import given, strategies as st
from support import (
    BOUNDED,
    EVERY_MODEL,
    FINITE,
    assert_near,
    assert_routes_agree,
    assert_same,
    lengths,
    rationals,
    scaled_models,
    share,
)

import oracle
from oracle import (
    DomainError,
    as_value,
    extension_covariance,
    floating_variance,
    grid_variance,
    transitive_variance,
    variance_expansion,
)
from oracle.blocks._variances import signed

REGULAR = ["centred", "closed", "floating"]
parts = rationals(0, "11/12")
# mpmath takes long over the Bessel function, so the drawn cases leave it to the listed ones.
QUICK = [model for model in FINITE if "matern" not in model]


@pytest.mark.second_route
@pytest.mark.parametrize("model", FINITE)
def test_every_model_meets_the_definitions(model):
    assert_routes_agree("grid_variance", model, "5/4", 3, "closed")
    assert_routes_agree("floating_variance", model, "5/4", 1, "1/3")
    assert_routes_agree("extension_covariance", model, "3/4", 3)
    assert_routes_agree("variance_expansion", model, "3/4", 2, fields=["origin", "end"], digits=10)


@pytest.mark.second_route
@pytest.mark.parametrize("model", BOUNDED)
def test_transitive_variance_meets_its_definition_for_every_model(model):
    assert_routes_agree("transitive_variance", model, "7/8", digits=10)


@pytest.mark.second_route
@share(0.3)
@given(
    scaled_models(QUICK),
    lengths,
    st.integers(1, 4),
    st.sampled_from([*REGULAR, "random", "stratified"]),
)
def test_grid_variance_meets_its_definition(model, mesh, count, layout):
    assert_routes_agree("grid_variance", model, mesh, count, layout)


@pytest.mark.second_route
@share(0.2)
@given(scaled_models(QUICK), lengths, st.integers(1, 3), parts, parts | st.none())
def test_floating_variance_meets_its_definition(model, mesh, count, excess, start):
    assert_routes_agree("floating_variance", model, mesh, count, excess, start)


@pytest.mark.second_route
@pytest.mark.parametrize("model", ["power(1/3) + spherical(3/2) + exponential(1) + nugget()"])
def test_the_mean_over_the_excess_meets_its_definition(model):
    assert_routes_agree("floating_variance", model, 1, 1, digits=10)


@pytest.mark.second_route
@share(0.2)
@given(scaled_models(EVERY_MODEL), lengths, st.integers(1, 5), parts | st.none())
def test_border_effect_meets_its_definition(model, mesh, count, excess):
    assert_routes_agree("border_effect", model, mesh, count, excess)


@pytest.mark.second_route
@share(0.2)
@given(scaled_models([*QUICK, "logarithmic()"]), lengths, st.integers(-4, 4).filter(bool))
def test_extension_covariance_meets_its_definition(model, mesh, lag):
    assert_routes_agree("extension_covariance", model, mesh, lag)


@pytest.mark.second_route
@share(0.1)
@given(scaled_models(BOUNDED[:13]), lengths)
def test_transitive_variance_meets_its_definition(model, mesh):
    assert_routes_agree("transitive_variance", model, mesh)


@pytest.mark.second_route
@share(0.1)
@given(
    scaled_models(QUICK[:3] + QUICK[-4:-1]), lengths, st.sampled_from(REGULAR), st.integers(1, 3)
)
def test_variance_expansion_meets_its_definition(model, mesh, layout, order):
    assert_routes_agree("variance_expansion", model, mesh, 2, layout, order, digits=10)


@pytest.mark.parametrize("model", [*FINITE, "circular(150)", "power_scheme(1/2, 50*pi)"])
def test_a_long_grid_is_the_sum_of_its_cells_covariances(model):
    """(121) adds cell by cell what the certified route takes from zetas or from Euler-Maclaurin."""
    count, mesh = 260, Fraction(3, 4)
    cells = sum(
        (count - abs(lag)) * (2 if lag else 1) * extension_covariance(model, mesh, lag)
        for lag in range(count)
    )
    assert_same(signed(grid_variance)(model, mesh, count), cells / count**2, 15)


@pytest.mark.parametrize("model", FINITE)
@pytest.mark.parametrize("count", [3, 200])
def test_the_mean_over_the_excess_is_a_mean_of_fixed_excesses(model, count):
    """Boole's rule on eighths is exact to a few digits, kinks included."""
    weights = [7, 32, 12, 32, 14, 32, 12, 32, 7]
    excesses = [Fraction(k, 8) - Fraction(k, 10**20) for k in range(9)]
    fixed = (floating_variance(model, "1/3", count, excess) for excess in excesses)
    rule = sum(weight * float(value) for weight, value in zip(weights, fixed, strict=True)) / 180
    assert_near(floating_variance(model, "1/3", count), rule, 4 if count < 10 else 6)


@share(0.3)
@given(lengths, st.integers(1, 10**12), parts)
def test_the_linear_model_gives_the_closed_forms_of_the_note(mesh, n, excess):
    assert grid_variance("linear()", mesh, n).exact == mesh / (6 * n)
    assert grid_variance("linear()", mesh, n, "closed").exact == mesh / (6 * n)
    c = 1 - Fraction(1, n * (n + 1))
    expected = mesh * (1 - c * excess * (1 - excess)) / (3 * (n + excess))
    assert floating_variance("linear()", mesh, n, excess).exact == expected
    mean = n * (n + 1) * as_value(f"log(1 + 1/{n})") - c * (n + Fraction(1, 2))
    assert_same(floating_variance("linear()", mesh, n), mesh / 3 * mean, 25)
    assert floating_variance("nugget()", mesh, n, excess).exact == (1 - excess / (n + 1)) / n


@given(lengths, st.integers(1, 10**12))
def test_the_exponential_model_gives_its_closed_form(z, n):
    e = as_value(f"exp(-{z}/2)")
    first = (1 + e * e) / (1 - e * e) - 2 / z
    second = 2 * (1 - e ** (2 * n)) * (1 / z - e / (1 - e * e)) ** 2
    assert_same(grid_variance("exponential(1)", z, n), first / n - second / n**2)
    assert_same(transitive_variance("exponential(1)", z), z * first)


@pytest.mark.parametrize("model", ["stable(2 - 1e-60, 1)", "cauchy(3/2, 1)", "matern(3/4, 1)"])
def test_a_huge_grid_tends_to_the_transitive_variance(model):
    limit = transitive_variance(model, "1/2") * 2 / 10**30
    assert_same(grid_variance(model, "1/2", 10**30), limit, 10)


def test_poissons_formula_reaches_variances_that_no_direct_sum_could():
    first_alias = as_value("2*sqrt(pi)") * as_value("exp(-pi^2)") ** 10**4
    assert_same(transitive_variance("gaussian(1)", "1/100"), first_alias)
    assert_same(transitive_variance("cauchy(1, 1)", "1/3"), "2*pi/(exp(6*pi) - 1)")
    assert transitive_variance("cardinal_sine(1)", 6).exact == 0
    assert_same(transitive_variance("cardinal_sine(1)", 13), "4*pi")


@pytest.mark.parametrize("layout", REGULAR)
@given(mesh=rationals("1/12", 1), count=st.integers(1, 10))
def test_the_expansion_of_a_polynomial_is_exact_inside_the_range(layout, mesh, count):
    assert variance_expansion("spherical(10) + nugget()", mesh, count, layout).error.exact == 0
    assert variance_expansion("cubic(10)", mesh, count, layout, 4).error.exact == 0


@pytest.mark.parametrize("layout", REGULAR)
@pytest.mark.parametrize("model", ["power(1/2)", "power_log(1)", "matern(1, 1)", "circular(3)"])
def test_the_error_of_the_expansion_falls_with_the_order(model, layout):
    errors = [
        abs(float(variance_expansion(model, "1/100", 100, layout, k).error)) for k in (1, 2, 3)
    ]
    assert errors[2] < errors[1] / 1000 < errors[0] / 10**6


def test_the_border_effect_is_what_the_origin_terms_leave():
    count, excess = 10**8, Fraction(1, 3)
    s, t = (oracle.summation_constant(alpha) for alpha in ("1/2", "3/2"))
    origin = -2 * s / count + 2 * (excess * s + t) / count**2
    border = floating_variance("power(1/2)", 1, count, excess) - origin
    assert_same(oracle.border_effect("power(1/2)", 1, count, excess), border, 7)


def test_far_cells_keep_the_digits_of_a_small_covariance():
    e = as_value("exp(-1/2)")
    assert_same(
        extension_covariance("exponential(1)", 1, 10**9), e ** (2 * 10**9) * (1 / e - e - 1) ** 2
    )
    assert extension_covariance("circular(3)", 1, 4).exact == 0
    half_whole, beside = (
        extension_covariance(f"matern({nu}, 1)", 1, 5000) for nu in ("3/2", "3/2 + 1e-30")
    )
    assert_same(half_whole, beside, 25)


def test_a_model_that_is_infinite_at_zero_keeps_what_does_not_need_it():
    assert_same(grid_variance("logarithmic()", 1, 4, "random"), "(log(4) - 3/2)/4")
    assert grid_variance("logarithmic()", 1, 4, "stratified").exact == Fraction(-3, 8)
    found = variance_expansion("logarithmic()", 1, 4)
    assert_same(found.origin, "-log(2*pi)/4 - (1 - log(2))/6/16")
    with pytest.raises(DomainError, match="finite at the lag 0"):
        found.error.decimal(5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: grid_variance("linear()", 0, 1), "mesh must be greater than 0, got 0"),
        (lambda: grid_variance("linear()", 1, 0), "counts must be at least 1, got 0"),
        (lambda: grid_variance("linear()", 1, 2.5), "counts must be a whole number, got 2.5"),
        (lambda: grid_variance("linear()", 1, "1e200"), "counts may be 1e"),
        (lambda: grid_variance("linear()", [1, 1], 3), "mesh and counts"),
        (lambda: grid_variance("logarithmic()", 1, 3), "finite at the lag 0"),
        (lambda: grid_variance("anisotropic(linear(), [[1, 1]])", 1, 3), "column"),
        (lambda: grid_variance("cardinal_sine(1)", 7, 10**9).decimal(), "count of 200000"),
        (lambda: floating_variance("linear()", 1, 3, start="1/2"), "start needs an excess"),
        (
            lambda: floating_variance("linear()", 1, 3, 1),
            "excess must be at least 0 and less than 1",
        ),
        (lambda: floating_variance("power(-1/2)", 1, 3), "finite at the lag 0"),
        (lambda: extension_covariance("logarithmic()", 1, 0), "finite at the lag 0"),
        (lambda: variance_expansion("circular(3)", 1, 3), "order must be at most 1"),
        (lambda: variance_expansion("stable(1e-9, 1)", 1, 3), "terms at the origin"),
        (lambda: transitive_variance("linear()", 1), "covariance with an integral"),
        (lambda: transitive_variance("cauchy(1/2, 1)", 1), "covariance with an integral"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(DomainError, match=message):
        call()
