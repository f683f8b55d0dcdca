"""What is not proven is never taken for false, nor a wide ball for a number."""

import math
from fractions import Fraction

import pytest
from flint import arb, fmpq

import oracle
from oracle import DomainError, PrecisionError, fast
from oracle.certified.internal.errors import UndecidedError
from oracle.certified.internal.real import decide_sign, to_double
from oracle.certified.internal.value import computed
from oracle.fast._models._structures import by_oracle
from oracle.schemes._decision import Definiteness
from oracle.transitive._admissibility import Admissibility

HEXAGONAL = [[1, 0], ["1/2", "sqrt(3)/2"]]
# It is 0 by the formula of the triple angle, which balls cannot show.
HIDDEN_ZERO = "(cos(3) - 4*cos(1)^3 + 3*cos(1))"
DIAGONAL_ROWS = ["[[1,-1]]", "[[pi,-pi]]", "[[sqrt(2),-sqrt(2)],[pi,-pi]]", "[[1/10,-1/10],[0,0]]"]


def test_a_question_about_a_wide_ball_has_no_answer():
    assert [decide_sign(x) for x in (arb(-2, 1), arb(0), fmpq(1, 3))] == [-1, 0, 1]
    assert to_double(arb(0, arb(2) ** -2000)) == 0
    for wide in (arb(0, 1e-300), arb.nan()):
        with pytest.raises(UndecidedError):
            decide_sign(wide)
    for wide in (arb(0, 1e-300), arb(1, 1e-15), arb.nan(), arb.pos_inf()):
        with pytest.raises(UndecidedError):
            to_double(wide)
    with pytest.raises(PrecisionError, match="cannot round"):
        by_oracle(computed(lambda: arb(1, 0.5)))


@pytest.mark.parametrize("matrix", DIAGONAL_ROWS)
def test_a_zonal_nugget_sees_only_the_direction_of_its_matrix(matrix):
    model = f"anisotropic(nugget(), {matrix})"
    assert oracle.oblique_montee(model, [1, 0], [1, 1]).exact == 1
    assert oracle.oblique_montee(model, [2, 2], [1, 1]).exact == 0
    # The share of the pairs of samples that are on one diagonal.
    share = Fraction(sum((11 - abs(k)) ** 2 for k in range(-10, 11)), 11**4)
    assert oracle.grid_variance(model, [1, 1], [11, 11]).exact == share == Fraction(81, 1331)
    assert fast.grid_variance(model, [1, 1], [11, 11]) == pytest.approx(81 / 1331, rel=1e-12)


@pytest.mark.parametrize("matrix", DIAGONAL_ROWS)
def test_a_logarithm_is_refused_along_a_null_direction(matrix):
    with pytest.raises(DomainError, match="finite at the lag 0"):
        oracle.oblique_montee(f"anisotropic(logarithmic(), {matrix})", [1, 0], [1, 1])


def test_a_null_direction_that_cannot_be_decided_is_refused():
    model = f"anisotropic(nugget(), [[1, {HIDDEN_ZERO} - 1]])"
    with pytest.raises(DomainError, match="cannot"):
        oracle.oblique_montee(model, [1, 0], [1, 1])


@pytest.mark.parametrize("matrix", ["[[1,1],[0,0]]", "[[1,1],[1,1]]", "[[pi,1],[2*pi,2]]"])
@pytest.mark.parametrize("shape", ["nugget()", "spherical(2)", "gaussian(1)"])
def test_a_sum_under_a_singular_matrix_diverges(shape, matrix):
    with pytest.raises(DomainError, match="with an integral"):
        oracle.oblique_transitive_variance(f"anisotropic({shape}, {matrix})", HEXAGONAL)
    with pytest.raises(DomainError, match="with an integral"):
        fast.transitive_variance(f"anisotropic({shape}, {matrix})", [1, 1])


def test_a_matrix_that_is_nearly_singular_is_regular():
    model = "anisotropic(nugget(), [[pi, 1], [pi, 1 + 1e-60]])"
    assert oracle.transitive_variance(model, [1, 2]).exact == 2


def test_a_twin_gives_no_midpoint_of_a_ball_across_a_jump():
    rotation = "[[cos(1), sin(1)], [-sin(1), cos(1)]]"
    # The points at 0, 1, √2 and 2, less the integral 8π/3 over the disc.
    truth = 1 + 3 + (4 - math.sqrt(2)) + 2 - 8 * math.pi / 3
    model = f"anisotropic(polynomial([1, -1/2], 2), {rotation})"
    assert float(oracle.transitive_variance(model, [1, 1])) == pytest.approx(truth, rel=1e-12)
    assert fast.transitive_variance(model, [1, 1]) == pytest.approx(truth, rel=1e-12)
    with pytest.raises(PrecisionError, match="cannot round"):
        fast.transitive_variance(
            f"anisotropic(polynomial([1, -1/2], 2), [[1, 0], [0, 1 + {HIDDEN_ZERO}]])", [1, 1]
        )


