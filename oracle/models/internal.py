"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.models import _polynomial_operators
from oracle.models._basic import (
    cauchy as cauchy,
    cubic as cubic,
    exponential as exponential,
    gaussian as gaussian,
    matern as matern,
    power as power,
    spherical as spherical,
    stable as stable,
)
from oracle.models._families.ball_scheme import BallScheme as BallScheme
from oracle.models._families.cauchy import Cauchy as Cauchy
from oracle.models._families.hole_effect import HoleEffect as HoleEffect
from oracle.models._families.j_bessel import (
    COSINE as COSINE,
    CardinalSine as CardinalSine,
    JBessel as JBessel,
)
from oracle.models._families.stable import (
    Exponential as Exponential,
    Gaussian as Gaussian,
    Stable as Stable,
)
from oracle.models._kernel import Kernel as Kernel, Matrix as Matrix
from oracle.models._lattice import (
    PRIMITIVE as PRIMITIVE,
    SECOND_PRIMITIVE as SECOND_PRIMITIVE,
    VARIOGRAM as VARIOGRAM,
    WEIGHTED as WEIGHTED,
    cell_integrals as cell_integrals,
    weighted_lattice_sum as weighted_lattice_sum,
)
from oracle.models._line import Line as Line, Strand as Strand
from oracle.models._local_series import (
    HALF_DISC_ANGLE as HALF_DISC_ANGLE,
    LocalValues as LocalValues,
    by_pieces as by_pieces,
)
from oracle.models._model import (
    Model as Model,
    ModelLike as ModelLike,
    dimension_of as dimension_of,
    infinite_at_origin as infinite_at_origin,
    is_on_sphere as is_on_sphere,
    is_radial as is_radial,
    kernels_of as kernels_of,
    only_between_points as only_between_points,
    radial_terms as radial_terms,
    require_bounded as require_bounded,
    require_dimension as require_dimension,
    require_finite_at_origin as require_finite_at_origin,
    require_lags as require_lags,
    with_kernels as with_kernels,
)
from oracle.models._normal_form import MAX_TERMS as MAX_TERMS
from oracle.models._pairs import Pairs as Pairs
from oracle.models._pointwise import (
    model_between as model_between,
    places_for as places_for,
    sill_of as sill_of,
    sum_over_points as sum_over_points,
)
from oracle.models._polynomial_operators import X as X, read_coefficients as read_coefficients
from oracle.models._power_sums import (
    MAX_EXPONENT as MAX_EXPONENT,
    CutPowerSum as CutPowerSum,
    PowerSum as PowerSum,
    polynomial_shape as polynomial_shape,
)
from oracle.models._product import MAX_FACTORS as MAX_FACTORS, Product as Product
from oracle.models._registry import (
    MODEL_CONSTRUCTORS as MODEL_CONSTRUCTORS,
    anisotropic as anisotropic,
    as_model as as_model,
    read_model as read_model,
)
from oracle.models._shape import GammaMixture as GammaMixture, Shape as Shape
from oracle.models._sphere import OnSphere as OnSphere
from oracle.models._spread import (
    DECADES_IN_SUMS as DECADES_IN_SUMS,
    require_comparable as require_comparable,
)
from oracle.models._term import Term as Term, dot as dot

polynomial_operators = _polynomial_operators
