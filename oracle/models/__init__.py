"""Variogram models, each with its text form."""

from oracle.models import _basic
from oracle.models._basic import *
from oracle.models._model import Model
from oracle.models._pointwise import covariance, variogram
from oracle.models._registry import anisotropic, as_model, on_sphere, product

__all__ = ["Model", "anisotropic", "as_model", "covariance", "on_sphere", "product", "variogram"]
__all__ += _basic.__all__
