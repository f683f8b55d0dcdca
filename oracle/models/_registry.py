"""The reading of a model's text form, and the models made of models, which read it too."""

import copyreg
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import ParamSpec

from oracle.certified.internal.constant import UNIT
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.grammar import parse
from oracle.certified.internal.inputs import (
    MAX_COORDINATES,
    MatrixLike,
    NumberLike,
    constant,
    positive_constant,
    vector,
    word,
)
from oracle.models import _basic
from oracle.models._family import family
from oracle.models._kernel import Kernel
from oracle.models._model import (
    Model,
    ModelLike,
    common_dimension,
    require_bounded,
    require_finite_at_origin,
)
from oracle.models._normal_form import normal_form
from oracle.models._product import Product
from oracle.models._sphere import OnSphere
from oracle.models._term import Term

_Parameters = ParamSpec("_Parameters")
MODEL_CONSTRUCTORS: dict[str, Callable[..., Model]] = {
    name: getattr(_basic, name) for name in _basic.__all__
}


def read_model(given: object, name: str) -> Model:
    model = parse(given, name, MODEL_CONSTRUCTORS) if isinstance(given, str) else given
    if not isinstance(model, Model):
        raise DomainError(
            f"{name} must be a model such as '0.1*nugget() + spherical(10)', got {shown(given)}"
        )
    return model


def as_model(model: ModelLike) -> Model:
    """The model that a text form stands for. A model is returned as it is.

    >>> as_model("0.1*nugget()+2*gaussian(2*7/sqrt(pi))")
    <Model 0.1*nugget() + 2*gaussian(2*7/sqrt(pi))>
    """
    return read_model(model, "model")


def _of_models(constructor: Callable[_Parameters, Model]) -> Callable[_Parameters, Model]:
    return family(constructor, MODEL_CONSTRUCTORS)


@_of_models
def anisotropic(model: ModelLike, matrix: MatrixLike) -> Model:
    r"""A model with a geometric or a zonal anisotropy.

    .. math:: \gamma(\lVert A h \rVert)

    A is the matrix, and γ the model.

    Domain: `matrix` is a list of 1 to 20 rows, with one column for each axis. Its entries
    may be irrational. Fewer rows than columns give a zonal anisotropy.

    >>> from oracle import variogram
    >>> variogram(anisotropic("linear()", [[3, 0], [0, 2]]), [1, 2]).exact
    Fraction(5, 1)
    """
    inner = as_model(model)
    read_row = partial(vector, read=constant, most=MAX_COORDINATES)
    rows = vector(matrix, "matrix", read_row, MAX_COORDINATES)
    if len({len(row) for row in rows}) > 1:
        raise DomainError(f"matrix must have rows of one length, got {shown(matrix)}")
    if inner._dimension not in (None, len(rows)):
        raise DomainError(
            f"matrix must have {inner._dimension} rows to fit {shown(inner)}, got {len(rows)}"
        )
    terms = normal_form(kernel.transformed(rows) for kernel in inner._terms)
    return replace(inner, _terms=terms, _dimension=len(rows[0]))


@_of_models
def product(first: ModelLike, second: ModelLike) -> Model:
    r"""The model whose covariance is the product of two covariances.

    .. math:: C(h) = C_1(h)\, C_2(h)

    With zonal matrices it is a separable model of space and time, and with `cosine` a damped wave.

    Domain: two models with a sill, which may be sums, anisotropic or products themselves. The
    product serves between points only.

    >>> from oracle import covariance
    >>> in_space = anisotropic("spherical(10)", [[1, 0, 0], [0, 1, 0]])
    >>> in_time = anisotropic("2*askey(1, 4)", [[0, 0, 1]])
    >>> covariance(product(in_space, in_time), [3, 4, 1]).exact
    Fraction(15, 32)
    """
    one, other = read_model(first, "first"), read_model(second, "second")
    require_bounded(one, "first")
    require_bounded(other, "second")
    kernels = normal_form(Product.of(a, b) for a in one._terms for b in other._terms)
    return replace(one, _terms=kernels, _dimension=common_dimension(one, other))


@_of_models
def on_sphere(model: ModelLike, radius: NumberLike, distance: str = "great_circle") -> Model:
    r"""An isotropic model between points given as (longitude, latitude) in degrees.

    .. math:: \gamma(R\theta) \;\text{ or }\; \gamma(2R \sin(\theta/2))

    R is the radius, and θ the angle between the two points.

    The `distance` is `great_circle`, along the surface, or `chord`, through the sphere. Every model
    that is admissible in space is so at the chord. Along the surface many are not, such as the
    gaussian.

    Domain: a model with no matrix that is finite at 0, or a product of such. radius > 0, in the
    unit of the model's ranges. The result serves between points only, and has no lag.

    >>> from oracle import mean_variogram
    >>> in_degrees = on_sphere("linear()", "180/pi")
    >>> mean_variogram(in_degrees, "point(179, 0)", "point(-178, 0)").exact
    Fraction(3, 1)
    """
    flat, size = as_model(model), positive_constant(radius, "radius")
    by_chord = word(distance, "distance", {"great_circle": False, "chord": True})
    require_finite_at_origin(flat)

    def bent(kernel: Kernel) -> Kernel:
        if isinstance(kernel, Product):
            return replace(kernel, factors=tuple(map(bent, kernel.factors)))
        if not isinstance(kernel, Term) or flat._dimension is not None:
            raise DomainError(f"model must be of a flat space, with no matrix, got {shown(flat)}")
        term = replace(kernel, coefficient=UNIT)
        return OnSphere(term, size, by_chord, coefficient=kernel.coefficient)

    return replace(flat, _terms=normal_form(map(bent, flat._terms)), _dimension=2)


MODEL_CONSTRUCTORS |= {
    function.__name__: function for function in (anisotropic, product, on_sphere)
}
copyreg.pickle(Model, lambda model: (as_model, (str(model),)))  # Balls do not pickle; text does.
