"""The variance of a total that is estimated from an endless grid."""

from oracle.blocks.internal import Geometry, exact_determinant, never_negative_unless_formal
from oracle.certified.internal.constant import Constant
from oracle.certified.internal.errors import DomainError, shown
from oracle.certified.internal.inputs import MatrixLike, VectorLike, positive, vector
from oracle.certified.internal.limits import COSTLY_REACH
from oracle.certified.internal.real import ONE, ZERO, times, total
from oracle.certified.internal.value import Value, computed
from oracle.grids._basis import in_basis, read_basis
from oracle.grids._lattice_sums import LatticeSum
from oracle.models import Model, as_model
from oracle.models.internal import (
    Line,
    Matrix,
    ModelLike,
    radial_terms,
    require_comparable,
    require_dimension,
)


def _on_lattice(model: Model, sides: Matrix) -> Value:
    dimension, in_cells = len(sides), in_basis(model, sides)
    sums = [LatticeSum(term, dimension) for term in radial_terms(in_cells)]
    # The basis is regular, and the model's own matrix is the easier one to decide.
    if not all(
        term.shape.integrable(dimension) and Geometry(term, dimension).is_regular
        for term in radial_terms(model)
    ):
        raise DomainError(
            f"model must have a covariance with an integral in dimension {dimension}, "
            f"got {shown(model)}"
        )
    volume = abs(exact_determinant(sides).value)
    if dimension == 1:
        return volume * Line(in_cells, ONE).value(
            lambda shape, step: -2 * shape.summation_limit(step, ZERO)
        )
    for lattice_sum in sums:
        lattice_sum.require_affordable()
    require_comparable(radial_terms(in_cells), [ONE])
    return volume * computed(
        lambda: total(times(s.term.coefficient.real(), s.excess()) for s in sums),
        guard=24,
        reach=COSTLY_REACH,
    )


@never_negative_unless_formal
def transitive_variance(model: ModelLike, mesh: VectorLike) -> Value:
    r"""The variance of a total that a floating grid estimates (the transitive variance).

    .. math:: \sigma^2 = a_1 \cdots a_d \sum_k C(k_1 a_1, \ldots, k_d a_d) - \int C(h)\,dh

    C is the covariogram, a the mesh, and k runs over all whole vectors. The total may be a
    Cavalieri volume or a counted area. The result is exact, with its Zitterbewegung.

    Domain: a mesh > 0 for each of one to three axes, and a model whose covariance has an integral
    in that dimension.

    Source: 1963 note, (48); Note 115, §3.

    >>> transitive_variance("spherical(1)", mesh="3/10").exact
    Fraction(27, 1250)
    """
    read, sides = as_model(model), vector(mesh, "mesh", positive)
    require_dimension(read, len(sides), "mesh")
    axes = range(len(sides))
    return _on_lattice(
        read, tuple(tuple(Constant.of(sides[i] * int(i == j)) for j in axes) for i in axes)
    )


@never_negative_unless_formal
def oblique_transitive_variance(model: ModelLike, basis: MatrixLike) -> Value:
    r"""The variance of a total that a floating oblique grid estimates, such as a hexagonal one.

    .. math:: \sigma^2 = |\det B| \sum_k C(Bk) - \int C(h)\,dh

    C is the covariogram, the columns of B are the vectors of `basis`, and k runs over all whole
    vectors.

    Domain: `basis` lists as many independent vectors as there are axes. Their items may be
    irrational. The model's covariance has an integral in that dimension.

    Source: 1963 note, (48) and §7-1.

    >>> oblique_transitive_variance("circular(3)", [[1, 0], ["1/2", "sqrt(3)/2"]]).decimal(6)
    '0.0662250'
    """
    read = as_model(model)
    return _on_lattice(read, read_basis(read, basis))
