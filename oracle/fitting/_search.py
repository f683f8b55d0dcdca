"""Branch and bound over the rate u = 1/scale.

A best fit has the sill 0, or lies inside the bounds of one regression. In the second case its rate
is an end of the interval, a knot, or a point where that regression's misfit is stationary. The
search keeps a candidate for each of those that it cannot prove to be worse than a fit already seen.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeGuard

from flint import arb, arb_poly, fmpq

from oracle.certified.internal.context import precision
from oracle.certified.internal.errors import LimitError, UndecidedError
from oracle.certified.internal.rational import fraction_of
from oracle.certified.internal.real import (
    ONE,
    ZERO,
    Real,
    either,
    error_ball,
    is_exactly_zero,
    size_in_bits,
    to_arb,
)
from oracle.fitting._least_squares import Expansions, LeastSquares, Regression, Solution
from oracle.fitting._shape_at_lags import ShapeAtLags, Varying

MAX_INTERVALS = 5000
_ORDER = 6
_SPARE_BITS = 32
"""The last bits of the working precision, which are left to rounding."""

_Ends = tuple[fmpq, fmpq]


class Candidate(NamedTuple):
    """Enclosures that hold if the best fit is there. A coefficient that is unknown is nan."""

    rate: Real
    misfit: Real
    nugget: Real
    sill: Real


class _Interval(NamedTuple):
    """Rates with no knot between them, and the regressions that may still be best there."""

    low: fmpq
    high: fmpq
    varying: Varying
    regressions: Sequence[Regression]

    @property
    def is_wide(self) -> bool:
        return bool(self.high > 2 * self.low)

    @property
    def middle(self) -> fmpq:
        if self.is_wide:
            return self.low * (1 << max(1, size_in_bits(self.high / self.low) // 2))
        return (self.low + self.high) / 2


class _TaylorModel(NamedTuple):
    """A regression's series at the middle of an interval, and over all of it for the remainder."""

    at_middle: Expansions
    anywhere: Expansions
    offset: arb

    def range_of(self, series: Callable[[Expansions], arb_poly], order: int = _ORDER) -> arb:
        """The series must be right up to the term of that order."""
        polynomial, found = series(self.at_middle), series(self.anywhere)[order]
        for k in reversed(range(order)):
            found = found * self.offset + polynomial[k]
        return found

    def exceeds(self, squares: Real, level: Real) -> bool:
        """Whether the misfit, `squares` - N²/D, is proven to be above the level."""
        room = to_arb(squares - level)
        return bool(self.range_of(lambda x: x.norm * room - x.product * x.product) > 0)


def _ends(x: Real) -> _Ends:
    if isinstance(x, fmpq):
        return x, x
    if not x.is_finite():
        raise UndecidedError
    return x.lower().fmpq(), x.upper().fmpq()


def _hull(low: fmpq, high: fmpq) -> Real:
    return low if low == high else either(low, high)


