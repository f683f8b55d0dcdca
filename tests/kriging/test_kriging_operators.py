"""The numbered identities of Note N-695, on exact rational matrices. The data come first."""

from fractions import Fraction
from types import SimpleNamespace

import pytest
from flint import fmpq, fmpq_mat
from hypothesis import assume, given, strategies as st
from support import assert_routes_agree, share

import oracle
from oracle import DomainError


def matrix(rows):
    return fmpq_mat([[fmpq(*x.exact.as_integer_ratio()) for x in row] for row in rows])


def matrices(record):
    fields = vars(record).items()
    return SimpleNamespace(**{k: matrix(x) if isinstance(x, tuple) else x for k, x in fields})


def eye(size):
    return fmpq_mat(size, size, [int(i == j) for i in range(size) for j in range(size)])


def t(m):
    return m.transpose()


def beside(*parts):
    return fmpq_mat(
        [
            [x for row in rows for x in row]
            for rows in zip(*(m.tolist() for m in parts), strict=True)
        ]
    )


def is_zero(m):
    return m.rank() == 0


def whole_matrices(rows, columns):
    entries = st.lists(st.integers(-3, 3), min_size=rows * columns, max_size=rows * columns)
    return entries.map(lambda x: fmpq_mat(rows, columns, x))


@st.composite
def problems(draw):
    """a and v pick the rows of the data and of the unknowns."""
    known, unknown = draw(st.integers(1, 4)), draw(st.integers(1, 3))
    size, count = known + unknown, draw(st.integers(1, min(known, 2)))
    root, drift = draw(whole_matrices(size, size)), draw(whole_matrices(size, count))
    a, v = (fmpq_mat(eye(size).tolist()[part]) for part in (slice(known), slice(known, size)))
    sigma = root * t(root) / 3 + eye(size)
    if draw(st.integers(0, 4)) == 0:
        drift = sigma * t(a) * a * drift  # Simple kriging is then universal.
    assume((a * drift).rank() == count)
    p = SimpleNamespace(sigma=sigma, b=sigma.inv(), f=drift, a=a, v=v, one=eye(size), count=count)
    p.z, p.free = draw(whole_matrices(size, 1)), draw(whole_matrices(size, count))
    p.given = sigma.tolist(), list(range(known)), drift.tolist()
    return p


def solved(p):
    return matrices(oracle.covariance_blocks(*p.given[:2])), matrices(
        oracle.kriging_operators(*p.given)
    )


def square(z, form):
    return t(z) * form * z


@given(problems())
def test_the_blocks_1_2_and_12_to_15(p):
    s, _ = solved(p)
    a, v, w, q, residual = p.a, p.v, s.weights, s.known_inverse, s.residual_covariance
    assert square(p.z, p.b) == square(a * p.z, q) + square(v * p.z - t(w) * a * p.z, residual.inv())
    assert (s.known_block, s.cross_block, s.unknown_block) == (
        a * p.b * t(a),
        v * p.b * t(a),
        v * p.b * t(v),
    )
    assert q == s.known_block + w * s.cross_block
    phi = t(s.cross_block) * s.unknown_block.inv()
    top = (s.known_block - phi * s.cross_block).inv()
    assert (top, -top * phi) == (a * p.sigma * t(a), a * p.sigma * t(v))
    assert v * p.sigma * t(v) == s.unknown_block.inv() + square(phi, top)
    assert w == -t(s.cross_block) * residual
    assert square(w, top) == v * p.sigma * t(v) - residual
    assert square(t(w), s.unknown_block) == s.known_block - q


@given(problems())
def test_the_least_squares_3_to_6_and_11(p):
    s, k = solved(p)
    a, v = p.a, p.v
    assert beside(p.b * p.f, p.b * t(v)).rank() == p.count + v.nrows()
    centred = p.z - p.f * t(p.free) * p.z
    simple = t(a) * a * centred + t(v) * t(s.weights) * a * centred
    assert square(simple, p.b) == square(a * centred, s.known_inverse)
    assert is_zero(v * p.b * simple)
    completed = t(a) * a * p.z + t(v) * t(k.weights) * a * p.z
    gradient = p.b * (completed - p.f * t(k.drift_weights) * a * p.z)
    assert is_zero(v * gradient)
    assert is_zero(t(p.f) * gradient)
    assert k.adjoint * p.b * p.z == p.b * completed


