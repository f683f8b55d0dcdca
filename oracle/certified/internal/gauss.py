"""Gauss-Legendre rules whose order comes from an a priori bound, so that integrals can share nodes.

With n nodes on (-1, 1), the error is at most 64M / (15(ρ - 1)ρ^(2n-1)) for a function that is
analytic and at most M inside the Bernstein ellipse ρ.
"""

import math
from collections.abc import Callable

from flint import arb

from oracle.certified.internal.context import series_precision
from oracle.certified.internal.cubature import gauss_rule
from oracle.certified.internal.errors import UndecidedError

_MOST_PANELS = 10_000


def rule_in_strip(
    low: arb, high: arb, height: arb, bound: Callable[[arb], arb]
) -> tuple[list[tuple[arb, arb]], arb]:
    """Nodes and weights from low to high, and a bound of the error.

    They serve every function that is analytic where abs(Im u) ≤ height, and at most bound(x) in
    size where also abs(Re u) ≤ x. The error is about 2^-precision times the bound.
    """
    bits, span = series_precision(), abs(high - low).abs_upper()
    if not span < _MOST_PANELS * height:
        raise UndecidedError
    panels = int(float(span / height) / 2) + 1
    half = (high - low) / (2 * panels)
    # The ellipse about a panel has the semi-axes `major` and `height`. A longer panel's holds it.
    reach = (span / (2 * panels)).max(height / 1024).abs_upper()
    major = (reach * reach + height * height).sqrt()
    rho = (major + height) / reach
    count = int(bits / (2 * math.log2(float(rho)))) + 2
    count += -count % (1 << max(0, count.bit_length() - 4))  # So that few rules are computed.
    rule, size = [], arb(0)
    for k in range(panels):
        centre = low + (2 * k + 1) * half
        rule += [(centre + half * x, half * w) for x, w in gauss_rule(count, bits)]
        size += bound((abs(centre) + major).abs_upper())
    return rule, size * reach * 64 / (15 * (rho - 1) * rho ** (2 * count - 1))
