"""Why a program fails: the confusions that give its numbers, and the sizes of its errors."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from oracle.certified.internal.errors import OracleError
from oracle.testing._problems._confusions import Confusion, jitter, solved, usual_confusions
from oracle.testing._problems._equations import equations_of, gathered
from oracle.testing._problems._outcome import KrigingOutcome
from oracle.testing._problems._problem import USUAL_DISCRETISATIONS, KrigingProblem, Outputs
from oracle.testing._problems._structure import FAMILIES, Doubles
from oracle.testing._problems._tolerance import UNITS, allowance

_PATIENCE = 6
"""The misses after which a confusion is dropped. Each problem that it explains adds as many."""

_LEFT_OVER = 0.02
"""A confusion explains a failure only if it leaves less than this share of the error."""

_SINGLE_TO_DOUBLE = 2.0**29


class Cause(NamedTuple):
    """A short fixed `name`, a `sentence`, and the ids of the failing problems that it explains."""

    name: str
    sentence: str
    problems: list[str]

    def __str__(self) -> str:
        count = len(self.problems)
        return f"Cause, in {count} failing problem{'s' * (count > 1)}: {self.sentence}."


class _Suspect(NamedTuple):
    """`explains` gives None for a problem on which the suspicion cannot be tried."""

    name: str
    sentence: str
    explains: Callable[[KrigingOutcome], bool | None]


def _confused(confusion: Confusion, problem: KrigingProblem, rule: str | None) -> Doubles | None:
    """The outputs under a confusion and their tolerances, or None where there are none."""
    try:
        other = confusion.problem(problem)
        is_moot = other is problem and confusion.solve is solved and not confusion.nuggets
        if is_moot or (other.block is not None and rule is None):
            return None
        systems = equations_of(other, rule)
        estimate, variance = gathered([confusion.solve(system) for system in systems])
        tolerance = gathered([allowance(system, inverse=True) for system in systems])
    except (OracleError, ValueError):  # NumPy's error for a singular matrix is a ValueError.
        return None
    return np.array([(estimate, variance + confusion.nuggets * problem.nugget), tolerance])


def _reproduces(confusion: Confusion, rule: str | None, outcome: KrigingOutcome) -> bool | None:
    if confusion.needs not in (None, *outcome.problem.features):
        return None
    found = _confused(confusion, outcome.problem, rule)
    if found is None or not np.isfinite(found).all():
        return None
    results, (expected, tolerance) = np.array(outcome.results), np.array(outcome.answer)
    gaps, errors = np.abs(results - found[0]), np.abs(results - expected)
    # A program may clip a negative variance to 0.
    if confusion.name != "variance":
        gaps[1, (results[1] == 0) & (found[0, 1] < 0)] = 0
    allowed = found[1] + tolerance
    if confusion.name == "jitter":  # Its size is known to three digits.
        allowed += _LEFT_OVER * errors.max(axis=1, keepdims=True)
    is_closer = (gaps / tolerance).max() < _LEFT_OVER * outcome.excess or outcome.excess < 100
    return bool(
        (gaps <= allowed).all() and is_closer and (np.abs(found[0] - expected) > tolerance).any()
    )


def _jitters(failures: Sequence[KrigingOutcome], rule: str | None) -> list[Confusion]:
    """The jitter of each kind that best fits the errors on a few easy problems."""
    probe, found = 1e-7, {}
    easy = sorted(failures, key=lambda outcome: -outcome.excess)
    easy.sort(key=lambda outcome: outcome.problem.difficulty != "lower")
    for outcome, relative, whole in itertools.product(easy[:3], (False, True), (False, True)):
        expected, tolerance = np.array(outcome.answer)
        probed = _confused(jitter(probe, relative=relative, whole=whole), outcome.problem, rule)
        if probed is None:
            continue
        slopes = (probed[0] - expected) / tolerance
        errors = (np.array(outcome.results) - expected) / tolerance
        size = float(f"{probe * (slopes * errors).sum() / (slopes * slopes).sum():.2g}")
        if 0 < abs(size) < 0.1:
            found[size, relative, whole] = jitter(size, relative=relative, whole=whole)
    return list(found.values())


def _passes_with(outcome: KrigingOutcome, results: Outputs) -> bool:
    return replace(outcome, results=results).passed


def _is_deviation(outcome: KrigingOutcome) -> bool:
    assert outcome.results is not None
    estimate, deviation = outcome.results
    # The root of a variance that was rounded below 0 is NaN.
    squares = np.where(np.isnan(deviation), 0, deviation**2)
    return _passes_with(outcome, Outputs(estimate, squares))


def _is_swapped(outcome: KrigingOutcome) -> bool:
    assert outcome.results is not None
    return _passes_with(outcome, Outputs(*outcome.results[::-1]))


def _is_discretised(rule: str, outcome: KrigingOutcome) -> bool | None:
    if outcome.problem.block is None:
        return None
    return replace(outcome, answer=outcome.problem.answer(rule)).passed


def _is_within_inverse(rule: str | None, outcome: KrigingOutcome) -> bool | None:
    if outcome.problem.difficulty != "higher":
        return None
    systems = equations_of(outcome.problem, rule)
    wider = gathered([allowance(system, inverse=True) for system in systems])
    return replace(outcome, answer=outcome.answer._replace(tolerance=wider)).passed


def _has_single_errors(outcome: KrigingOutcome) -> bool:
    return outcome.excess <= _SINGLE_TO_DOUBLE / UNITS * 4


def _is_printed_short(outcome: KrigingOutcome) -> bool:
    """Whether the results are the truth, rounded to some number of digits or of decimals."""
    results, (expected, tolerance) = np.array(outcome.results), np.array(outcome.answer)
    for form in (f".{digits}{kind}" for digits in range(2, 14) for kind in "ef"):
        rounded = np.vectorize(lambda x, form=form: float(format(x, form)))
        low, high = rounded(expected - tolerance), rounded(expected + tolerance)
        if ((rounded(results) == results) & (low <= results) & (results <= high)).all():
            return True
    return False


def _verdicts(suspect: _Suspect, failures: Sequence[KrigingOutcome]) -> dict[KrigingOutcome, bool]:
    verdicts, patience = {}, _PATIENCE
    for outcome in failures:
        verdict = suspect.explains(outcome)
        if verdict is not None:
            verdicts[outcome] = verdict
            patience += _PATIENCE if verdict else -1
        if not patience:
            break
    return verdicts


def _explained(
    verdicts: dict[KrigingOutcome, bool], left: Sequence[KrigingOutcome]
) -> list[KrigingOutcome]:
    """A few hits among more misses are chance."""
    tried = [outcome for outcome in left if outcome in verdicts]
    hits = [outcome for outcome in tried if verdicts[outcome]]
    return hits if len(hits) > _PATIENCE or 2 * len(hits) > len(tried) else []


def _suspects(failures: Sequence[KrigingOutcome], rule: str | None) -> Iterator[_Suspect]:
    sentence = "a standard deviation is returned for the variance"
    yield _Suspect("standard_deviation", sentence, _is_deviation)
    yield _Suspect("order", "the variances come first, and should come second", _is_swapped)
    sentence = "the results are right to the digits that they have; write 17 significant digits"
    yield _Suspect("few_digits", sentence, _is_printed_short)
    for other in USUAL_DISCRETISATIONS:
        sentence = f"the block is discretised as {other}, which is no fault if you claim it"
        yield _Suspect("discretisation", sentence, partial(_is_discretised, other))
    present = {s.family for outcome in failures for s in outcome.problem.structures}
    families = [family for family in FAMILIES if family in present]
    for confusion in (*usual_confusions(families), *_jitters(failures, rule)):
        yield _Suspect(confusion.name, confusion.sentence, partial(_reproduces, confusion, rule))


def _cause(name: str, sentence: str, outcomes: Sequence[KrigingOutcome]) -> Cause:
    return Cause(name, sentence, [outcome.problem.id for outcome in outcomes])


def _by_size(
    left: Sequence[KrigingOutcome], outcomes: Sequence[KrigingOutcome], rule: str | None
) -> Iterator[Cause]:
    """What cannot be reproduced bit for bit, and is known by the size of its errors."""
    easy = [x for x in outcomes if x.problem.difficulty == "lower" and x.results is not None]
    single = [x for x in left if _has_single_errors(x)]
    typical = [x for x in easy if x in single and x.excess > _SINGLE_TO_DOUBLE / UNITS**3 / 4]
    if 2 * len(typical) > len(easy) > 1:
        sentence = (
            "the errors have the size of single precision. Look for a float32 array, or for a "
            "constant with only 7 digits"
        )
        yield _cause("single_precision", sentence, single)
    elif all(outcome.problem.difficulty != "lower" for outcome in left):
        yield from _instabilities(left, rule)


def _has_extreme_units(outcome: KrigingOutcome) -> bool:
    problem = outcome.problem
    sill = problem.nugget + sum(abs(s.sill) for s in problem.structures)
    if problem.cokriging is not None and np.abs(problem.cokriging.sills).sum() > 1e6 * sill:
        return True
    extent = np.ptp(np.vstack([problem.samples, problem.targets]))
    is_on_map = "map_coordinates" in problem.features
    return not (1e-6 < sill < 1e6 and (is_on_map or 1e-4 < extent < 1e6))


def _instabilities(left: Sequence[KrigingOutcome], rule: str | None) -> Iterator[Cause]:
    """What costs digits in a program that is right on every easy problem."""
    suspects = [
        _Suspect(
            "units",
            "the results depend on the units. Divide the system by the sill, and hold no number "
            "against a fixed threshold",
            _has_extreme_units,
        ),
        _Suspect(
            "map_coordinates",
            "digits are lost far from the origin. Subtract coordinates before anything is squared, "
            "and centre the drift",
            lambda outcome: "map_coordinates" in outcome.problem.features,
        ),
        _Suspect(
            "inverse",
            "the errors have the size that an explicit inverse gives. Solve the system instead, "
            "or leave out the grade higher",
            partial(_is_within_inverse, rule),
        ),
    ]
    found = []
    for name, sentence, explains in suspects:
        if hits := list(filter(explains, left)):
            found.append(_cause(name, sentence, hits))
            left = [outcome for outcome in left if outcome not in hits]
    # These go by where a program fails, so a failure elsewhere points to something else.
    if not left:
        yield from found


def _unclaimed(
    failures: Sequence[KrigingOutcome], outcomes: Sequence[KrigingOutcome]
) -> Iterator[Cause]:
    """The features on which the program always raises."""
    answered = {name for x in outcomes if x.exception is None for name in x.problem.features}
    left = [outcome for outcome in failures if outcome.exception is not None]
    words, explained = [], []
    while answered and (
        lacked := [w for x in left for w in x.problem.features if w not in answered]
    ):
        words.append(max(lacked, key=lacked.count))
        explained += [x for x in left if words[-1] in x.problem.features]
        left = [x for x in left if words[-1] not in x.problem.features]
    if words:
        sentence = (
            f"it always raises on some features. If it lacks them, add to without: {sorted(words)}"
        )
        yield _cause("unclaimed", sentence, explained)


def causes_of(
    failures: Sequence[KrigingOutcome], outcomes: Sequence[KrigingOutcome], rule: str | None
) -> list[Cause]:
    """Each failure is put down to one cause at most: that which explains the most of them."""
    left = [outcome for outcome in failures if outcome.results is not None]
    causes = []
    with np.errstate(all="ignore"):
        tried = [(suspect, _verdicts(suspect, left)) for suspect in _suspects(left, rule)]
        while left:
            explained = ((suspect, _explained(verdicts, left)) for suspect, verdicts in tried)
            suspect, hits = max(explained, key=lambda pair: len(pair[1]))
            if not hits:
                break
            causes.append(_cause(suspect.name, suspect.sentence, hits))
            left = [outcome for outcome in left if outcome not in hits]
        causes += [*_by_size(left, outcomes, rule), *_unclaimed(failures, outcomes)]
    return sorted(causes, key=lambda cause: -len(cause.problems))
