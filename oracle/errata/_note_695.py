"""Note N-695: kriging and its dual. Each fault is a lost or misread index, prime or star.

An index that a printed form leaves without a partner is summed over.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product

from flint import fmpq

from oracle.certified import Value
from oracle.certified.internal.inputs import exact_number
from oracle.certified.internal.matrices import Rational
from oracle.certified.internal.value import rational_value
from oracle.errata._erratum import WORDING, Part, Sides
from oracle.kriging import kriging_operators

part = Part("695")
_POINTS, _DATA, _UNKNOWNS = (1, 3, 7, 2, 5, 11), (0, 1, 2), (3, 4, 5)
_CASE = "for σ = 1/(1 + r) and the drift 1, x, with data at 1, 3, 7 and unknowns at 2, 5, 11"
_THREE = range(3)


def _matrix(rows: Sequence[Sequence[Value]]) -> Rational:
    return Rational([[exact_number(x, "an entry") for x in row] for row in rows])


def _column(*entries: int) -> Rational:
    return Rational([[fmpq(x)] for x in entries])


def _first(matrix: Rational) -> Value:
    return rational_value(matrix.rows[0][0])


def _sum(terms: Sequence[fmpq]) -> Value:
    return rational_value(sum(terms, fmpq(0)))


class _Example:
    """The matrices of the example. A combination cᵀY of the variables is the column c."""

    def __init__(self) -> None:
        self.sigma = Rational([[fmpq(1, 1 + abs(x - y)) for y in _POINTS] for x in _POINTS])
        self.drift = Rational([[fmpq(1), fmpq(x)] for x in _POINTS])
        self.inverse = self.sigma.inverse()
        self.known = self.sigma.part(_DATA, _DATA)
        self.simple = self.known.inverse() @ self.sigma.part(_DATA, _UNKNOWNS)
        self.gram = self.drift.T @ self.inverse @ self.drift
        self.solved = kriging_operators(self.sigma.rows, _DATA, self.drift.rows)
        self.weights = _matrix(self.solved.weights)
        self.estimator = _matrix(self.solved.drift_weights)
        self.mu = _matrix(self.solved.drift_covariance)
        self.residual = _matrix(self.solved.residual_covariance)
        filtered = Rational.identity(3) - self.drift.part(_DATA) @ self.estimator.T
        self.tau = filtered @ self.known @ filtered.T


_example = cache(_Example)


@part.checked(
    "(2)",
    "B^αβ = Q^αβ + K_u^α C^uv K_u^β",
    "B^αβ = Q^αβ + K_u^α C^uv K_v^β",
    f"the first entry of B, {_CASE}",
)
def _inverse_block() -> Sides:
    e = _example()
    residual = e.sigma.part(_UNKNOWNS, _UNKNOWNS) - e.sigma.part(_UNKNOWNS, _DATA) @ e.simple
    k, c, q = e.simple.rows[0], residual.inverse(), _first(e.known.inverse())
    printed = _sum([k[u] * c.rows[u][v] * k[u] for u, v in product(_THREE, _THREE)])
    return q + printed, q + _first(e.simple @ c @ e.simple.T), _first(e.inverse)


@part.checked(
    "before (6)",
    "f_u = f_α λ_ℓ^α f_u^ℓ + K_u^α (f_α - λ_ℓ^β f_β^ℓ f_α^ℓ)",
    "f_u = f_α λ_ℓ^α f_u^ℓ + K_u^α (f_α - λ_ℓ^β f_β f_α^ℓ)",
    f"the first unknown, kriged from the values 2, -1, 5, {_CASE}",
)
def _additivity() -> Sides:
    e, values = _example(), _column(2, -1, 5)
    at_data, fitted = e.drift.part(_DATA), e.estimator.T @ values
    diagonal = Rational([[row[i]] for i, row in enumerate((e.estimator.T @ at_data).rows)])

    def form(removed: Rational) -> Value:
        return _first(e.drift.part(_UNKNOWNS) @ fitted + e.simple.T @ (values - at_data @ removed))

    return form(diagonal), form(fitted), _first(e.weights.T @ values)


@part.checked("after (8), twice", "Λ* = ΛΠ_A", "Λ* = Λ*Π_A", f"the first entry of Λ*, {_CASE}")
def _adjoint() -> Sides:
    e = _example()
    operator, adjoint = _matrix(e.solved.operator), _matrix(e.solved.adjoint)
    projector = Rational.identity(6).part(_DATA).T @ e.known.inverse() @ e.sigma.part(_DATA)
    return _first(operator @ projector), _first(adjoint @ projector), _first(adjoint)


@part.checked(
    "before (10)",
    "the dual basis is Y^s, with ⟨Y^ℓ, Y^s⟩ = δ and Y^s = g_ℓs Y^ℓ",
    "the dual basis is Y_s, with ⟨Y^ℓ, Y_s⟩ = δ and Y_s = g_ℓs Y^ℓ",
    f"the product for ℓ = s = 1, against δ, {_CASE}",
)
def _dual_basis() -> Sides:
    e = _example()
    basis = e.inverse @ e.drift
    products = basis.T @ e.sigma @ basis
    return _first(products), _first(products @ e.gram.inverse()), _first(Rational.identity(2))


part.unchecked(WORDING, "before (12)", "the Y^u span H_A", "they span H_A^⊥")


@part.checked(
    "before (12)",
    "Q₃ = T_αβ (z^α - Φ_u^α z^u)(z^β - Φ_v^α z^v)",
    "Q₃ = T_αβ (z^α - Φ_u^α z^u)(z^β - Φ_v^β z^v)",
    f"Q₃, against Q₁ - Q₂, at z = 2, -1, 5, 1, 3, -2, {_CASE}",
)
def _conditional_form() -> Sides:
    e, z = _example(), _column(2, -1, 5, 1, 3, -2)
    data, unknowns = z.part(_DATA), z.part(_UNKNOWNS)
    mean = -(e.simple @ unknowns)
    t, x, m = e.known.rows, data.T.rows[0], mean.T.rows[0]
    printed = _sum([t[a][b] * (x[a] - m[a]) * (x[b] - m[a]) for a, b in product(_THREE, _THREE)])
    marginal = unknowns.T @ e.inverse.part(_UNKNOWNS, _UNKNOWNS).inverse() @ unknowns
    right = _first((data - mean).T @ e.known @ (data - mean))
    return printed, right, _first(z.T @ e.sigma @ z - marginal)


part.unchecked(WORDING, "before (16)", "A ⊕ N, and later H₀' ⊕ N", "H_A + N, and H₀' ⊕ N'")


@part.checked(
    "before (16')",
    "Λ*Y = f_α Λ_u^α Y^u + f_u Y^α",
    "Λ*Y = f_α Λ_u^α Y^u + f_α Y^α",
    f"the first coefficient of Λ*Y, at f = 2, -1, 5, 1, 3, 4, {_CASE}",
)
def _adjoint_of_an_element() -> Sides:
    e, f = _example(), _column(2, -1, 5, 1, 3, 4)
    summed = _column(1, 1, 1) @ _column(1, 1, 1).T @ f.part(_UNKNOWNS)

    def form(on_data: Rational) -> Value:
        kriged = e.inverse.part(_UNKNOWNS).T @ e.weights.T @ f.part(_DATA)
        return _first(kriged + e.inverse.part(_DATA).T @ on_data)

    return form(summed), form(f.part(_DATA)), _first(_matrix(e.solved.adjoint) @ e.inverse @ f)


part.unchecked(WORDING, "before (20)", "Π_N maps N* onto N'", "Π_N' does")


@part.checked(
    "after (21')",
    "B^ℓ = g_ℓs μ_st (A^t - Y^t), and Y^ℓ and g^ℓs in the lines above",
    "B^ℓ = g'^ℓs μ_st (A^t - Y^t), where g'^ℓs inverts μ - g, and Y'^ℓ and g'^ℓs above",
    f"the weight of the first Y^u in the first estimator of the dual drift, {_CASE}",
)
def _dual_drift_estimator() -> Sides:
    e = _example()
    covariant = e.sigma.part(_UNKNOWNS, _DATA) @ e.estimator - e.drift.part(_UNKNOWNS) @ e.mu
    g = e.gram.inverse()
    dual = kriging_operators(e.inverse.rows, _UNKNOWNS, e.solved.dual_drift)
    return _first(covariant @ g), _first(covariant @ (e.mu - g).inverse()), dual.drift_weights[0][0]


part.unchecked(WORDING, "before (22)", "H₁ = H₀^⊥ ⊕ N'", "H₁ = H₀' ⊕ N'")
part.unchecked(WORDING, "before (22)", "the f^ℓ are of the form (22)", "of the form cσ just above")
part.unchecked(WORDING, "(23)", "E = H_k ⊕ E_A", "E = H_k + E_A: the two meet in H₀")


@part.checked(
    "before (31)",
    "Λ_u^β σ_αβ = Λ_u^β τ_αβ + μ_ℓs f_α^s",
    "Λ_u^β σ_αβ = Λ_u^β τ_αβ + μ_ℓs f_u^ℓ f_α^s",
    f"the first entry, {_CASE}",
)
def _kriged_covariance() -> Sides:
    e = _example()

    def form(left: Rational) -> Value:
        return _first(e.weights.T @ e.tau) + _first(left @ e.mu @ e.drift.T)

    return form(_column(1, 1).T), form(e.drift.part(_UNKNOWNS)), _first(e.weights.T @ e.known)


@part.checked(
    "before (31)",
    "Λ_u^β σ_αβ Λ_v^α = Λ_u^β τ_αβ Λ_v^β + μ_ℓs f_u^ℓ f_v^s",
    "Λ_u^β σ_αβ Λ_v^α = Λ_u^β τ_αβ Λ_v^α + μ_ℓs f_u^ℓ f_v^s",
    f"the first entry, {_CASE}",
)
def _covariance_of_krigings() -> Sides:
    e = _example()
    w, functions = e.weights.T.rows[0], e.drift.part(_UNKNOWNS)
    printed = _sum([w[b] * e.tau.rows[a][b] * w[b] for a, b in product(_THREE, _THREE)])
    drift, right = _first(functions @ e.mu @ functions.T), _first(e.weights.T @ e.tau @ e.weights)
    return printed + drift, right + drift, _first(e.weights.T @ e.known @ e.weights)


@part.checked(
    "before (31)",
    "S_uv = ⟨Y_u - Λ_u^α Y_α, Y_v - Λ_u^β Y_β⟩",
    "S_uv = ⟨Y_u - Λ_u^α Y_α, Y_v - Λ_v^β Y_β⟩",
    f"S_uv of the first two unknowns, {_CASE}",
)
def _residual_covariance() -> Sides:
    e, unit = _example(), Rational.identity(6)
    kriged = e.weights.T @ unit.part(_DATA)

    def form(row: int) -> Value:
        first = unit.part(_UNKNOWNS[:1]) - kriged.part([0])
        return _first(first @ e.sigma @ (unit.part(_UNKNOWNS[1:2]) - kriged.part([row])).T)

    return form(0), form(1), e.solved.residual_covariance[0][1]


@part.checked(
    "after (32)",
    "M_ℓs = μ_ℓu B^uv μ_ℓv",
    "M_ℓs = μ_ℓu B^uv μ_sv",
    f"M₁₂, against μ₁₂ - H₁₂, {_CASE}",
)
def _multipliers() -> Sides:
    e = _example()
    m = _matrix(e.solved.multipliers)
    left = m @ e.residual.inverse()
    direct = (e.mu - e.gram.inverse()).part([0], [1])
    return _first(left @ m.T), _first(left @ m.part([1]).T), _first(direct)


@part.checked(
    "after (35)",
    "⟨L, L'⟩ = f_u B^uv f_v",
    "⟨L, L'⟩ = f_u B^uv f'_v",
    f"the covariance of the residuals with the weights 2, -1, 5 and 1, 3, 4, {_CASE}",
)
def _metric_of_the_forms() -> Sides:
    e, first, second = _example(), _column(2, -1, 5), _column(1, 3, 4)
    f, other = e.residual @ first, e.residual @ second
    left = f.T @ e.residual.inverse()
    return _first(left @ f), _first(left @ other), _first(first.T @ e.residual @ second)
