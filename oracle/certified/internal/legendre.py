"""The Legendre coefficients of a function on the unit square, from a plan of Gauss rules.

The polynomials are P_k(2x - 1)·P_l(2y - 1). On a square x = τ and y = t. On a triangle x = t·τ and
y = t, with the Jacobian t. The errors of the rules are the caller's to add.
"""

import math
from functools import cache, lru_cache
from operator import mul

from flint import arb, arb_mat, arb_poly, fmpq, fmpz_mat

from oracle.certified.internal.context import WorkingPrecision, precision
from oracle.certified.internal.cubature import gauss_rule
from oracle.certified.internal.cut_cubature import ProductRule
from oracle.certified.internal.matrices import Table
from oracle.certified.internal.quadrature import Region
from oracle.certified.internal.real import error_ball, factorial


def legendre_bound(share: Region, degree: int) -> arb:
    """Of P_k(2·share - 1) up to a degree, by the Bernstein ellipse through the farthest corner."""
    z = 2 * share - 1
    corner = Region(z.real.abs_upper(), z.imag.abs_upper())
    axis = ((abs(corner - 1) + abs(corner + 1)) / 2).abs_upper()
    return (axis + (axis * axis - 1).nonnegative_part().sqrt()) ** degree


def extended_precision(length: int) -> WorkingPrecision:
    """For powers, from which a Legendre polynomial comes with a loss of 2.6 bits a degree."""
    return WorkingPrecision(max(2 * precision() + 16, precision() + 11 * length // 2))


@cache
def _basis(length: int) -> fmpz_mat:
    """The coefficients of (2k + 1)·P_k(2x - 1)."""
    powers = range(length)
    return fmpz_mat(
        [
            [(-1) ** (k + j) * (2 * k + 1) * math.comb(k, j) * math.comb(k + j, j) for j in powers]
            for k in powers
        ]
    )


@lru_cache(maxsize=8)
def _exponential(length: int, bits: int) -> arb_poly:
    """`bits` is the working precision, which the result depends on."""
    return arb_poly([arb(1 / factorial(k)) for k in range(length)])


def _listed(poly: arb_poly, length: int) -> list[arb]:
    return [*poly.coeffs(), *[arb(0)] * length][:length]


def _powers(nodes: list[arb], weights: list[arb], length: int) -> arb_mat:
    """weight·node^k/k!, with a row for each node."""
    series = _exponential(length, precision())
    pairs = zip(nodes, weights, strict=True)
    return arb_mat([_listed(series(arb_poly([0, x])) * w, length) for x, w in pairs])


@lru_cache(maxsize=512)
def _plain_rules(
    count: int, ends: tuple[fmpq, fmpq], length: int, bits: int
) -> tuple[arb_mat, arb_mat]:
    """The weights of one Gauss rule times the polynomials, and times 1 and x, in rows."""
    (low, high), half = ends, (ends[1] - ends[0]) / 2
    with extended_precision(length):
        rule = [((low + high) / 2 + half * x, half * w) for x, w in gauss_rule(count, precision())]
        powers = arb_mat([[w * x**k for x, w in rule] for k in range(length)])
        tested = arb_mat(_basis(length)) * powers
    return tested * 1, arb_mat(powers.tolist()[:2]) * 1


def _of_plain_piece(piece: ProductRule, length: int) -> tuple[arb_mat, arb_mat]:
    shares, _ = piece.shares()
    values = [piece.values(line, shares) for line in piece.lines()]
    left, right = (
        _plain_rules(count, ends, length, precision())
        for count, ends in zip(piece.counts, piece.box, strict=True)
    )
    squares = arb_mat([[x * x for x in row] for row in values])
    return (
        left[0] * (arb_mat(values) * right[0].transpose()),
        left[1] * (squares * right[1].transpose()),
    )


def _power_moments(
    piece: ProductRule, sizes: tuple[int, int], bits: int
) -> tuple[list[arb_mat], arb]:
    """∫ f·τ^k·t^l/(k! l!) and the same of f², with a bound of the rounding in the first.

    f is taken at `bits`, and its radius is set apart, since the change of basis would magnify it.
    """
    lines, (shares, weights) = piece.lines(), piece.shares()
    with WorkingPrecision(bits):
        values = [piece.values(line, shares) for line in lines]
        squares = [[x * x for x in row] for row in values]
        radii = (sum(map(mul, weights, map(arb.rad, row))) for row in values)
        rounding = sum((abs(line.weight) * x for line, x in zip(lines, radii, strict=True)), arb(0))
    found, middles = [], [[*map(arb.mid, row)] for row in values]
    for rows, (outer, inner) in ((middles, sizes), (squares, (2, 4))):
        across = arb_mat(rows) * _powers(shares, weights, inner)
        if piece.is_cut:
            # The binomial theorem for t = bottom + width·share, as a product of series.
            series = _exponential(inner, precision())
            moved = (
                arb_poly(row)(arb_poly([0, line.width])) * series(arb_poly([0, line.bottom]))
                for line, row in zip(lines, across.tolist(), strict=True)
            )
            across = arb_mat([_listed(poly, inner) for poly in moved])
        down = _powers([line.tau for line in lines], [line.weight for line in lines], outer)
        found.append(down.transpose() * across)
    return found, rounding


def _in_shares(moments: arb_mat, length: int, *, is_triangle: bool) -> arb_mat:
    """∫ f·x^k·y^l."""
    return arb_mat(
        [
            [
                moments[k, j] * (math.factorial(k) * math.factorial(j))
                for j in (range(k + 1, k + 1 + length) if is_triangle else range(length))
            ]
            for k in range(length)
        ]
    )


def legendre_tables(
    pieces: list[ProductRule], length: int, errors: tuple[arb, arb], *, is_triangle: bool
) -> tuple[Table, Table]:
    """The coefficients of f for k and l below the length, and ∫ f²·x^k·y^l for those below 2.

    `errors` bound those of the rules in ∫ f·P_k·P_l, and in the second table.
    """
    tested, squares, (error, other_error) = arb_mat(length, length), arb_mat(2, 2), errors
    bits, sizes, others = precision(), (length, 2 * length if is_triangle else length), []
    for piece in pieces:
        if piece.is_plain and not is_triangle:
            first, second = _of_plain_piece(piece, length)
            tested, squares = tested + first, squares + second
        else:
            others.append(piece)
    if others:
        with extended_precision(length):
            moments, square_moments = arb_mat(*sizes), arb_mat(2, 4)
            for piece in others:
                (first, second), rounding = _power_moments(piece, sizes, bits)
                moments, square_moments = moments + first, square_moments + second
                error += rounding
            basis, powers = (
                arb_mat(_basis(length)),
                _in_shares(moments, length, is_triangle=is_triangle),
            )
            tested += basis * powers * basis.transpose()
            squares += _in_shares(square_moments, 2, is_triangle=is_triangle)
    odd = arb_mat(1, length, range(1, 2 * length, 2))
    tested += odd.transpose() * (odd * error_ball(error))
    rounding = error_ball(other_error)
    return (
        [list(row) for row in tested.tolist()],
        [[x + rounding for x in row] for row in squares.tolist()],
    )
