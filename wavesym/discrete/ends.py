"""The filters at the ends of a sequence of any length, level by level, in balls.

One level is a square matrix. Its interior rows are the bank's filters. What these leave over at
an end is a small space, the range of the projection I - (synthesis)(analysis). The end's filters
are an orthonormal basis of that space. Its first K vectors, K being the bank's `margin`, are
coarse. They span what the polynomials of degree below K have become on this level, so the other
vectors, the end's wavelets, give these no details. Both kinds have staggered supports.

A polynomial stays a polynomial in the interior, and only its first K values change from level to
level. So an end depends on the sides that it has been on so far, and not on the length. Here
every end is a left end, and the rows of a matrix of polynomials are the binomials C(t, d).

The ends are the discrete counterpart of those of Cohen, Daubechies and Vial, "Wavelets on the
interval and fast wavelet transforms" (1993), to which they converge for dbN and symN.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import comb
from typing import Literal

from wavesym import limits, progress
from wavesym.discrete.quartet import Quartet
from wavesym.errors import InputError, PrecisionError
from wavesym.exact import (
    Balls,
    Matrix,
    Scalar,
    block_diagonal,
    hstack,
    inverse,
    midpoint,
    sqrt,
    vstack,
)
from wavesym.exact.domains.ball_rows import (
    inverse_cholesky,
    orthonormal_rows,
    require_bits,
    shortened,
)
from wavesym.filters import Filter

Side = Literal["left", "even", "odd"]
"""The left end, or the right end of a sequence whose length is even or odd."""

DOUBLE = 72
"""The filters' accuracy in bits after the point, where they are wanted as floats."""

NOISE = Fraction(4, 2**DOUBLE)
"""An entry of that accuracy is taken for zero up to this size."""

_NEGLIGIBLE = Fraction(1, 2**60)
"""A squared entry below this does not count where supports are staggered."""


@dataclass(frozen=True, eq=False)
class Rows:
    """The filters of an end, read from that end inwards, or those of a whole short level.

    The first `coarse` rows give coarse values, and the others details.
    """

    coarse: int
    analysis: Matrix
    synthesis: Matrix


def level_sizes(size: int, level: int) -> list[int]:
    """The number of values that each level is given, finest first.

    >>> level_sizes(1001, 4)
    [1001, 501, 251, 126]
    """
    if level > (most := (size - 1).bit_length()):
        raise InputError(
            f"level {level} is too high for a length of {size}: "
            f"a single coarse value is left at level {most}"
        )
    return [-(-size >> j) for j in range(level)]


def has_room(bank: Quartet, size: int) -> bool:
    """Whether the two ends of a level keep apart. If not, it is one block: see `whole_rows`."""
    return (size + 1) // 2 >= 2 * bank.margin


def left_sides(level: int) -> tuple[Side, ...]:
    """The sides of the left end on that many levels."""
    return tuple("left" for _ in range(level))


def right_sides(sizes: Iterable[int]) -> tuple[Side, ...]:
    """The sides of the right end on levels of these lengths."""
    return tuple("odd" if n % 2 else "even" for n in sizes)


def interior_rows(bank: Quartet, bits: int = DOUBLE) -> Rows:
    """The bank's own two filters on its `support`, with their gains multiplied in."""

    def compute(balls: Balls) -> Rows:
        window = range(bank.support[0], bank.support[1] + 1)
        analysis, synthesis = (
            vstack([f.over(balls).block([0], window) for f in pair]) * _root_two(balls)
            for pair in (bank.analysis, bank.synthesis)
        )
        gains = Matrix.diagonal_of(_gains(bank, balls))
        return Rows(1, gains @ analysis, inverse(gains) @ synthesis)

    return _accurate(compute, bank, bits)


def end_rows(bank: Quartet, sides: tuple[Side, ...], bits: int = DOUBLE) -> Rows:
    """The filters of an end on the last of these levels, to that many bits after the point."""

    def compute(balls: Balls) -> Rows:
        space = _space(bank, sides[-1], balls)
        before, after = _carried(bank, sides[:-1], balls), _carried(bank, sides, balls)
        coarse = after.weights @ hstack([before.boundary, space.tail])
        extended = before.inverse @ space.tail
        kernel = hstack([-extended.T, Matrix.identity(extended.width)])
        wavelets = orthonormal_rows(kernel, balls, kernel.height, range(kernel.height))
        return _filters(bank, coarse, wavelets, sides[-1], bits, (space.analysis, space.synthesis))

    return _accurate(compute, bank, bits)


