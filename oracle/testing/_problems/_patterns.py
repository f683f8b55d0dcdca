"""What the failing problems have in common."""

import itertools
from collections.abc import Sequence

from oracle.testing._problems._outcome import KrigingOutcome
from oracle.testing._problems._problem import FEATURES, GRADES

_MOST_GROUPS = 4
_Group = set[KrigingOutcome]


def _groups(outcomes: Sequence[KrigingOutcome]) -> dict[str, _Group]:
    """The problems of each feature or grade, and then of each two."""
    words = {x: {x.problem.difficulty, *x.problem.features} for x in outcomes}
    single = {word: {x for x in outcomes if word in words[x]} for word in (*FEATURES, *GRADES)}
    pairs = itertools.combinations(single, 2)
    both = {f"{first} {second}": single[first] & single[second] for first, second in pairs}
    return {name: group for name, group in (single | both).items() if group}


def _sentence(name: str, group: _Group, failed: _Group) -> str:
    if len(group) == 1:
        return f"The one {name} problem fails"
    share = "All" if group <= failed else f"{len(group & failed)} of the"
    return f"{share} {len(group)} {name} problems fail"


def failure_patterns(outcomes: Sequence[KrigingOutcome]) -> list[str]:
    """Sentences that name the few groups in which most problems fail, if there are such groups."""
    judged = [outcome for outcome in outcomes if outcome.judged]
    failed = {outcome for outcome in judged if not outcome.passed}
    passed = set(judged) - failed
    if not failed or not passed:
        return []
    groups, left, chosen = _groups(judged), set(failed), list[str]()
    telling = [
        name
        for name, group in groups.items()
        if 2 * len(group & failed) > len(group) and 2 * len(group & passed) < len(passed)
    ]

    def merit(name: str) -> float:
        purity = len(groups[name] & failed) / len(groups[name])
        return len(groups[name] & left) * purity**2 * (0.8 if " " in name else 1)

    while left and len(chosen) < _MOST_GROUPS:
        best = max(telling, key=merit, default=None)
        if best is None or not merit(best):
            break
        chosen.append(best)
        left -= groups[best]
    spared = passed.difference(*(groups[name] for name in chosen))
    if (
        4 * len(left) > len(failed)
        or 2 * len(spared) < len(passed)
        or not _is_set_apart(passed, failed, groups)
    ):
        return ["No feature sets the failures apart."]
    sentences = [_sentence(name, groups[name], failed) for name in chosen]
    sentences[-1] += f", and {len(left)} more" if left else ", and no other"
    return [f"{sentence}." for sentence in sentences]


def _is_set_apart(passed: _Group, failed: _Group, groups: dict[str, _Group]) -> bool:
    """When nearly all fail, the few that pass must share a feature, or any group would do."""
    shared = (2 * len(group & passed) > len(group | passed) for group in groups.values())
    return 4 * len(passed) > len(failed) or any(shared)
