"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.models import _polynomial_operators
from oracle.models._analytic import HALF_DISC_ANGLE
from oracle.models._families.ball_scheme import BallScheme
from oracle.models._families.cauchy import Cauchy
from oracle.models._families.hole_effect import HoleEffect
from oracle.models._families.j_bessel import COSINE, CardinalSine, JBessel
from oracle.models._families.stable import Exponential, Gaussian, Stable
from oracle.models._kernel import Kernel, Matrix
from oracle.models._lattice import (
    PRIMITIVE,
    SECOND_PRIMITIVE,
    VARIOGRAM,
    WEIGHTED,
    cell_integrals,
    weighted_lattice_sum,
)
from oracle.models._line import Line, Strand
from oracle.models._local_series import LocalValues, by_pieces
from oracle.models._model import (
    ModelLike,
    dimension_of,
    infinite_at_origin,
    is_on_sphere,
    is_radial,
    kernels_of,
    only_between_points,
    radial_terms,
    require_bounded,
    require_dimension,
    require_finite_at_origin,
    require_lags,
    with_kernels,
)
from oracle.models._normal_form import MAX_TERMS
from oracle.models._pairs import Pairs
from oracle.models._pointwise import model_between, places_for, sill_of, sum_over_points
from oracle.models._polynomial_operators import X, read_coefficients
from oracle.models._power_sums import MAX_EXPONENT, CutPowerSum, PowerSum, polynomial_shape
from oracle.models._product import MAX_FACTORS, Product
from oracle.models._registry import MODEL_CONSTRUCTORS, read_model
from oracle.models._shape import GammaMixture, Shape
from oracle.models._sphere import OnSphere
from oracle.models._spread import DECADES_IN_SUMS, require_comparable
from oracle.models._term import Term, dot

polynomial_operators = _polynomial_operators
