"""Each twin against its stated bound. The long profile prints the manual's table of accuracy."""

import contextlib
import math
from fractions import Fraction

import numpy as np
import pytest
import textbook
import twins
from hypothesis import Phase, given, reject, settings, target
from support import field_of
from twin_errors import ERRORS

import oracle
from oracle import catalogue, fast, tables
from oracle.fast._models import _structures

LONG = settings().max_examples > 1000
TEXTBOOK_EXAMPLES = 100
PHASES = Phase.generate, Phase.target


@pytest.fixture
def handed_over(monkeypatch):
    """The terms that a twin has left to the oracle."""
    values, rounded = [], _structures.by_oracle
    monkeypatch.setattr(
        _structures, "by_oracle", lambda value: values.append(value) or rounded(value)
    )
    return values


def textbook_error(name, arguments):
    with np.errstate(all="ignore"), contextlib.suppress(oracle.OracleError):
        return twins.errors(name, arguments, getattr(textbook, name)(**arguments))[0]
    return 0


@pytest.mark.once
@pytest.mark.filterwarnings("ignore::oracle.fast.ConditionWarning")
@pytest.mark.parametrize("label", [*twins.CHEAP, *twins.COSTLY])
def test_no_argument_takes_a_twin_past_its_bound(label, handed_over):
    name, cheap = label.split()[0], label in twins.CHEAP
    errors, plain, slow = [], [], []

    @settings(max_examples=((1000, 5000) if LONG else (8, 100))[cheap], phases=PHASES)
    @given((twins.CHEAP | twins.COSTLY)[label])
    def hold(arguments):
        handed_over.clear()
        try:
            truth = getattr(oracle, name)(**arguments)
            if name not in ("neighbours", "experimental_variogram"):  # They may be empty.
                twins.near(next(catalogue.values_of(truth))[1])
        except oracle.DomainError:
            reject()
        found = twins.twin(name, arguments)
        slow.append(bool(handed_over))
        (error,), allowed = (
            twins.errors(name, arguments, found, truth=truth),
            twins.bound(name, arguments),
        )
        target(min(error / max(allowed, 1), 2))
        assert error <= allowed
        errors.append((allowed, error))
        if LONG and label not in twins.WITHOUT_TEXTBOOK and len(plain) < TEXTBOOK_EXAMPLES:
            plain.append(textbook_error(name, arguments))

    hold()
    if LONG:
        while len(errors) < (1000, 100_000)[cheap]:  # Hypothesis slows down as one run grows.
            hold()
        bounds = sorted({allowed for allowed, _ in errors})
        worst = " / ".join(f"{max(e for a, e in errors if a == b):.3g}" for b in bounds)
        finite = f"{max(filter(math.isfinite, plain)):.2g}" if plain else ""
        finite += ", NaN" * (math.inf in plain)
        cells = label, f"{len(errors):,}", " / ".join(map(str, bounds)), worst, finite
        print(f"\n| {' | '.join(cells)} | {np.mean(slow):.0%} |")


def in_doubles(name, text):
    if text is None or name == "layout":
        return text
    if name == "model":
        return oracle.as_model(text)
    if name in ("first", "second", "target"):
        return oracle.as_support(text)
    return np.array(oracle.fast._arrays.floats(text, name)).tolist()


@pytest.mark.once
@pytest.mark.parametrize(
    "name", [name for name in fast.BOUNDS if name not in [*ERRORS, "krige_many"]]
)
def test_each_twin_keeps_its_bound_on_the_golden_table(name):
    for row in tables.load(name):
        arguments = {key: in_doubles(key, text) for key, text in row.arguments.items()}
        found = twins.twin(name, arguments)
        found = getattr(found, row.field) if row.field else found
        if found == row.nearest:
            continue
        error = abs(Fraction(found) - Fraction(row.nearest) - Fraction(row.remainder))
        allowed = twins.bound(name, arguments)
        if error > allowed * math.ulp(row.nearest):
            assert not row.field, row
            assert error <= allowed * math.ulp(twins.scale(name, arguments)), row


