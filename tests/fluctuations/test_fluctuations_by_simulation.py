"""Each formula against seeded Gaussian processes, drawn with no help from the package."""

import numpy as np
import pytest

import oracle

MODEL, DRAWS, STEPS = "spherical(4) + linear()/4", 20_000, 40
SAMPLES = [0.5, 1.5, 2.5, 3.5, 4.5, 5.5]


def gamma(r):
    x = np.minimum(r / 4, 1)
    return 1.5 * x - x**3 / 2 + r / 4


def simulated(variogram, points):
    """A row a draw, of the process less its value at the first point."""
    matrix = variogram(np.linalg.norm(points[:, None] - points, axis=-1))
    values, vectors = np.linalg.eigh(matrix[0] + matrix[0][:, None] - matrix)
    noise = np.random.default_rng(1963).standard_normal((DRAWS, len(points)))
    return noise @ (vectors * np.sqrt(values.clip(0))).T


def mean(values, axis=1):
    return (values.sum(axis) - values.take([0, -1], axis).sum(axis) / 2) / (values.shape[axis] - 1)


def deviations(statistic):
    return (statistic - statistic.mean()) ** 2


@pytest.fixture(scope="module")
def draws():
    """For each quantity, draws whose mean it is."""
    z = simulated(gamma, np.linspace(0, 6, 6 * STEPS + 1)[:, None])
    sampled, rises = z[:, STEPS // 2 :: STEPS], z[:, 2 * STEPS :] - z[:, : -2 * STEPS]
    local, experimental = mean(rises**2) / 2, (rises[:, STEPS // 2 :: STEPS] ** 2).mean(1) / 2
    variance = mean(z**2) - mean(z) ** 2
    return {
        "increment_covariance": rises[:, 0] * rises[:, STEPS],
        "second_variogram": (rises[:, 0] ** 2 - rises[:, STEPS] ** 2) ** 2 / 2,
        "local_variogram_fluctuation": deviations(local),
        "experimental_variogram_fluctuation": deviations(experimental),
        "variogram_estimation_variance": deviations(experimental - local),
        "local_variance_fluctuation": deviations(variance),
        "local_variance_bias": variance - sampled.var(1),
        "local_variance_dispersion": deviations(variance - sampled.var(1)),
    }


def assert_tells_it_from_twice_and_half(draws, formula):
    estimate, error = draws.mean(), draws.std() / np.sqrt(len(draws))
    assert abs(estimate - formula) < 4 * error
    assert min(abs(estimate - 2 * formula), abs(estimate - formula / 2)) > 4 * error


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("increment_covariance", ([0, 2], [1, 3])),
        ("second_variogram", (1, 2)),
        ("local_variogram_fluctuation", (6, 2)),
        ("experimental_variogram_fluctuation", (SAMPLES, 2)),
        ("variogram_estimation_variance", (1, 6, 2)),
        ("local_variance_fluctuation", ("box(0, 6)",)),
        ("local_variance_bias", ("box(0, 6)", oracle.points(SAMPLES))),
        ("local_variance_dispersion", ("box(0, 6)", oracle.points(SAMPLES))),
    ],
)
def test_on_a_line(draws, name, arguments):
    found = getattr(oracle, name)(MODEL, *arguments)
    value = found if isinstance(found, oracle.Value) else found.exact
    assert_tells_it_from_twice_and_half(draws[name], float(value))


def test_in_the_plane():
    grid = np.stack(np.meshgrid(np.linspace(0, 3, 25), np.linspace(0, 2, 17), indexing="ij"), -1)
    z = simulated(lambda r: -np.expm1(-r * r / 4), grid.reshape(-1, 2)).reshape(DRAWS, 25, 17)
    local = mean(mean((z[:, 8:, 4:] - z[:, :-8, :-4]) ** 2)) / 2
    variance = mean(mean(z**2)) - mean(mean(z)) ** 2
    for statistic, formula in (
        (local, oracle.local_variogram_fluctuation("gaussian(2)", [3, 2], [1, 0.5])),
        (variance, oracle.local_variance_fluctuation("gaussian(2)", "box([0, 0], [3, 2])")),
    ):
        assert_tells_it_from_twice_and_half(deviations(statistic), float(formula))
