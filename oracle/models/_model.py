"""`Model`: a sum of kernels, and what the other packages may ask of it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypeAlias, cast

from oracle.certified.internal.constant import UNIT, Constant
from oracle.certified.internal.errors import DomainError, UnsupportedError, shown
from oracle.certified.internal.inputs import NumberLike, constant
from oracle.certified.internal.spelling import Spelling
from oracle.models._kernel import Kernel, Space, common_space
from oracle.models._normal_form import are_equal, normal_form
from oracle.models._shape import Shape
from oracle.models._term import Definition, Term


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A variogram model. Build one with `spherical` and its kin, or read one with `as_model`.

    Models add, subtract and take numbers as factors, and `str` gives the text form. Like terms
    are added, and `==` is true between models that are proven to be the same function.

    >>> from oracle import nugget, spherical
    >>> print(0.25 * nugget() + "1/3" * spherical(10))
    0.25*nugget() + 1/3*spherical(10)
    """

    _terms: tuple[Kernel, ...]
    _spelling: Spelling
    _dimension: int | None = None

    __array_ufunc__ = None  # A NumPy scalar then leaves the product to this class.

    def __str__(self) -> str:
        return self._spelling.text

    def __repr__(self) -> str:
        return f"<Model {self}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and are_equal(self._terms, other._terms)

    def __hash__(self) -> int:
        return hash(frozenset(kernel.likeness() for kernel in self._terms))

    def __deepcopy__(self, _: object) -> "Model":
        return self

    def _scaled(self, factor: Constant, spelling: Spelling) -> "Model":
        terms = (replace(term, coefficient=factor * term.coefficient) for term in self._terms)
        return Model(normal_form(terms), spelling, self._dimension)

    def _plus(self, other: "Model", spelling: Spelling) -> "Model":
        dimension = common_dimension(self, other)
        return Model(normal_form(self._terms + other._terms), spelling, dimension)

    def __add__(self, other: "Model") -> "Model":
        if not isinstance(other, Model):
            return NotImplemented
        return self._plus(other, self._spelling.joined("+", other._spelling))

    def __radd__(self, other: int) -> "Model":
        return self if isinstance(other, int) and other == 0 else NotImplemented  # For sum().

    def __sub__(self, other: "Model") -> "Model":
        if not isinstance(other, Model):
            return NotImplemented
        return self._plus(-other, self._spelling.joined("-", other._spelling))

    def __neg__(self) -> "Model":
        return self._scaled(-UNIT, self._spelling.negated())

    def __mul__(self, factor: NumberLike) -> "Model":
        number = constant(factor, "a model's coefficient")
        return self._scaled(number, number.spelling.joined("*", self._spelling))

    __rmul__ = __mul__

    def __truediv__(self, divisor: NumberLike) -> "Model":
        number = constant(divisor, "a model's divisor")
        return self._scaled(UNIT / number, self._spelling.joined("/", number.spelling))

    @staticmethod
    def _combine(operator: str, left: object, right: object) -> "Model | None":
        """What an operator of the text form makes, or None if it makes nothing."""
        match operator, left, right:
            case ("+", Model() as first, Model() as second):
                return first + second
            case ("-", Model() as first, Model() as second):
                return first - second
            case ("*", Constant() as c, Model() as m) | ("*", Model() as m, Constant() as c):
                return m * c
            case ("/", Model() as m, Constant() as c):
                return m / c
        return None


ModelLike: TypeAlias = Model | str


def basic(shape: Shape, definition: Definition, scale: Constant = UNIT) -> Model:
    """A model of one term. The `family` decorator gives it its text."""
    return Model((Term(shape, definition, scale),), Spelling(""))


def kernels_of(model: Model) -> tuple[Kernel, ...]:
    return model._terms


def with_kernels(model: Model, kernels: Iterable[Kernel]) -> Model:
    """A part of the model. It keeps the text of the whole, for errors to quote."""
    return replace(model, _terms=tuple(kernels))


def dimension_of(model: Model) -> int | None:
    """The number of coordinates that it takes, or None if it takes any."""
    return model._dimension


def common_dimension(first: Model, second: Model) -> int | None:
    if None not in (first._dimension, second._dimension) and first._dimension != second._dimension:
        raise DomainError(
            f"the matrices of a model must have equally many columns, got {first._dimension} "
            f"and {second._dimension}"
        )
    return first._dimension or second._dimension


def is_on_sphere(model: Model) -> bool:
    return common_space(model._terms) is Space.SPHERE


def is_radial(model: Model) -> bool:
    return all(isinstance(kernel, Term) for kernel in model._terms)


def only_between_points(model: Model) -> UnsupportedError:
    return UnsupportedError(
        f"model must be a sum of functions of a distance ‖matrix · h‖ here, got {shown(model)}; a "
        "product or a model on a sphere serves only in kriging and in means of points, such as "
        "those of a discretised block"
    )


def radial_terms(model: Model) -> tuple[Term, ...]:
    """The gate of all that integrates or sums a model, and so needs shapes and metrics."""
    if not is_radial(model):
        raise only_between_points(model)
    return cast(tuple[Term, ...], model._terms)


def require_lags(model: Model) -> None:
    if is_on_sphere(model):
        raise DomainError(
            f"model must be of a flat space to have a lag, got {shown(model)}; give two points "
            "to mean_variogram"
        )


def require_dimension(model: Model, dimension: int, name: str) -> None:
    if dimension != 2 and is_on_sphere(model):
        raise DomainError(
            f"{name} must have 2 items, a longitude and a latitude, for {shown(model)}, "
            f"got {dimension}"
        )
    if model._dimension not in (None, dimension):
        raise DomainError(
            f"{name} must have {model._dimension} items, as many as the columns of the matrix in "
            f"{shown(model)}, got {dimension}"
        )


def infinite_at_origin(model: Model) -> str | None:
    """Why a quantity that needs γ(0) refuses the model, or None if it need not."""
    if all(kernel.finite_at_origin for kernel in model._terms):
        return None
    return f"model must be finite at the lag 0, which this needs, got {shown(model)}"


def require_finite_at_origin(model: Model) -> None:
    if reason := infinite_at_origin(model):
        raise DomainError(reason)


def require_bounded(model: Model, name: str = "model") -> None:
    if not all(kernel.bounded for kernel in model._terms):
        raise DomainError(f"{name} must have a sill to have a covariance, got {shown(model)}")