@given(problems())
def test_the_operators_7_to_10(p):
    s, k = solved(p)
    a, v, operator, adjoint = p.a, p.v, k.operator, k.adjoint
    assert operator * p.z == t(a) * (a * p.z + k.weights * v * p.z)
    assert (p.sigma * adjoint, operator * operator) == (t(operator) * p.sigma, operator)
    projection = t(a) * (a + s.weights * v)
    assert (adjoint * projection, operator * projection) == (adjoint, projection)
    authorised = t(a) * (eye(a.nrows()) - k.drift_weights * t(a * p.f))
    spanned = beside(authorised, p.b * p.f)
    assert is_zero(t(p.one - operator) * p.sigma * spanned)
    assert beside(adjoint, spanned).rank() == adjoint.rank() == spanned.rank()
    assert is_zero(a * p.sigma * (p.one - adjoint))
    upper, g = p.b * p.f, square(p.f, p.b).inv()
    estimator, dual_estimator = t(a) * k.drift_weights, t(a) * s.known_inverse * a * p.f
    assert (operator * upper * g, upper * g * t(p.f) * estimator) == (estimator, upper * g)
    assert (projection * upper, adjoint * dual_estimator) == (dual_estimator, upper)


@given(problems())
def test_the_dual_kriging_16_to_21(p):
    s, k = solved(p)
    a, v, dual = p.a, p.v, k.dual_drift
    missed, g = v * p.f - t(s.weights) * a * p.f, square(p.f, p.b).inv()
    rank = k.dual_drift_dimension.exact
    assert rank == dual.rank() == (v * dual).rank() == beside(p.b * p.f, t(a)).rank() - a.nrows()
    assert k.simple_is_universal == (k.weights == s.weights) == is_zero(missed) == is_zero(dual)
    assert is_zero(k.operator * dual)
    assert k.drift_covariance == g + square(dual, p.sigma)
    assert (v * dual, a * dual) == (
        -s.residual_covariance.inv() * missed * g,
        -k.weights * v * dual,
    )
    assert (k.dual_operator, k.dual_weights) == (p.one - k.adjoint, -t(k.weights))
    unknowns = range(a.nrows(), p.one.nrows())
    if not rank:
        assert matrix(oracle.covariance_blocks(p.b.tolist(), unknowns).weights) == k.dual_weights
        return
    columns = t(dual).rref()[0].tolist()[: int(rank)]
    basis = dual if rank == p.count else t(fmpq_mat(columns))
    back = matrices(oracle.kriging_operators(p.b.tolist(), unknowns, basis.tolist()))
    assert back.weights == k.dual_weights
    assert p.b * back.operator * p.sigma == k.dual_operator
    if rank == p.count:
        gap = t(a) * s.known_inverse * a * p.f - p.b * p.f
        estimators = gap * k.drift_covariance * square(dual, p.sigma).inv()
        assert p.b * t(v) * back.drift_weights == estimators


