"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.supports._ball import Ball
from oracle.supports._constructors import (
    CONSTRUCTORS,
    parsed_or_opened,
    read_point,
    read_points,
    read_support,
    read_vector,
    read_vector_like,
)
from oracle.supports._parallelotope import (
    Parallelotope,
    Points,
    as_boxes,
    as_points,
    box_between,
    monomial,
    only_point,
    single_point,
    spanning_edges,
)
from oracle.supports._polygon import Polygon
from oracle.supports._samples import listed_samples, read_samples, require_distinct
from oracle.supports._support import (
    Bounds,
    Elementary,
    SupportLike,
    Vector,
    cross,
    difference,
    scalar_product,
)
from oracle.supports._translation import translated
from oracle.supports._union import Union