@pytest.mark.parametrize("shape", ["nugget()", "power(1/10)"])
def test_a_twin_does_not_round_a_lag_off_a_null_direction(shape):
    model = f"anisotropic({shape}, [[1/10, -3/10]])"
    assert fast.mean_variogram(model, "point(0, 0)", "point(3, 1)") == 0
    truth = float(oracle.grid_variance(model, [1, 1], [4, 2]))
    assert fast.grid_variance(model, [1, 1], [4, 2]) == pytest.approx(truth, rel=1e-12)


def test_a_twin_does_not_round_a_lag_across_a_jump():
    model = "polynomial([1, -1/2], 1/2)"
    first, second = "point(0, 0)", "point(3/10, 4/10 + 1e-20)"
    assert fast.mean_variogram(model, first, second) == 1
    # The double 0.1 is beyond the range 1/10.
    assert fast.montee_mean("polynomial([1, -1/2], 1/10)", 0.1, 0) == 1


def test_a_cross_term_that_may_be_zero_does_not_disprove_a_coregionalisation():
    cross = f"{HIDDEN_ZERO}*power(1/2)"
    models = f"[[linear(), {cross}], [{cross}, linear()]]"
    assert oracle.admissible_coregionalisation(models, 1).verdict is not False


def test_a_nugget_whose_matrix_may_be_zero_is_refused_on_a_disc():
    supports = "ball([0, 0], 1)", "point(0, 0)"
    assert oracle.mean_variogram("anisotropic(nugget(), [[pi, 0]])", *supports).exact == 1
    with pytest.raises(DomainError, match=r"cannot|every lag"):
        oracle.mean_variogram(f"anisotropic(nugget(), [[{HIDDEN_ZERO}, 0]])", *supports)


@pytest.mark.parametrize("shape", ["power(3)", "cosine(1)"])
def test_a_term_that_may_be_zero_does_not_make_a_bound_infinite(shape):
    with pytest.raises((DomainError, PrecisionError), match="cannot"):
        oracle.euler_maclaurin(f"{HIDDEN_ZERO}*{shape} + power(1/2)", 1, 3, "1/4", 2)


def test_a_grid_that_may_end_at_a_singular_range_is_refused():
    with pytest.raises(DomainError, match="cannot tell"):
        oracle.variance_expansion(f"circular(3 + {HIDDEN_ZERO})", 1, 3, order=3)


def test_a_verdict_is_a_condition_only_if_it_is_decided():
    assert oracle.positive_definite([1, -1], 1)
    assert not oracle.positive_definite([1, -1], 3)
    assert oracle.admissible_coregionalisation("[[linear(), 0], [0, linear()]]")
    assert not oracle.admissible_coregionalisation("[[linear(), 0], [0, -linear()]]")
    for record in (Definiteness(None), Admissibility(None)):
        with pytest.raises(PrecisionError, match="undecided"):
            bool(record)


@pytest.mark.parametrize(
    "supports",
    [
        ("point(0)", "point(1e-400)"),
        ("point(0)", "box(0, 1e-400)"),
        ("point(1/3)", "point(1/3 + 1e-40)"),
    ],
)
def test_a_twin_does_not_round_two_places_into_one(supports):
    assert fast.mean_variogram("nugget()", *supports) == 1


def test_a_twin_does_not_round_an_entry_of_a_matrix_to_zero():
    matrix = "[[1e-400, 0], [0, 1]]"
    found = fast.grid_variance(f"anisotropic(nugget(), {matrix})", [1, 1], [3, 3])
    assert found == pytest.approx(1 / 9)
    with pytest.raises(oracle.LimitError, match="range of doubles"):
        fast.grid_variance(f"anisotropic(power(1/1000), {matrix})", [1, 1], [3, 3])


def test_a_twin_shares_a_thin_box_between_the_sides_of_a_jump():
    # Half of it is just within the range, where γ is 1/2.
    found = fast.mean_variogram("polynomial([1, -1/2], 1/10)", "point(-1/10)", "box(-1e-20, 1e-20)")
    assert found == pytest.approx(3 / 4, rel=1e-12)
