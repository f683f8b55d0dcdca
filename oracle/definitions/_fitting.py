"""The coefficients of an expansion, found by solving for them at points near its limit."""

from collections.abc import Callable, Sequence

from flint import fmpq

from oracle.definitions._convergence import Context, Number

Power = tuple[fmpq, int]
"""(α, k) for t^α (log t)^k."""

SPARE_POWERS = 6


def fitted_expansion(
    mp: Context, function: Callable[[fmpq], Number], powers: Sequence[Power], start: fmpq
) -> dict[Power, Number]:
    """The coefficients as t tends to 0 from below `start`.

    The powers must run `SPARE_POWERS` beyond those that are wanted. If one were missing, the fit
    would not settle as the precision rises.
    """
    if not powers:
        return {}
    depth = mp.dps // (SPARE_POWERS - 1) + 1
    span = int((max(powers)[0] - min(min(powers)[0], fmpq(0))).ceil()) + 1
    with mp.extradps(span * (depth + len(powers) // 3 + 1) + 2 * len(powers)):
        points = [start / 10**depth / 2**j for j in range(len(powers))]
        places = map(mp.rational, points)
        basis = [[t ** mp.rational(e) * mp.log(t) ** k for e, k in powers] for t in places]
        return dict(zip(powers, mp.lu_solve(basis, [*map(function, points)]), strict=True))
