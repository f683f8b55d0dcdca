"""The weighted mean of the means over other supports."""

from dataclasses import dataclass

from flint import fmpq

from oracle.supports._support import Parts, Support


@dataclass(frozen=True, repr=False)
class Union(Support):
    members: tuple[Support, ...]
    weights: tuple[fmpq, ...]

    def parts(self) -> Parts:
        pairs = zip(self.weights, self.members, strict=True)
        return [(weight * w, part) for weight, member in pairs for w, part in member.parts()]
