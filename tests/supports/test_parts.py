"""A support is its parts, and inherits everything else."""

from dataclasses import dataclass
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import fmpq
from support import assert_routes_agree, assert_same

import oracle
from oracle import DomainError, Support, UnsupportedError, definitions, fast
from oracle.supports._support import Elementary

MODEL = "0.1*nugget() + spherical(6)"
HOLES = [[-1, 0], [4, 1], [1, 4], [3, 3]]
OUTLINE = "polygon([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]])"


def made_of(*weighted):
    class Made(Support):
        def parts(self):
            return [
                (w, part) for w, text in weighted for _, part in oracle.as_support(text).parts()
            ]

    return Made()


ELL = made_of((fmpq(2, 3), "box([0, 0], [2, 1])"), (fmpq(1, 3), "box([0, 1], [1, 2])"))


def test_a_support_with_only_its_parts_works_in_means_kriging_and_the_twins():
    assert (ELL.dimension, ELL.centroid) == (2, (fmpq(5, 6), fmpq(5, 6)))
    mean = oracle.mean_variogram(MODEL, OUTLINE, OUTLINE)
    assert_same(oracle.mean_variogram(MODEL, ELL, ELL), mean, 25)
    assert fast.mean_variogram(MODEL, ELL, ELL) == pytest.approx(float(mean), rel=1e-12)
    variance = oracle.krige(MODEL, HOLES, OUTLINE, degree=1).variance
    assert_same(oracle.krige(MODEL, HOLES, ELL, degree=1).variance, variance, 25)
    assert fast.krige(MODEL, HOLES, ELL, degree=1).variance == pytest.approx(float(variance), 1e-10)


def test_a_support_that_lacks_a_method_is_refused():
    class Shapeless(Support):
        pass

    with pytest.raises(TypeError, match="parts"):
        Shapeless()


def test_parts_whose_weights_are_no_law_are_refused():
    with pytest.raises(DomainError, match="must add up to 1, got 1/2"):
        oracle.mean_variogram(MODEL, made_of((fmpq(1, 2), "point(0)")), "point(0)")


@pytest.mark.parametrize("route", [oracle, fast, definitions])
def test_a_part_of_an_unknown_kind_is_not_taken_for_its_bounding_box(route):
    @dataclass(frozen=True, repr=False)
    class Arc(Elementary):
        moment = overlap = None

        def extent(self):
            return (fmpq(0), fmpq(1)), (fmpq(0), fmpq(1))

    with pytest.raises(UnsupportedError, match="Arc"):
        route.mean_variogram(MODEL, Arc(), "point(0, 0)")


def test_the_second_route_does_not_read_parts():
    with pytest.raises(UnsupportedError, match="second route does not know the support Made"):
        definitions.mean_variogram(MODEL, ELL, "point(0, 0)")


def test_moments_of_a_parallelogram_are_those_of_its_outline():
    body = oracle.parallelepiped([1, -2], [[3, 1], [-1, 2]])
    outline = oracle.polygon([[1, -2], [4, -1], [3, 1], [0, 0]])
    for powers in np.ndindex(4, 4):
        assert body.monomial_mean(powers) == outline.monomial_mean(powers)
    for lag in ([1, 1], ["-1/2", "3/2"], [5, 0]):
        common = oracle.geometric_covariogram(body, lag).exact
        assert common == oracle.geometric_covariogram(outline, lag).exact


@pytest.mark.parametrize("lag", [[1, 1, 1], ["1/2", "3/2", 1], [1, 0, 0]])
def test_a_flat_body_is_measured_in_its_own_dimension(lag):
    face = "parallelepiped([0, 0, 0], [[3, 1, 2], [-1, 3, 1]])"
    assert_routes_agree("geometric_covariogram", face, lag)
    assert oracle.geometric_covariogram("segment([0, 0], [3, 4])", ["-3/5", "-4/5"]).exact == 4


def test_a_regular_discretisation_takes_the_centres_of_equal_cells():
    centres = [["1/2", 1], ["1/2", 3], ["1/2", 5], ["3/2", 1], ["3/2", 3], ["3/2", 5]]
    assert oracle.discretised("box([0, 0], [2, 6])", [2, 3]) == oracle.points(centres)
    assert oracle.discretised("segment([4, 0], [0, 8])", 2) == oracle.points([[3, 2], [1, 6]])


@pytest.mark.parametrize("count", [1, 2, 4, 7])
def test_a_gauss_discretisation_takes_the_rule_rounded_to_doubles(count):
    with mpmath.workdps(40):
        nodes, weights = mpmath.mp.gauss_quadrature(count, "legendre")
        rounded = [[Fraction(float(mpmath.chop(x))) for x in row] for row in (nodes, weights)]
    assert oracle.discretised("box(-1, 1)", count, "gauss") == oracle.points(*rounded)
