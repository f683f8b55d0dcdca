"""Cross-validation, the covariance of the errors, the diagnostics and the likelihood."""

from fractions import Fraction

import pytest
from hypothesis import assume, given, strategies as st
from support import assert_routes_agree, assert_same, rationals, share

import oracle
from oracle import (
    DomainError,
    as_value,
    cross_validate,
    krige,
    kriging_covariance,
    kriging_diagnostics,
    log_likelihood,
)

PLANE = [[0, 0], [3, 1], [1, 4], [5, 5], [6, 2], [2, 7], [8, 6], [7, 0]]
VALUES = ["1.2", "0.7", "2.5", "-0.4", "3.1", "1.9", "0.3", "2.2"]
LOGS = [f"log({zinc})" for zinc in (1022, 1141, 640, 257, 269, 281, 346, 406)]
MODEL = "1/10*nugget() + spherical(6)"
bounded = st.sampled_from([MODEL, "exponential(3)", "gaussian(4)"])
off_samples = st.tuples(rationals("1/12", "11/12"), rationals(0, 8))


def without(items, i):
    return items[:i] + items[i + 1 :]


@share(0.15)
@given(
    bounded,
    st.sampled_from([None, 0, 1]),
    st.sampled_from([VALUES, LOGS]),
    st.lists(rationals(0, 1), min_size=8, max_size=8),
    st.sampled_from([None, 7]),
    st.booleans(),
)
def test_cross_validation_is_a_loop(model, degree, values, errors, radius, has_drift):
    drift = [3, 1, 4, 1, 5, 9, 2, 6] if has_drift and not radius else None
    found = cross_validate(model, PLANE, values, degree, errors=errors, radius=radius, drift=drift)
    misses, standardised = [], []
    for i, place in enumerate(PLANE):
        alone = krige(
            *(model, without(PLANE, i), place, degree, without(values, i)),
            errors=without(errors, i),
            radius=radius,
            drift=drift and without(drift, i),
            target_drift=drift and drift[i],
        )
        assert_same(found.estimates[i], alone.estimate, 25)
        assert_same(found.variances[i], alone.variance, 25)
        misses.append(as_value(values[i]) - alone.estimate)
        standardised.append(misses[-1] * misses[-1] / (alone.variance + errors[i]))
    assert_same(found.mean_error, sum(misses) / 8, 25)
    assert_same(found.mean_squared_error, sum(e * e for e in misses) / 8, 25)
    assert_same(found.mean_squared_standardised_error, sum(standardised) / 8, 25)


@pytest.mark.parametrize("radius", [None, 100])
def test_cross_validation_keeps_exact_results(radius):
    found = cross_validate(
        MODEL,
        [[0, 0], [0, 0], [1, 1], [50, 50]],
        [1, 2, 3, 4],
        None,
        errors=[0, 1, 0, 0],
        radius=radius,
    )
    assert (found.estimates[1].exact, found.variances[1].exact) == (1, 0)
    assert found.estimates[3].exact == 0
    assert cross_validate(MODEL, PLANE, [2] * 8, radius=radius).mean_squared_error.exact == 0


@share(0.15)
@given(bounded, off_samples, off_samples, st.sampled_from([None, 0, 1]))
def test_the_covariance_of_two_errors_gives_the_variance_of_their_mean(model, s, t, degree):
    (a, b), (c, d) = kriging_covariance(model, PLANE, [s, t], degree, errors="1/8")
    assert b is c
    assert_same(a, krige(model, PLANE, s, degree, errors="1/8").variance, 25)
    assert_same((a + b + c + d) / 4, krige(model, PLANE, [s, t], degree, errors="1/8").variance, 25)


def test_the_errors_between_two_samples_are_a_brownian_bridge():
    targets = [1, 4, 3, 6]
    found = kriging_covariance("linear()/2", [0, 4], targets)
    inside = [[Fraction(min(s, t) * (4 - max(s, t)), 4) for t in targets[:3]] for s in targets[:3]]
    assert [[x.exact for x in row[:3]] for row in found[:3]] == inside
    assert [x.exact for x in found[3]] == [0, 0, 0, 2]


@share(0.15)
@given(bounded, off_samples, st.integers(0, 1), st.integers(4, 8))
def test_the_diagnostics_add_up_to_the_kriging_variance(model, target, degree, nearest):
    assume(not oracle.neighbours(PLANE, target, nearest).tied)
    given = {"errors": "1/8", "nearest": nearest}
    found = kriging_diagnostics(model, PLANE, target, degree, **given)
    variance = krige(model, PLANE, target, degree, **given).variance
    assert_same(found.target_variance, oracle.covariance(model, 0), 25)
    assert_same(
        variance, found.target_variance + (1 - 2 * found.slope) * found.estimator_variance, 25
    )
    assert_same(variance, (1 - found.efficiency) * found.target_variance, 25)


def test_the_diagnostics_where_they_are_exact_or_do_not_exist():
    assert kriging_diagnostics(MODEL, PLANE, [4, 3], None).slope.exact == 1
    on_sample = kriging_diagnostics(MODEL, PLANE, [1, 4])
    assert (on_sample.slope.exact, on_sample.efficiency.exact) == (1, 1)
    far = kriging_diagnostics(MODEL, PLANE, [99, 99], None)
    assert far.efficiency.exact == 0
    with pytest.raises(DomainError, match="slope is not defined"):
        far.slope.decimal()
    with pytest.raises(DomainError, match="efficiency is not defined"):
        kriging_diagnostics("nugget()", PLANE, "box([0, 0], [1, 1])").efficiency.decimal()


