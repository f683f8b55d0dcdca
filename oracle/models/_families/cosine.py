"""The cosine, a hole effect that is never damped."""

from oracle.certified.internal.inputs import NumberLike, positive_constant
from oracle.models._families.j_bessel import COSINE
from oracle.models._family import family
from oracle.models._model import Model, basic


@family
def cosine(scale: NumberLike) -> Model:
    r"""The cosine model, whose period is 2π·scale.

    .. math:: \gamma = 1 - \cos x, \quad x = r/\text{scale}

    Domain: scale > 0. It is admissible on a line only, where it has two degrees of freedom: alone,
    it makes a kriging system singular unless the samples are very few.

    >>> from oracle import variogram
    >>> variogram(cosine(1), 3).decimal(10)
    '1.989992497'
    """
    return basic(COSINE, lambda mp, x: 1 - mp.cos(x), positive_constant(scale, "scale"))