@pytest.mark.filterwarnings("ignore::oracle.fast.ConditionWarning")
@pytest.mark.parametrize("name", ["krige", "krige_many"])
def test_kriging_keeps_its_bound_on_the_golden_table(name):
    problems = {}
    for row in tables.load(name):
        problems.setdefault(tuple(row.arguments.items()), {})[row.field] = row.nearest
    for arguments, truths in problems.items():
        found = getattr(fast, name)(**dict(arguments))
        for path, truth in truths.items():
            first = path.partition(".")[0] + "." if name == "krige_many" else ""
            size = max(1, *(abs(x) for key, x in truths.items() if "condition" not in key))
            allowed = fast.BOUNDS[name].ulps * math.ulp(truths[f"{first}condition"])
            error = abs(field_of(found, path) - truth)
            assert error <= allowed * (truth if "condition" in path else size), (arguments, path)


@pytest.mark.once
@pytest.mark.parametrize(
    "model",
    [
        "nugget()",
        "spherical(12.5)",
        "exponential(8)",
        "matern(1.3, 2)",
        "power(1.5)",
        "power(1 + 2^-40)",
    ],
)
def test_the_common_cases_never_need_the_oracle(model, handed_over):
    for count in (1, 30, 10**12):
        for layout in ("centred", "closed", "floating", "random", "stratified"):
            fast.grid_variance(model, [1e-9, 1], count, layout)
    fast.floating_variance(model, 1, [1, 30])
    fast.montee(model, [1e-9, 1], 2)
    fast.montee(model, [1e-9, 1], [2, 3], vectors=True)
    fast.auxiliary_f(model, [[1, 2, 3], [5, 10, 10], [1e-9, 1, 0]])
    assert not handed_over


def test_a_case_that_cancels_is_left_to_the_oracle(handed_over):
    found = fast.grid_variance("cubic(1)", 2**-30, 10)
    assert handed_over
    assert oracle.grid_variance("cubic(1)", 2**-30, 10).ulps(found) <= 0.5


def test_a_distant_wave_near_its_zero_keeps_its_digits():
    call = "cosine(7)", "box(0, 1/1024)", "point(1011.59375)"
    assert oracle.mean_variogram(*call).ulps(fast.mean_variogram(*call)) <= 4503


@pytest.mark.parametrize("layout", ["centred", "closed", "floating"])
def test_a_grid_far_wider_than_the_range_is_found_from_small_ones(layout):
    call = "anisotropic(spherical(1.5), [[1, 0], [0, 2]])", [1, 0.5], [12, 11], layout
    assert oracle.grid_variance(*call).ulps(fast.grid_variance(*call)) <= 0.5


def test_a_vast_grid_in_the_plane_has_the_transitive_variance_of_its_cells():
    found = fast.grid_variance("spherical(1.5)", [1, 1], [10**12, 10**12], vectors=True)
    limit = oracle.transitive_variance("spherical(1.5)", [1, 1])
    assert found * 1e24 == pytest.approx(float(limit), rel=1e-11)


def test_counts_reach_the_end_of_the_doubles():
    assert fast.grid_variance("linear()", 6, 1e200) == pytest.approx(1e-200, rel=1e-13, abs=0)
    with pytest.raises(oracle.LimitError, match="counts"):  # Its mean overflows, and it does not.
        fast.grid_variance("power(2)", 6, 1e200, "random")


def test_a_lattice_sum_with_no_range_needs_no_oracle(handed_over):
    found = fast.transitive_variance("stable(1.5, 1)", [1, 1.5], vectors=True)
    assert not handed_over
    assert oracle.transitive_variance("stable(1.5, 1)", [1, 1.5]).ulps(found) <= 4503


def test_a_lattice_sum_that_the_oracle_refuses_is_refused():
    with pytest.raises(oracle.UnsupportedError, match="known tail"):
        fast.transitive_variance("hole_effect(1)", [1, 1.5], vectors=True)


def test_a_difference_of_means_counts_what_cancelled_in_each():
    call = (
        oracle.j_bessel(1.25, 0.16036356444975536),
        [1.0, 0.1, 0.10531246859540526],
        [2, 1, 2],
    )
    assert oracle.grid_variance(*call).ulps(fast.grid_variance(*call, vectors=True)) <= 4503
