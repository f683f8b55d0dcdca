"""The geometric covariogram of a support."""

from oracle.certified.internal.inputs import VectorLike
from oracle.certified.internal.value import Value
from oracle.supports.internal import SupportLike, read_support, read_vector_like


def geometric_covariogram(support: SupportLike, lag: VectorLike) -> Value:
    r"""The length, area or volume that a body V shares with its translate (its covariogram).

    .. math:: K(h) = |V \cap (V + h)|

    It is not divided by the size of V.

    Domain: a box, a ball or a polygon, and a vector of its dimension. A flat box is measured in its
    own dimension.

    Source: 1963 note, (28) and (29).

    >>> geometric_covariogram("box([0, 0], [3, 2])", [1, "1/2"]).exact
    Fraction(3, 1)
    """
    body = read_support(support, "support")
    return body.covariogram(read_vector_like(lag, "lag", body.dimension, "each point of support"))
