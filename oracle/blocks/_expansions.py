"""The expansions of the montée of r^λ and r^λ log r, at small and at large lags, term by term."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from flint import arb, fmpq

from oracle.blocks._means import auxiliary_f
from oracle.blocks._montee import montee_mean
from oracle.certified.internal import monomial_sums, power_series
from oracle.certified.internal.context import WorkingPrecision
from oracle.certified.internal.errors import DomainError, UnsupportedError, shown
from oracle.certified.internal.inputs import (
    NumberLike,
    VectorLike,
    positive,
    vector,
    whole_number,
    word,
)
from oracle.certified.internal.monomial_sums import Monomial
from oracle.certified.internal.real import (
    HALF,
    ONE,
    ZERO,
    Real,
    factorial,
    log,
    power,
    times,
    whole_power,
)
from oracle.certified.internal.value import Value, computed, rational_value
from oracle.models import Model, as_model
from oracle.models.internal import ModelLike, radial_terms

MAX_SERIES_ORDER = 100
_PROBE_BITS = 64


@dataclass(frozen=True)
class PowerExpansion:
    """terms[i] is coefficients[i] · r^exponents[i] · (log r)^log_powers[i], largest first.

    `total` is their sum, and `error` the exact value less the total.
    """

    exponents: tuple[Value, ...]
    log_powers: tuple[Value, ...]
    coefficients: tuple[Value, ...]
    terms: tuple[Value, ...]
    total: Value
    error: Value


class _Family(NamedTuple):
    """A term of the expansion of r^(λ+ε): its power of r at ε = 0, and ε times its coefficient.

    The ε is in the power of r if `moves`, and in that of the thickness if not. Where two terms have
    opposite poles, the finite parts that they leave are the note's logarithmic cases.
    """

    exponent: fmpq
    moves: bool
    series: list[Real]


def _over_linear(series: list[Real], constant: fmpq, slope: fmpq) -> list[Real]:
    """The series divided by constant + slope·ε. If that is 0 at 0, the series is too."""
    if not constant:
        return [c / slope for c in series[1:]] + [arb.nan()]
    inverse = [(-slope) ** n / constant ** (n + 1) for n in range(len(series))]
    return power_series.product(series, inverse)


def _binomials(exponent: fmpq, count: int, length: int) -> list[list[Real]]:
    """ε·binom((λ + ε)/2, k) for k < count."""
    found = [power_series.padded([ZERO, ONE], length)]
    for k in range(count):
        factor = power_series.padded([(exponent / 2 - k) / (k + 1), HALF / (k + 1)], length)
        found.append(power_series.product(found[-1], factor))
    return found[:count]


def _cusp(exponent: fmpq, length: int) -> list[Real]:
    """ε·√π Γ(-(1+λ+ε)/2) / Γ(-(λ+ε)/2), with the upper gamma function shifted past its poles."""
    start = -(1 + exponent) / 2
    steps = int((1 - start).ceil())
    above, below = (power_series.padded([x, -HALF], length) for x in (start + steps, -exponent / 2))
    upper = power_series.apply(lambda s: s.gamma(), above)
    ratio = power_series.product(upper, power_series.apply(lambda s: s.rgamma(), below))
    series = [ZERO, *(times(arb.const_sqrt_pi(), c) for c in ratio[:-1])]
    for j in range(steps):
        series = _over_linear(series, start + j, -HALF)
    return series


def _small_lag(exponent: fmpq, order: int, length: int) -> Iterator[_Family]:
    """(102), up to the power 2·order of r."""
    twice = power_series.padded([ZERO, fmpq(2)], length)
    last = _over_linear(twice, exponent + 2, ONE)
    families = [_Family(ZERO, False, _over_linear(last, exponent + 1, ONE))]
    for k, binomial in enumerate(_binomials(exponent, order - 1, length), start=1):
        series = _over_linear(binomial, k * (exponent + 1 - 2 * k), fmpq(k))
        families.append(_Family(fmpq(2 * k), False, series))
    families += [
        _Family(exponent + 1, True, _cusp(exponent, length)),
        _Family(exponent + 2, True, last),
    ]
    return (family for family in families if family.exponent < 2 * order)


def _large_lag(exponent: fmpq, order: int, length: int) -> Iterator[_Family]:
    """(101)."""
    for k, binomial in enumerate(_binomials(exponent, order, length)):
        yield _Family(exponent - 2 * k, True, [c / ((k + 1) * (2 * k + 1)) for c in binomial])


_Regime = Callable[[fmpq, int, int], Iterator[_Family]]
REGIMES: dict[str, _Regime] = {"small": _small_lag, "large": _large_lag}


def _monomials_of(model: Model, thickness: fmpq, regime: _Regime, order: int) -> list[Monomial]:
    found = []
    for term in radial_terms(model):
        ((_, exponent, log_power),) = term.shape.powers()
        # The log is a derivative in ε, and the series carry one more factor ε, and a spare term.
        wanted = log_power + 1
        for family in regime(exponent, order, wanted + 2):
            size = term.coefficient.real() * power(thickness, exponent - family.exponent)
            for j in range(wanted + 1):
                c = times(size, family.series[wanted - j]) / factorial(j)
                if not family.moves and j:
                    c = times(c, whole_power(log(thickness), j))
                found.append(Monomial(c, family.exponent, j if family.moves else 0))
    return monomial_sums.collected(found)


def _read_powers(model: ModelLike) -> Model:
    read = as_model(model)
    if any(not t.shape.powers() or t.matrix is not None for t in radial_terms(read)):
        raise UnsupportedError(
            f"model must be a sum of powers and logarithms, with no matrix, got {shown(read)}"
        )
    return read


def _expansion(
    monomials: Callable[[], list[Monomial]], lag: fmpq, exact: Value, *, rising: bool
) -> PowerExpansion:
    with WorkingPrecision(_PROBE_BITS):
        keys = [(e, k) for _, e, k in monomials()]
    keys.sort(key=lambda key: (key[0] if rising else -key[0], -key[1]))

    def coefficient(key: tuple[fmpq, int]) -> Value:
        return computed(lambda: next((m[0] for m in monomials() if m[1:] == key), ZERO))

    def factor(key: tuple[fmpq, int]) -> Value:
        return computed(lambda: Monomial(ONE, *key).at(lag))

    coefficients = tuple(map(coefficient, keys))
    total = computed(lambda: monomial_sums.evaluate(monomials(), lag))
    return PowerExpansion(
        exponents=tuple(rational_value(e) for e, _ in keys),
        log_powers=tuple(rational_value(fmpq(k)) for _, k in keys),
        coefficients=coefficients,
        terms=tuple(c * factor(key) for c, key in zip(coefficients, keys, strict=True)),
        total=total,
        error=exact - total,
    )


def montee_expansion(
    model: ModelLike,
    lag: NumberLike,
    thickness: NumberLike,
    regime: str = "small",
    order: NumberLike = 3,
) -> PowerExpansion:
    r"""The mean of γ between two facing cores, as a series in their distance r.

    .. math:: \sum_i c_i\, r^{e_i} (\log r)^{k_i}

    At small lags it has the terms whose power of r is below 2·order, logarithms included where the
    exponent is odd or the model has one. At large lags it has the first `order` powers of
    (thickness/r)² for each term of the model. Terms that vanish are left out. `error` is the exact
    error against `montee_mean`.

    Domain: a sum of powers and logarithms. lag > 0, thickness > 0, order ≥ 1. The regime is small
    or large; each series converges on its own side of lag = thickness.

    Source: 1963 note, (101) to (106).

    >>> found = montee_expansion("linear()", lag="1/10", thickness=1)
    >>> [f"{c:.4g}" for c in found.coefficients], [str(e) for e in found.exponents]
    (['0.3333', '-1', '0.1931', '0.6667', '-0.125'], ['0', '2', '2', '3', '4'])
    """
    read, chosen = _read_powers(model), word(regime, "regime", REGIMES)
    distance, length = positive(lag, "lag"), positive(thickness, "thickness")
    terms = whole_number(order, "order", limit=MAX_SERIES_ORDER)
    monomials = partial(_monomials_of, read, length, chosen, terms)
    exact = montee_mean(read, distance, length)
    return _expansion(monomials, distance, exact, rising=chosen is _small_lag)


def auxiliary_f_expansion(
    model: ModelLike, sides: VectorLike, order: NumberLike = 3
) -> PowerExpansion:
    r"""The mean of γ within a long thin rectangle, as a series in its first side a.

    .. math:: F \approx \sum_i c_i\, a^{e_i} (\log a)^{k_i}

    It is the small-lag `montee_expansion`, averaged term by term over that side. `error` is its
    exact error against `auxiliary_f`.

    Domain: a sum of powers and logarithms, two sides > 0 and order ≥ 1. The series converges when
    the first side is the shorter.

    Source: 1963 note, (108).

    >>> auxiliary_f_expansion("power(1/2)", ["1/10", 1]).error.decimal(3)
    '2.48e-10'
    """
    read, lengths = _read_powers(model), vector(sides, "sides", positive)
    if len(lengths) != 2:
        raise DomainError(f"sides must have 2 items, got {shown(sides)}")
    terms = whole_number(order, "order", limit=MAX_SERIES_ORDER)

    def monomials() -> list[Monomial]:
        twice = monomial_sums.primitive(_monomials_of(read, lengths[1], _small_lag, terms), 2)
        return [Monomial(2 * c, e - 2, k) for c, e, k in twice]

    return _expansion(monomials, lengths[0], auxiliary_f(read, lengths), rising=True)
