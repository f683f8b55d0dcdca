"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.blocks import _axes
from oracle.blocks._axes import Kind, LagDensity, folded
from oracle.blocks._body_means import BodyMeans
from oracle.blocks._combination import Combination, read_supports, require_affordable
from oracle.blocks._expansions import REGIMES
from oracle.blocks._faces import FaceMeans, of_parallelogram
from oracle.blocks._geometry import Geometry, exact_determinant
from oracle.blocks._keys import exact_key
from oracle.blocks._means import means_of_many_models
from oracle.blocks._patches import ORIGIN, Patch, ShapeOnPatch, length_sector, tight_square
from oracle.blocks._plane_metric import PlaneMetric, plane_rank
from oracle.blocks._triangles import has_triangles
from oracle.blocks._variances import (
    as_variance,
    as_variance_unless_formal,
    has_proven_positive_terms,
    is_formal,
    never_negative,
    never_negative_unless_formal,
    signed,
)

densities = _axes
