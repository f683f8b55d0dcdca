"""The members of a problem that a program gets only when it asks for their features."""

from dataclasses import dataclass

from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import positive, whole_number
from oracle.testing._problems._structure import Doubles, doubles

DISTANCES = ("great_circle", "chord")


@dataclass(frozen=True, kw_only=True, eq=False)
class SearchNeighbourhood:
    """Each target takes its `nearest` closest samples among those at `radius` or less.

    Distances are ‖search·h‖. A member that is None sets no limit, or leaves the distance Euclidean.
    """

    nearest: int | None = None
    radius: float | None = None
    search: Doubles | None = None

    def __post_init__(self) -> None:
        if self.nearest is not None:
            vars(self)["nearest"] = whole_number(self.nearest, "nearest")
        if self.radius is not None:
            positive(self.radius, "radius")
            vars(self)["radius"] = float(doubles(self.radius, "radius"))
        if self.search is not None:
            vars(self)["search"] = doubles(self.search, "search", None, None)


@dataclass(frozen=True, kw_only=True, eq=False)
class SecondVariable:
    """The data of a second variable, and its part of a linear model of coregionalisation.

    `sills[k]` and `cross_sills[k]` go with the problem's structure k. The variable has a drift of
    its own, of the problem's degree, or else the known `mean`. The first variable is estimated.
    """

    samples: Doubles
    values: Doubles
    mean: float | None = None
    nugget: float = 0.0
    cross_nugget: float = 0.0
    sills: Doubles
    cross_sills: Doubles

    def __post_init__(self) -> None:
        samples = doubles(self.samples, "cokriging.samples", None, None)
        sills = doubles(self.sills, "cokriging.sills", None)
        vars(self).update(
            samples=samples,
            values=doubles(self.values, "cokriging.values", len(samples)),
            mean=None if self.mean is None else float(doubles(self.mean, "cokriging.mean")),
            nugget=float(doubles(self.nugget, "cokriging.nugget")),
            cross_nugget=float(doubles(self.cross_nugget, "cokriging.cross_nugget")),
            sills=sills,
            cross_sills=doubles(self.cross_sills, "cokriging.cross_sills", len(sills)),
        )


@dataclass(frozen=True, kw_only=True)
class Sphere:
    """Points are (longitude, latitude) in degrees, at their `great_circle` or `chord` distance.

    The ranges are in the unit of `radius`.
    """

    radius: float
    distance: str = "great_circle"

    def __post_init__(self) -> None:
        positive(self.radius, "sphere.radius")
        vars(self)["radius"] = float(doubles(self.radius, "sphere.radius"))
        if self.distance not in DISTANCES:
            raise DomainError(
                f"sphere.distance must be {' or '.join(DISTANCES)}, got {shown(self.distance)}"
            )
