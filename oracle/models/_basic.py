"""The list of the basic models. One that is named here has a text form and is public."""

from oracle.models._families.ball_scheme import ball_scheme, circular
from oracle.models._families.cardinal_sine import cardinal_sine
from oracle.models._families.cauchy import cauchy, generalised_cauchy
from oracle.models._families.cosine import cosine
from oracle.models._families.hole_effect import hole_effect
from oracle.models._families.j_bessel import j_bessel
from oracle.models._families.matern import matern
from oracle.models._families.named_schemes import cubic_family, hole_family, quintic_family, scheme
from oracle.models._families.polynomial import cubic, polynomial, spherical
from oracle.models._families.power import linear, logarithmic, nugget, power, power_log
from oracle.models._families.power_scheme import power_scheme, randomised
from oracle.models._families.stable import exponential, gaussian, stable
from oracle.models._families.wendland import askey, wendland

__all__ = [
    "askey",
    "ball_scheme",
    "cardinal_sine",
    "cauchy",
    "circular",
    "cosine",
    "cubic",
    "cubic_family",
    "exponential",
    "gaussian",
    "generalised_cauchy",
    "hole_effect",
    "hole_family",
    "j_bessel",
    "linear",
    "logarithmic",
    "matern",
    "nugget",
    "polynomial",
    "power",
    "power_log",
    "power_scheme",
    "quintic_family",
    "randomised",
    "scheme",
    "spherical",
    "stable",
    "wendland",
]
