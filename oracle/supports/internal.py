"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.supports._ball import Ball as Ball
from oracle.supports._constructors import (
    CONSTRUCTORS as CONSTRUCTORS,
    box as box,
    box_between as box_between,
    parsed_or_opened as parsed_or_opened,
    read_point as read_point,
    read_points as read_points,
    read_support as read_support,
    read_vector as read_vector,
)
from oracle.supports._parallelotope import (
    Box as Box,
    Parallelotope as Parallelotope,
    Points as Points,
    as_boxes as as_boxes,
    as_points as as_points,
    monomial as monomial,
    only_point as only_point,
    single_point as single_point,
    spanning_edges as spanning_edges,
)
from oracle.supports._polygon import Polygon as Polygon
from oracle.supports._samples import (
    listed_samples as listed_samples,
    read_samples as read_samples,
    require_distinct as require_distinct,
)
from oracle.supports._support import (
    Bounds as Bounds,
    Elementary as Elementary,
    Support as Support,
    SupportLike as SupportLike,
    Vector as Vector,
    cross as cross,
    difference as difference,
)
from oracle.supports._translation import translated as translated
from oracle.supports._union import Union as Union
