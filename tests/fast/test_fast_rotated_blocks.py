"""Blocks under rotated models stay in doubles, wherever the samples are."""

import numpy as np
import pytest
from twin_errors import rounded

import oracle
from oracle import conventions, fast
from oracle.fast._models import _structures

NESTED = conventions.from_gstat(
    0.5, "Sph", 40, nugget=0.1, anis=[30, 20, 0, 0.625, 0.25]
) + conventions.from_gstat(0.4, "Exp", 50, anis=[75, 10, 5, 0.6, 0.24])
TURNED = [[0.6, 0.8, 0], [-1.6, 1.2, 0.5], [0.3, 0, 4]]
EDGES = np.array([[3, 1, 0], [-1, 3, 0.5], [0, 0.25, 2]])
MODELS = ["spherical(4)", "circular(9)", "exponential(2)", "gaussian(0.125)", "power(0.25)"]


@pytest.fixture(autouse=True)
def without_the_oracle(monkeypatch):
    monkeypatch.setattr(_structures, "by_oracle", lambda value: pytest.fail("the oracle was asked"))


def halves(edges):
    shorter = np.vstack([edges[:1] / 2, edges[1:]])
    return [oracle.parallelepiped(start, shorter) for start in ([0, 0, 0], shorter[0])]


@pytest.mark.parametrize("rows", [1, 2, 3])
@pytest.mark.parametrize("edges", [EDGES, EDGES[:2], EDGES[:1], EDGES * [[1], [2**-20], [1]]])
@pytest.mark.parametrize("shape", MODELS)
def test_a_block_is_the_mean_of_its_halves(shape, edges, rows):
    model = oracle.anisotropic(shape, TURNED[:rows])
    shares = [[0.25, 0.5, 0.75], [0, 0, 0], [1, 0.5, 0.5], [1 + 2**-20, 0, 0.25], [2, -1, 1.5]]
    places = [oracle.point(*x) for x in np.array(shares) @ EDGES]
    whole = fast.mean_variogram(model, places, oracle.parallelepiped([0, 0, 0], edges))
    parts = [fast.mean_variogram(model, places, half) for half in halves(edges)]
    np.testing.assert_allclose(whole, np.mean(parts, axis=0), rtol=1e-12)


def test_a_cube_that_the_model_turns_has_robbins_constant():
    turn = [["2/3", "-1/3", "2/3"], ["2/3", "2/3", "-1/3"], ["-1/3", "2/3", "2/3"]]
    cube = oracle.parallelepiped([5e6, 5e5, 0], turn)
    assert fast.mean_variogram("linear()", cube, cube) == pytest.approx(0.661707182267176235, 1e-14)


def test_a_range_within_a_block_takes_the_integral_of_the_covariance():
    block = oracle.parallelepiped(-20 * EDGES.sum(axis=0), 40 * EDGES)
    share = np.pi / 6 / abs(np.linalg.det(TURNED) * np.linalg.det(40 * EDGES))
    found = fast.mean_variogram(oracle.anisotropic("spherical(1)", TURNED), "point(1, 2, 3)", block)
    assert found == pytest.approx(1 - share, 1e-14)


@pytest.mark.parametrize("side", [2**-3, 2**-7, 2**-14])
def test_a_small_block_that_the_range_cuts_through(side):
    model = oracle.anisotropic("spherical(1)", [row[:2] for row in TURNED[:2]])
    call = model, "point(0.6, 0.8)", oracle.box([-side, -side], [side, 2 * side])
    assert fast.mean_variogram(*call) == pytest.approx(rounded(oracle.mean_variogram(*call)), 1e-14)


def test_a_block_model_agrees_with_ever_finer_nodes():
    random, corner = np.random.default_rng(1), np.array([5e5, 7e6, 300])
    samples = corner + random.uniform(0, 1, (300, 3)) * [80, 80, 20]
    axes = np.arange(5, 80, 20), np.arange(5, 80, 20), [2.5, 12.5]
    centres = corner + np.stack(np.meshgrid(*axes), axis=-1)
    model = NESTED - 0.1 * oracle.nugget()

    def kriged(block):
        return fast.krige_many(model, samples, centres, block=block, nearest=24, vectors=True)

    exact, box = kriged([10, 10, 5]), "box([-5, -5, -2.5], [5, 5, 2.5])"
    coarse, fine = (kriged(oracle.discretised(box, n, "gauss")) for n in (3, 9))
    assert exact.weights.shape == (4, 4, 2, 300)
    for field in ("weights", "variance"):
        gaps = [np.abs(getattr(x, field) - getattr(exact, field)).max() for x in (coarse, fine)]
        assert gaps[1] < gaps[0] / 25  # The nodes' error falls as the fourth power of their count.


def test_a_core_in_a_block_is_the_mean_of_its_halves():
    block, ends = "box([0, 0, 0], [10, 10, 5])", np.array([[3, 4, 6], [3.5, 5, 4.5], [4, 6, 3]])
    cores = [oracle.segment(ends[i], ends[j]) for i, j in ((0, 2), (0, 1), (1, 2))]
    whole, *parts = fast.mean_variogram(NESTED, cores, block)
    assert whole == pytest.approx(np.mean(parts), 1e-12)


def test_a_level_block_is_a_point_to_a_vertical_structure():
    model = oracle.anisotropic("nugget()/4 + spherical(4)", [[0, 0, 1]])
    bench = oracle.parallelepiped([0, 0, 1], [[3, 1, 0], [-1, 3, 0]])
    found = fast.mean_variogram(model, [bench, "point(7, 7, 1)", "point(1, 1, 3)"], bench)
    np.testing.assert_allclose(found, [0, 0, 1 / 4 + 11 / 16], rtol=1e-14)