class Search:
    """It runs when it is made. `misfit` holds the minimum, and some candidate each best fit.

    `least` is a misfit that a fit is proven to reach or better.
    """

    def __init__(self, shape: ShapeAtLags, problem: LeastSquares, low: fmpq, high: fmpq) -> None:
        self._shape, self._problem = shape, problem
        self._slack = to_arb(problem.size).abs_upper() * arb((1, _SPARE_BITS - precision()))
        level = problem.without_sill
        self.least = level.misfit if isinstance(level.misfit, fmpq) else level.misfit.upper()
        self._found = [Candidate(_hull(low, high), level.misfit, level.nugget, ZERO)]
        self._plateaus: list[Candidate] = []
        stops = self._stops(low, high)
        for stop in stops:
            self._keep(stop, problem.regressions)
        self._run(deque(self._pieces(stops)))
        self.candidates = [found for found in self._found if not found.misfit > self.least]
        self.misfit = self._least_misfit()
        self.candidates += [
            plateau
            for plateau in self._plateaus
            if not (plateau.misfit < self.misfit or plateau.misfit > self.misfit)
        ]

    def _least_misfit(self) -> Real:
        misfits = [found.misfit for found in self.candidates]
        if isinstance(self.least, fmpq) and (
            not self.least or all(isinstance(x, fmpq) and x == self.least for x in misfits)
        ):
            return self.least
        if not all(to_arb(x).is_finite() for x in misfits):
            raise UndecidedError
        return either(min(to_arb(x).lower() for x in misfits), self.least)

    def _stops(self, low: fmpq, high: fmpq) -> list[_Ends]:
        """The ends and the knots, in order. An irrational knot is a sliver of rates."""
        knots = [(max(a, low), min(b, high)) for a, b in map(_ends, self._shape.knots())]
        stops = [(low, low)]
        for first, last in sorted([*(knot for knot in knots if knot[0] <= knot[1]), (high, high)]):
            if first <= stops[-1][1]:
                stops[-1] = stops[-1][0], max(last, stops[-1][1])
            else:
                stops.append((first, last))
        return stops

    def _pieces(self, stops: Sequence[_Ends]) -> Iterator[_Interval]:
        """The intervals between the stops, less the regressions whose misfit is constant there."""
        if self._shape.is_power:
            return  # The sill makes up for any change of scale.
        for (_, low), (high, _) in pairwise(stops):
            varying = self._shape.varying((low + high) / 2)
            levels = self._shape.levels(varying)
            regressions = self._problem.regressions
            if len(set(levels)) == 2 and regressions[-1].is_free:
                self._note_plateau(either(low, high), [level == levels[0] for level in levels])
                regressions = regressions[:-1]
            if len(set(levels)) > 1:
                yield _Interval(low, high, varying, regressions)

    def _note_plateau(self, rates: arb, is_first: Sequence[bool]) -> None:
        """With two levels, a free nugget and the sill meet the mean of each at any rate.

        Where that fit is allowed, it stays so up to a stop or to a nugget of 0, and other
        candidates have its misfit. But they do not enclose the coefficients between them.
        """
        free = self._problem.regressions[-1]
        for rising in (True, False):
            solution = free.solve([ONE if x is rising else ZERO for x in is_first])
            if solution is not None:
                self._plateaus.append(Candidate(rates, solution.misfit, arb.nan(), arb.nan()))

    def _reach(self, solution: Solution) -> None:
        misfit = solution.misfit
        if solution.is_inside and (isinstance(misfit, fmpq) or misfit.is_finite()):
            upper = misfit if isinstance(misfit, fmpq) else misfit.upper()
            if upper < self.least or (isinstance(upper, fmpq) and not upper > self.least):
                self.least = upper

    def _may_be_best(self, solution: Solution | None) -> TypeGuard[Solution]:
        return not (solution is None or solution.is_inside is False or solution.misfit > self.least)

    def _keep(
        self, rates: _Ends, regressions: Sequence[Regression], bound: Real | None = None
    ) -> None:
        """Make candidates between two rates. `bound` is below their misfits, if one is known."""
        rate, values = _hull(*rates), self._shape.between(*rates)
        for regression in regressions:
            solution = regression.solve(values)
            if not self._may_be_best(solution):
                continue
            self._reach(solution)
            misfit = solution.misfit
            if bound is not None or not to_arb(misfit).is_finite():
                misfit = self._problem.lower_bound(values, values) if bound is None else bound
            self._found.append(Candidate(rate, misfit, solution.nugget, solution.sill))

    def _run(self, pending: deque[_Interval]) -> None:
        for _ in range(MAX_INTERVALS):
            if not pending:
                return
            interval = pending.popleft()
            if left := self._unsettled(interval):
                middle, interval = interval.middle, interval._replace(regressions=left)
                pending += [interval._replace(high=middle), interval._replace(low=middle)]
        if not pending:
            return
        near = arb(1 / pending[0].low).str(3, radius=False)
        raise LimitError(
            f"the search of scales may take {MAX_INTERVALS} intervals at most, and is not done "
            f"near {near}; give narrower scales, or a shape that does not oscillate"
        )

    def _unsettled(self, interval: _Interval) -> Sequence[Regression]:
        """The regressions for which the interval has to be split."""
        low, high, varying, left = interval
        values = self._shape.values(arb(interval.middle))
        self._reach(self._problem.best(values))
        ranges = self._shape.between(low, high)
        bound = self._problem.lower_bound(values, ranges)
        left = [x for x in left if not bound > self.least and self._may_be_best(x.solve(ranges))]
        if not left:
            return []
        is_still = all(to_arb(g).rad() < arb((1, -precision() // 4)) for g in ranges)
        if is_still and bound >= self.least - self._slack:
            self._keep((low, high), left, bound)
            return []
        if high - low < low / 2 ** precision():
            raise UndecidedError
        if interval.is_wide:
            return left
        try:
            at_middle = self._shape.series(arb(interval.middle), _ORDER + 1, varying)
            anywhere = self._shape.series(either(low, high), _ORDER + 1, varying)
        except UndecidedError:
            return left

        def model(regression: Regression) -> _TaylorModel:
            series = (regression.expand(x, _ORDER + 1) for x in (at_middle, anywhere))
            return _TaylorModel(next(series), next(series), error_ball((high - low) / 2))

        return [x for x in left if not self._settles(interval, x, model(x))]

    def _settles(self, interval: _Interval, regression: Regression, model: _TaylorModel) -> bool:
        if model.range_of(lambda x: x.product) <= 0:
            return True
        if regression.is_free and model.range_of(lambda x: x.nugget) <= 0:
            return True
        if model.exceeds(regression.squares, self.least):
            return True
        if abs(model.range_of(lambda x: x.gain(_ORDER), _ORDER - 1)) > 0:
            return True
        bend = model.range_of(lambda x: x.gain(_ORDER).derivative(), _ORDER - 2)
        if bend > 0:
            return True  # A stationary point is a maximum.
        if bend < 0:
            if (rates := self._stationary_rate(interval, regression, bend)) is not None:
                self._keep(rates, [regression])
            return True
        if model.exceeds(regression.squares, bound := self.least - self._slack):
            self._keep((interval.low, interval.high), [regression], bound)
            return True
        return False

    def _stationary_rate(
        self, interval: _Interval, regression: Regression, bend: arb
    ) -> _Ends | None:
        """The one root of the gain, if it has one, by interval Newton. `bend` holds its slope."""
        low, high, varying, _ = interval

        def gain(rate: arb, count: int) -> arb_poly:
            series = self._shape.series(rate, count + 1, varying)
            return regression.expand(series, count + 1).gain(count)

        while low < high:
            width, middle = high - low, arb((low + high) / 2)
            first, last = _ends(middle - gain(middle, 1)[0] / bend)
            low, high = max(low, first), min(high, last)
            if low > high:
                return None
            if not high - low < width * fmpq(3, 4):
                break
            if (local := gain(either(low, high), 2)[1]).rad() < bend.rad() and local < 0:
                bend = local
        exact = self._perfect_rate(low, high, regression)
        return (low, high) if exact is None else (exact, exact)

    def _perfect_rate(self, low: fmpq, high: fmpq, regression: Regression) -> fmpq | None:
        """A short fraction at which the misfit is exactly 0, and which is therefore the root."""
        guess = fraction_of(low).limit_denominator(1 << (precision() // 4))
        rate = fmpq(guess.numerator, guess.denominator)
        if not low <= rate <= high:
            return None
        solution = regression.solve(self._shape.values(rate))
        return rate if solution is not None and is_exactly_zero(solution.misfit) else None
