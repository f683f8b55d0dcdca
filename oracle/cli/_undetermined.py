"""A map without the targets that have no neighbourhood: `--drop-undetermined`."""

from collections.abc import Mapping
from typing import Any

from oracle.certified.internal.errors import DomainError, LimitError
from oracle.certified.internal.inputs import is_absent
from oracle.cli._results._digits import with_progress
from oracle.cli._results._inputs import listed_items
from oracle.kriging.internal import (
    Search,
    blocks_at,
    read_neighbourhood,
    read_sample_sites,
    read_target_sites,
)


def without_undetermined_targets(call: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The arguments of `krige_many` with the other targets only, and a warning if any is gone."""
    neighbourhood = read_neighbourhood(call["nearest"], call["radius"], call["search"])
    if neighbourhood.is_unique:
        return dict(call), []
    samples = read_sample_sites(
        call["samples"], None, call["drift"], None, most=neighbourhood.most_samples
    )
    sites = read_target_sites(samples[0], call["targets"], call["target_drifts"])
    search, kept, reasons = Search(samples, neighbourhood), [], []
    targets = with_progress(blocks_at(sites, call["block"]), len(sites), "neighbourhoods")
    for row, target in enumerate(targets):
        try:
            search.taken(target)
        except LimitError:
            raise
        except DomainError as error:
            reasons.append(str(error))
        else:
            kept.append(row)
    if not kept:
        raise DomainError(f"no target is left: {reasons[0]}")
    left = dict(call)
    for name in ("targets", "target_drifts"):
        if not is_absent(call[name]):
            rows = listed_items(call[name])
            left[name] = [rows[row] for row in kept]
    dropped = f"dropped {len(reasons)} of {len(sites)} targets, first since "
    return left, [dropped + reason for reason in reasons[:1]]