def whole_rows(bank: Quartet, sizes: tuple[int, ...], bits: int = DOUBLE) -> Rows:
    """The filters of the last of these levels, which is too short for two ends. They are dense."""

    def compute(balls: Balls) -> Rows:
        unit, coarse = Matrix.identity(sizes[-1]), _whole(bank, sizes, balls)[0]
        wavelets = _staggered(unit - coarse.T @ coarse, sizes[-1] // 2, balls)
        return _filters(bank, coarse, wavelets, "left", bits, (unit, unit))

    return _accurate(compute, bank, bits)


def _accurate(compute: Callable[[Balls], Rows], bank: Quartet, bits: int) -> Rows:
    """The first precision is fitted to the bits that the catalogue's banks were seen to lose."""
    lost = 16 + 19 * bank.margin + 17 * bank.lag * (2 * bank.lag > bank.margin)
    precision = -(-(bits + lost) // 64) * 64
    with progress.step("solving for the filters of the ends"):
        while precision <= limits.BITS:
            try:
                rows = compute(Balls(precision, strict=True))
                require_bits(rows.analysis, bits)
                if rows.synthesis is not rows.analysis:
                    require_bits(rows.synthesis, bits)
                return rows
            except PrecisionError:
                precision = -(-3 * precision // 128) * 64
    raise PrecisionError(f"balls of up to {limits.BITS} bits do not settle the filters of the ends")


def _filters(
    bank: Quartet,
    coarse: Matrix,
    wavelets: Matrix,
    side: Side,
    bits: int,
    bases: tuple[Matrix, Matrix],
) -> Rows:
    """From coordinates in an end's two `bases`. A wavelet ends with the sign of the bank's own."""
    balls, high = Balls(bits + 56, strict=True), bank.synthesis[1]
    sign = 1 if midpoint(high[high.end if side == "left" else high.start][0, 0]) > 0 else -1
    coarse, wavelets = shortened(coarse, balls), shortened(wavelets, balls) * sign

    def scaled(basis: Matrix, low_gain: Scalar, high_gain: Scalar) -> Matrix:
        return vstack([coarse * low_gain, wavelets * high_gain]) @ shortened(basis, balls)

    analysis = scaled(bases[0], *(gains := _gains(bank, balls)))
    if bases[0] is bases[1] and all(g * g == 2 for g in bank.gains):
        return Rows(coarse.height, analysis, analysis)
    return Rows(coarse.height, analysis, scaled(bases[1], *(1 / g for g in gains)))


@lru_cache(maxsize=16)
def _gains(bank: Quartet, balls: Balls) -> list[Scalar]:
    return [balls.around(gain) / _root_two(balls) for gain in bank.gains]


@lru_cache(maxsize=16)
def _root_two(balls: Balls) -> Scalar:
    return balls.around(sqrt(2))


def _staggered(projector: Matrix, rank: int, balls: Balls) -> Matrix:
    """An orthonormal basis of an orthogonal projector's range, with the shortest rows first."""
    inwards = range(projector.height - 1, -1, -1)
    return orthonormal_rows(projector, balls, rank, inwards, _NEGLIGIBLE)[::-1]


def _binomials(degrees: Iterable[int], places: Iterable[int]) -> Matrix:
    """A row for each degree d, with the polynomial C(t, d) at each place t."""
    ts = list(places)
    rows = [[comb(t, d) if t >= 0 else (-1) ** d * comb(d - t - 1, d) for t in ts] for d in degrees]
    return Matrix(rows, len(ts))


@lru_cache(maxsize=16)
def _differences(count: int) -> Matrix:
    """Takes a polynomial's first values to its coefficients in the binomials (Newton)."""
    return Matrix([[(-1) ** (d + t) * comb(d, t) for d in range(count)] for t in range(count)])


@dataclass(frozen=True, eq=False)
class _Space:
    """What the interior rows leave over at an end. It is the same on every level.

    `synthesis` is an orthonormal basis that begins with K unit vectors, and `analysis` gives the
    coordinates in it. `tail` has the polynomials' coordinates beyond those K. Gram-Schmidt on
    the combinations `flag` of the polynomials gives staggered coarse rows.
    """

    analysis: Matrix
    synthesis: Matrix
    tail: Matrix
    flag: Matrix


def _seen(f: Filter, side: Side, balls: Balls) -> Filter:
    """A filter as it looks from that end."""
    f = Filter(f.over(balls).taps, f.start)
    return f if side == "left" else f.reflected().shifted(int(side == "even"))


@lru_cache(maxsize=24)
def _space(bank: Quartet, side: Side, balls: Balls) -> _Space:
    K, duals = bank.margin, [_seen(f, side, balls) for f in bank.analysis]
    primals = duals if bank.is_orthogonal else [_seen(f, side, balls) for f in bank.synthesis]
    first, last = min(f.start for f in duals + primals), max(f.end for f in duals + primals)
    window = range(K, 2 * K + last - 1)
    inner = range(K, (window.stop - first + 1) // 2)
    A = vstack([f.block(inner, window) for f in duals], len(window))
    S = A if primals is duals else vstack([f.block(inner, window) for f in primals], len(window))
    Q = Matrix.identity(len(window)) - A.T @ S * 2
    rank = round(sum(map(float, Q.diagonal())))
    # Large pivots first: they keep rounded taps from leading out of the range of Q.
    spanning = orthonormal_rows(Q, balls, rank, range(Q.height), Fraction(1, 3))
    U = _staggered(spanning.T @ spanning, rank, balls)
    dual_U = U if primals is duals else U @ Q.T
    synthesis = block_diagonal([Matrix.identity(K), U])
    analysis = synthesis if dual_U is U else block_diagonal([Matrix.identity(K), dual_U])

    samples = _binomials(range(K), range(window.stop)) @ analysis.T
    coarse = orthonormal_rows(samples, balls, K, range(K))
    flag = _staggered(coarse.T @ coarse, K, balls)[:, :K] @ _differences(K)
    return _Space(analysis, synthesis, samples[:, K:], flag)


@lru_cache(maxsize=24)
def _halving(bank: Quartet, side: Side, balls: Balls) -> tuple[Matrix, Matrix]:
    """The triangular matrix by which the low-pass filter acts on polynomials, and its inverse."""
    K, low = bank.margin, _seen(bank.analysis[0], side, balls)
    reach = range(low.start, 2 * K + low.end - 1)
    halved = _binomials(range(K), reach) @ low.block(range(K), reach).T @ _differences(K)
    return halved * _root_two(balls), inverse(halved) / _root_two(balls)


@dataclass(frozen=True, eq=False)
class _Carried:
    """The polynomials after some levels: their first K values, with inverse and Gram matrix.

    The `weights` combined them into the coarse rows of the last level. They were then combined
    anew, so as to be the binomials in the interior again. The Gram matrix has a linear recursion
    of its own, so the radii of the balls do not grow from level to level.
    """

    boundary: Matrix
    inverse: Matrix
    gram: Matrix
    weights: Matrix


@lru_cache(maxsize=128)
def _carried(bank: Quartet, sides: tuple[Side, ...], balls: Balls) -> _Carried:
    K = bank.margin
    if not sides:
        samples = _binomials(range(K), range(K))
        return _Carried(samples, _differences(K), samples @ samples.T, samples)
    space = _space(bank, sides[-1], balls)
    gram = _carried(bank, sides[:-1], balls).gram + space.tail @ space.tail.T
    X = inverse_cholesky(space.flag @ gram @ space.flag.T, balls) @ space.flag
    X = _signs(gram[:1] @ X.T) @ X
    halved, back = _halving(bank, sides[-1], balls)
    rebased = back @ gram
    return _Carried(rebased @ X.T, X @ halved, rebased @ back.T, X)


def _signs(constant: Matrix) -> Matrix:
    """The diagonal matrix that makes the coarse values of a constant positive."""
    return Matrix.diagonal_of([-1 if midpoint(x) < -_NEGLIGIBLE else 1 for x in constant.entries()])


@lru_cache(maxsize=16)
def _whole(bank: Quartet, sizes: tuple[int, ...], balls: Balls) -> tuple[Matrix, Matrix]:
    """The coarse rows of a level whose ends meet, and the polynomials that it leaves.

    The rows span the splines of degree K - 1 with a knot at every other place in the middle, or
    as many polynomials as there are coarse values. The polynomials count from the right end.
    """
    K, n, earlier = bank.margin, sizes[-1], sizes[:-1]
    count, places = (n + 1) // 2, range(n - 1, -1, -1)
    if earlier and not has_room(bank, earlier[-1]):
        rows = _whole(bank, earlier, balls)[1][:count][::-1]
    else:
        knots = range(2 * (count - K) + K // 2, K // 2, -2)
        splines = Matrix(
            [[comb(max(0, s - k), K - 1) * (s >= k) for s in places] for k in knots], n
        )
        rows = vstack([splines, _binomials(range(min(K, count)), places)[::-1]])
        if earlier:
            left, right = (
                _differences(K) @ _carried(bank, sides, balls).boundary
                for sides in (left_sides(len(earlier)), right_sides(earlier))
            )
            rows = rows @ block_diagonal([left, Matrix.identity(n - 2 * K), right[::-1, ::-1]])
    coarse = orthonormal_rows(rows, balls, count, range(count))
    coarse = _signs(rows[-1:] @ coarse.T) @ coarse
    kept = min(K, count)
    back = _halving(bank, right_sides([n])[0], balls)[1][:kept, :kept]
    return coarse, back @ rows[::-1][:kept] @ coarse.T