@given(problems())
def test_intrinsic_kriging_and_its_representations_22_to_35(p):
    a, v, f = p.a, p.v, p.f
    kernel = p.sigma + f * t(p.free) + p.free * t(f)
    k, definite = matrices(oracle.intrinsic_kriging(kernel.tolist(), *p.given[1:])), solved(p)[1]
    weights, residual = k.weights, k.residual_covariance
    r = t(v) - t(a) * weights
    assert (weights, residual) == (definite.weights, definite.residual_covariance)
    assert residual == square(r, kernel)
    assert a * kernel * t(a) * weights == a * kernel * t(v) + a * f * k.multipliers
    assert t(a * f) * weights == t(v * f)

    def representation(estimator, h):
        given = (m.tolist() for m in (kernel, f, estimator, h))
        return matrix(oracle.representation_covariance(*given))

    g = square(f, p.b).inv()
    assert representation(p.b * f * g, g) == p.sigma
    h, on_data = eye(p.count) + t(p.free) * p.free, t(a) * a * f * square(f, t(a) * a).inv()
    for estimator in (on_data, on_data + r * v * p.free):
        sigma, inside = representation(estimator, h), is_zero(v * estimator)
        assert (square(estimator, sigma), sigma * estimator * h.inv()) == (h, f)
        assert (a * sigma * t(a) * weights == a * sigma * t(v)) == inside
        assert (sigma * r == t(v) * residual) == inside
        found = matrices(oracle.kriging_operators(sigma.tolist(), *p.given[1:]))
        m, best = found.multipliers, found.drift_weights
        assert m == t(v * estimator) * residual == k.multipliers + t(estimator) * kernel * r
        assert best == a * estimator + weights * v * estimator
        assert found.drift_covariance == h + square(t(m), residual.inv())
        tau = square(eye(a.nrows()) - best * t(a * f), a * kernel * t(a))
        top = tau + square(t(a * f), found.drift_covariance)
        spread, border = a + weights * v, f * m * v
        assert sigma == square(spread, top) + square(v, residual) - border - t(border)


@pytest.mark.second_route
@share(0.1)
@given(problems(), st.randoms(use_true_random=False))
def test_any_partition_meets_the_definitions(p, random):
    order = random.sample(range(p.one.nrows()), p.one.nrows())
    sigma = [[p.sigma[i, j] for j in order] for i in order]
    drift, known = [p.f.tolist()[i] for i in order], [order.index(i) for i in p.given[1]]
    assert_routes_agree("covariance_blocks", sigma, known)
    assert_routes_agree("kriging_operators", sigma, known, drift)
    assert_routes_agree("intrinsic_kriging", sigma, known, drift)
    estimator = p.f * (t(p.f) * p.f).inv()
    assert_routes_agree(
        "representation_covariance",
        p.given[0],
        p.given[2],
        estimator.tolist(),
        eye(p.count).tolist(),
    )


def test_the_matrix_form_is_krige():
    x = [0, 1, 3, 7, 2]
    found = oracle.intrinsic_kriging(
        [[abs(a - b) ** 3 for b in x] for a in x], range(4), [[1, a] for a in x]
    )
    expected = oracle.krige("-1*power(3)", x[:4], 2, 1)
    assert [row[0] for row in (*found.weights, *found.multipliers)] == [
        *expected.weights,
        *expected.multipliers,
    ]
    assert found.residual_covariance[0][0].exact == expected.variance.exact != Fraction(0)


@pytest.mark.parametrize(
    ("covariance", "known", "drift", "message"),
    [
        ([[1, 2], [2, 1]], [0], [1, 1], r"negative variance to the error on covariance\[1\]"),
        ([[2, 1], [0, 2]], [0], [1, 1], "symmetric"),
        ([[2, 1], [1]], [0], [1, 1], r"covariance\[1\] must have 2 items"),
        ([[2, 1], [1, 2]], [0, 1], [1, 1], "leave one out"),
        ([[2, 1], [1, 2]], [2], [1, 1], "from 0 to 1"),
        ([[2, 1], [1, 2]], [0], [0, 1], "cannot identify the drift"),
        ([[2, 1], [1, 2]], [0], [1], "drift must have 2 rows"),
    ],
)
def test_faulty_matrices_are_refused(covariance, known, drift, message):
    with pytest.raises(DomainError, match=message):
        oracle.kriging_operators(covariance, known, drift)


def test_a_polynomial_may_have_more_coefficients_than_kriging_has_samples():
    found = oracle.continuous_exponential_inverse(2, [1, *[0] * 2500], 3)
    assert found.density[0].exact == 1
