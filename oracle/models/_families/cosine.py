"""The cosine, a hole effect that is never damped."""

from oracle.certified._inputs import NumberLike, positive_constant
from oracle.models._families.j_bessel import COSINE
from oracle.models._family import family
from oracle.models._model import Model, basic


@family
def cosine(scale: NumberLike) -> Model:
    """γ = 1 - cos x, with x = r/scale, so that the period is 2π·scale.

    Domain: scale > 0. It is admissible on a line only, where it has two degrees of freedom: alone,
    it makes a kriging system singular unless the samples are very few.
    """
    return basic(COSINE, lambda mp, x: 1 - mp.cos(x), positive_constant(scale, "scale"))
