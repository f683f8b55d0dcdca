"""The 1963 note, chapters 4 and 5: several variables."""

from collections.abc import Callable
from itertools import count, takewhile
from typing import TypeAlias

from oracle.certified import Value
from oracle.errata._calculus import ONE, ZERO, gamma, overlap, sqrt, total
from oracle.errata._erratum import GARBLED, WORDING, Part, Sides
from oracle.errata._note_1963_variances import dispersion_forms
from oracle.models import power, variogram
from oracle.transitive import power_cross_bound

Ends: TypeAlias = tuple[Value, Value]
part = Part("1963")

part.unchecked(
    GARBLED,
    "(44), (45)",
    "the marks of transposition are misplaced, and D_ii stands for D_ji",
    "C_ij(h) = ∫[fᵢ(x)fⱼ(x + h) + fⱼ(x)fᵢ(x + h)] dx/2",
)


@part.checked(
    "(48)",
    "σ²_a = |a₁...aₙ| Σg(k₁a₁, ..., kₙaₙ) = ∫g",
    "σ²_a = |a₁...aₙ| Σg(k₁a₁, ..., kₙaₙ) - ∫g",
    "the variance of a length b, counted at the mesh 1, with ∫g as the printed value; b = 7/3",
)
def _transitive_variance(b: Value) -> Sides:
    lags = list(takewhile(lambda k: k < b, count(1)))
    # The length holds len(lags) points of the grid, or with this chance one more.
    chance = b - len(lags)
    direct = chance * (len(lags) + 1 - b) ** 2 + (1 - chance) * (len(lags) - b) ** 2
    return b**2, b + 2 * total(b - k for k in lags) - b**2, direct


part.unchecked(WORDING, "(66)", "C_ij(h) ≠ mᵢmⱼK(h)", "C_ij(h) ≈ mᵢmⱼK(h)")


def _cross_moment(shifts: dict[Value, int]) -> Callable[[Ends, Ends], Value]:
    """E[ε₁ε₂] on two intervals, for γ₁ = r and f₂(x) = Σ weight·f₁(x + shift)."""

    def moment(first: Ends, second: Ends) -> Value:
        low, high = second
        return total(2 * w * overlap(first, (low + s, high + s)) for s, w in shifts.items())

    return moment


@part.checked(
    "(76)",
    "γ_ij(MP') + γ_ij(M'P) - γ_ij(MP) - γ_ij(M'P') = E[εᵢ(MM')εⱼ(PP')]",
    "it is the mean of that and E[εⱼ(MM')εᵢ(PP')], so γ_ij does not fix all second moments",
    "the left side for γ₁ = r and f₂(x) = f₁(x + 1); M = 1, M' = 5/2, P = 0, P' = 1",
)
def _cross_increments(m: Value, m_end: Value, p: Value, p_end: Value) -> Sides:
    moment = _cross_moment({ONE: 1})

    def cross(h: Value) -> Value:
        return moment((ZERO, abs(h)), (ZERO, abs(h))) / 2

    first, second = moment((m, m_end), (p, p_end)), moment((p, p_end), (m, m_end))
    direct = cross(p_end - m) + cross(p - m_end) - cross(p - m) - cross(p_end - m_end)
    return first, (first + second) / 2, direct


@part.checked(
    "before (78)",
    "(74) gives |B|r^β < √(A₁A₂/r²)",
    "it gives |B|r^β ≤ √(A₁A₂) r^((α₁ + α₂)/2)",
    "the bound √(γ₁γ₂) for A₁ = A₂ = 1; α₁ = 1/2, α₂ = 4/3, r = 3",
)
def _schwarz_bound(first: Value, second: Value, r: Value) -> Sides:
    direct = sqrt(variogram(power(first), r) * variogram(power(second), r))
    return 1 / r, r ** ((first + second) / 2), direct


@part.checked(
    "after (78)",
    "|B| ≤ √(A₁A₂) implies (77)",
    "only if α₁ = α₂. In dimension d it takes |B| ≤ √(A₁A₂ k(α₁)k(α₂))/k(β), with "
    "k(α) = 2^α Γ((α + d)/2)/|Γ(-α/2)|",
    "the largest B for A₁ = A₂ = 1; α₁ = 1/2, α₂ = 3/2, d = 1",
)
def _cross_bound(first: Value, second: Value, dimension: Value) -> Sides:
    def k(alpha: Value) -> Value:
        return 2**alpha * gamma((alpha + dimension) / 2) / abs(gamma(-alpha / 2))

    right = sqrt(k(first) * k(second)) / k((first + second) / 2)
    return ONE, right, power_cross_bound(first, second, dimension)


@part.checked(
    "(80)",
    "σ_ij(v|V) = γ̄_ij(V, V) - γ̄_ij(V, V), where γ̄ is the mean of γ",
    "σ_ij(v|V) = γ̄_ij(V, V) - γ̄_ij(v, v)",
    "the mean of (79) over the n cells v of a segment, for γ_ij = Br; B = -1/2, v = 3/2, n = 4",
)
def _dispersion_covariance(coefficient: Value, small: Value, n: Value) -> Sides:
    return dispersion_forms(coefficient, small, n)


@part.checked(
    "after (81)",
    "if γ_ij = 0, then E[εᵢ(MM')εⱼ(PP')] = 0 for all points",
    "then E[εᵢ(MM')εⱼ(PP')] = -E[εⱼ(MM')εᵢ(PP')]",
    "the left side for γ₁ = r and f₂(x) = f₁(x + 1) - f₁(x - 1); M = 0, M' = 1, P = 1, P' = 5/2",
)
def _independence(m: Value, m_end: Value, p: Value, p_end: Value) -> Sides:
    moment = _cross_moment({ONE: 1, -ONE: -1})
    return ZERO, -moment((p, p_end), (m, m_end)), moment((m, m_end), (p, p_end))


part.unchecked(WORDING, "(88)", "Σσ_ij(v|v) = 0, in which each term is 0", "Σσ_ij(v|V) = 0")
