"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.blocks import _axes
from oracle.blocks._axes import AxisLaw as AxisLaw, Kind as Kind, folded as folded
from oracle.blocks._body_means import BodyMeans as BodyMeans
from oracle.blocks._combination import (
    Combination as Combination,
    read_supports as read_supports,
    require_affordable as require_affordable,
)
from oracle.blocks._expansions import REGIMES as REGIMES
from oracle.blocks._faces import FaceMeans as FaceMeans, of_parallelogram as of_parallelogram
from oracle.blocks._geometry import Geometry as Geometry, determinant as determinant
from oracle.blocks._keys import exact_key as exact_key
from oracle.blocks._means import means_of_many_models as means_of_many_models
from oracle.blocks._patches import (
    ORIGIN as ORIGIN,
    Patch as Patch,
    Rows as Rows,
    ShapeOnPatch as ShapeOnPatch,
    length_sector as length_sector,
    plane_rank as plane_rank,
    plane_rows as plane_rows,
    tight_square as tight_square,
)
from oracle.blocks._triangles import has_triangles as has_triangles
from oracle.blocks._variances import (
    as_variance as as_variance,
    as_variance_unless_formal as as_variance_unless_formal,
    has_proven_positive_terms as has_proven_positive_terms,
    is_formal as is_formal,
    never_negative as never_negative,
    never_negative_unless_formal as never_negative_unless_formal,
    signed as signed,
)

axis_laws = _axes
