"""Geometric supports, each with its text form."""

from oracle.supports._constructors import (
    as_support,
    ball,
    box,
    discretised,
    parallelepiped,
    point,
    points,
    polygon,
    segment,
    union,
)
from oracle.supports._support import Support

__all__ = [
    "Support",
    "as_support",
    "ball",
    "box",
    "discretised",
    "parallelepiped",
    "point",
    "points",
    "polygon",
    "segment",
    "union",
]