def log_normal(error, variance):
    return -(as_value(f"log(2*pi*{variance.decimal(40)})") + error * error / variance) / 2


@share(0.1)
@given(bounded, rationals(-2, 2), st.sampled_from([VALUES, LOGS]))
def test_the_likelihood_is_the_product_of_sequential_krigings(model, mean, values):
    expected = log_normal(as_value(values[0]) - mean, oracle.covariance(model, 0))
    for i in range(1, 8):
        step = krige(model, PLANE[:i], PLANE[i], None, values[:i], mean=mean)
        expected += log_normal(as_value(values[i]) - step.estimate, step.variance)
    assert_same(log_likelihood(model, PLANE, values, mean=mean), expected, 30)


def test_the_restricted_likelihood_of_two_samples_is_that_of_their_difference():
    found = log_likelihood("exponential(3)", [0, 1], [1, 3], 0, method="restricted")
    assert_same(found, log_normal(as_value("sqrt(2)"), oracle.variogram("exponential(3)", 1)), 30)
    assert log_likelihood(MODEL, [0], [1], 0, method="restricted").exact == 0


@pytest.mark.parametrize("method", ["maximum", "restricted"])
def test_the_likelihood_does_not_see_the_drift_or_the_origin(method):
    far = [[x + 512_000, y + 7_345_000] for x, y in PLANE]
    tilted = [Fraction(z) + x * y - 3 * x for z, (x, y) in zip(VALUES, PLANE, strict=True)]
    found = log_likelihood(MODEL, far, tilted, 2, method=method)
    assert found.decimal(30) == log_likelihood(MODEL, PLANE, VALUES, 2, method=method).decimal(30)


@pytest.mark.second_route
@pytest.mark.parametrize(
    ("arguments", "keywords"),
    [
        (("cross_validate", "power(3/2)", PLANE, LOGS, 1), {"errors": "1/20"}),
        (("cross_validate", MODEL, PLANE, VALUES, None), {"mean": 2, "radius": 5}),
        (("cross_validate", MODEL, "[box(0, 1), box(1, 3), 4, 8]", VALUES[:4]), {}),
        (("kriging_covariance", "linear()", PLANE, [[4, 3], [1, 4], [9, 9]], 1), {}),
        (("kriging_covariance", MODEL, [0, 2, 5], [1, "box(1, 4)", "box(3, 7)"]), {"errors": 1}),
        (("kriging_diagnostics", MODEL, PLANE, "box([3, 2], [5, 3])", 1), {"nearest": 5}),
        (("kriging_diagnostics", "gaussian(4)", PLANE, [4, 3], None), {"errors": "1/4"}),
        (("log_likelihood", MODEL, PLANE, LOGS, 1), {"errors": "1/4"}),
        (("log_likelihood", "gaussian(300)", PLANE, VALUES, 2), {"method": "restricted"}),
        (("log_likelihood", MODEL, "[box(0, 1), box(1, 3), 4]", VALUES[:3]), {"mean": 1}),
    ],
    ids=lambda x: x[0] if isinstance(x, tuple) else "",
)
def test_each_check_meets_its_definition(arguments, keywords):
    assert_routes_agree(*arguments, **keywords, digits=10, atol=Fraction(1, 10**14))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cross_validate(MODEL, [0], [1], None), "2 or more"),
        (lambda: cross_validate(MODEL, PLANE, None), "values must have an item"),
        (lambda: cross_validate(MODEL, PLANE, VALUES, radius=3), r"of samples\[0\] is empty"),
        (lambda: cross_validate(MODEL, [0, 1, 2], [1, 2, 3], nearest=1), r"of samples\[1\] .* tie"),
        (lambda: cross_validate(MODEL, [0, 0, 2], [1, 2, 3], radius=1), "must be distinct"),
        (
            lambda: cross_validate(MODEL, [[0, 0], [1, 1], [0, 5], [2, 2]], [1, 2, 3, 4], 1),
            r"without samples\[2\], the samples cannot identify the drift",
        ),
        (lambda: kriging_covariance(MODEL, [0], range(1001)), "targets may have 1000 items"),
        (
            lambda: kriging_covariance("power(5/2)", [0, 8], [0, 4]),
            r"at targets\[1\] a negative variance",
        ),
        (lambda: kriging_diagnostics("linear()", PLANE, [4, 3]), "must have a sill"),
        (lambda: log_likelihood("linear()", PLANE, VALUES, 0), "must have a sill"),
        (lambda: log_likelihood("-1*nugget()", PLANE, VALUES), "must be admissible"),
        (lambda: log_likelihood(MODEL, PLANE, VALUES, 0, mean=1), "with degree=None"),
        (lambda: log_likelihood(MODEL, PLANE, VALUES, method="reml"), "maximum, restricted"),
        (lambda: log_likelihood(MODEL, PLANE[:2], VALUES[:2], 1), "as many as the 3"),
    ],
)
def test_a_faulty_check_is_refused_with_its_cause(call, message):
    with pytest.raises(DomainError, match=message):
        call()
