"""The variance of a total that is estimated from an endless grid."""

from oracle.certified._errors import DomainError, UnsupportedError, shown
from oracle.certified._inputs import VectorLike, positive, vector
from oracle.certified._real import ZERO
from oracle.certified._value import Value
from oracle.models._line import Line
from oracle.models._model import ModelLike
from oracle.models._registry import as_model


def transitive_variance(model: ModelLike, mesh: VectorLike) -> Value:
    """a Σ C(ka) - ∫C over all whole k, for the covariogram C, with its Zitterbewegung.

    It is the variance of a total, such as a Cavalieri volume, estimated at the mesh a.

    Domain: one mesh > 0, and a model whose covariance has an integral.

    Source: 1963 note, (48); Note 115, §3.

    >>> transitive_variance("spherical(1)", mesh="3/10").exact
    Fraction(27, 1250)
    """
    read, sides = as_model(model), vector(mesh, "mesh", positive)
    if len(sides) > 1:
        raise UnsupportedError(f"mesh must have one item, got {shown(mesh)}")
    if not all(term.shape.integrable for term in read._terms):
        raise DomainError(f"model must have a covariance with an integral, got {shown(read)}")
    line = Line(read, sides[0])
    return line.value(lambda shape, step: -2 * line.mesh * shape.summation_limit(step, ZERO))
