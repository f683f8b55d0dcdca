"""Variogram models, each with its text form."""

from oracle.models._anisotropic import anisotropic
from oracle.models._families.ball_scheme import ball_scheme, circular
from oracle.models._families.cardinal_sine import cardinal_sine
from oracle.models._families.cauchy import cauchy
from oracle.models._families.cosine import cosine
from oracle.models._families.hole_effect import hole_effect
from oracle.models._families.j_bessel import j_bessel
from oracle.models._families.matern import matern
from oracle.models._families.named_schemes import cubic_family, hole_family, quintic_family, scheme
from oracle.models._families.polynomial import cubic, polynomial, spherical
from oracle.models._families.power import linear, logarithmic, nugget, power, power_log
from oracle.models._families.power_scheme import power_scheme, randomised
from oracle.models._families.stable import exponential, gaussian, stable
from oracle.models._model import Model
from oracle.models._pointwise import covariance, variogram
from oracle.models._registry import as_model

__all__ = [
    "Model",
    "anisotropic",
    "as_model",
    "ball_scheme",
    "cardinal_sine",
    "cauchy",
    "circular",
    "cosine",
    "covariance",
    "cubic",
    "cubic_family",
    "exponential",
    "gaussian",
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
    "variogram",
]
