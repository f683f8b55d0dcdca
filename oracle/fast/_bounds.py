"""The error bound of each twin, stated once for the tests and the manual."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType


@dataclass(frozen=True)
class Bound:
    """The error is at most `ulps` units in the last place of `scale`, all over `domain`."""

    ulps: int
    scale: str
    domain: str


_EACH_TERM = "the result; for a sum of terms, the sum of their sizes"

BOUNDS: Mapping[str, Bound] = MappingProxyType(
    {
        "bernoulli_number": Bound(32, "the result", "index > 1; it overflows above 259"),
        "summation_constant": Bound(
            32,
            "the result for the offsets 0, 1/2 and 1; elsewhere, since it has zeros, "
            "abs(S_α(ε)) + abs(S_α) + abs(ε · dS_α/dε)",
            "exponent at most 250 and not -1; offset from 0 to 1",
        ),
        "montee_mean": Bound(
            32, _EACH_TERM, "r^λ with -1 < λ ≤ 8; lag/thickness 0 or from 1e-30 to 1e30"
        ),
        "montee": Bound(
            32, _EACH_TERM, "r^λ with -1 < λ ≤ 8; lag/thickness 0 or from 1e-30 to 1e30"
        ),
        "grid_variance": Bound(256, _EACH_TERM, "r^λ with 0 ≤ λ ≤ 2 on a line; centred; any count"),
    }
)
