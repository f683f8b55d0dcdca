"""The cardinal sine, the strongest hole effect that three dimensions allow."""

from oracle.certified.internal.inputs import NumberLike, positive_constant
from oracle.models._families.j_bessel import CardinalSine
from oracle.models._family import family
from oracle.models._model import Model, basic


@family
def cardinal_sine(scale: NumberLike) -> Model:
    r"""The cardinal sine, or wave, model.

    .. math:: \gamma = 1 - \frac{\sin x}{x}, \quad x = r/\text{scale}

    Domain: scale > 0.

    >>> from oracle import variogram
    >>> variogram(cardinal_sine(1), 3).decimal(10)
    '0.9529599973'
    """
    return basic(CardinalSine(), lambda mp, x: 1 - mp.sinc(x), positive_constant(scale, "scale"))
