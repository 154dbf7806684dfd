"""The map from the samples at an end to the coefficients of its boundary scaling functions.

Away from the ends, sample k of a signal is taken for the coefficient of phi(x - k), and the
samples of a polynomial are then the coefficients of a polynomial. The shortest way to carry this
up to an end is to recombine its boundary functions so that each holds one of the nearest cut-off
shifts once, and the others of these not at all. For Daubechies' filters this does the work of the
preconditioning of Cohen, Daubechies and Vial.

That extrapolates from as few samples as will do, and for long filters it amplifies noise. There,
a polynomial is fitted to a wider window by least squares and gets its own coefficients. What it
leaves of the nearest samples goes to boundary functions that are about orthonormal.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import isqrt

from wavesym.errors import InputError, MathError
from wavesym.exact import (
    Matrix,
    Scalar,
    block_diagonal,
    enclose,
    hstack,
    inverse,
    is_invertible,
    kernel,
    rational_near,
    rounded_gram_schmidt,
    solve_stein,
    vstack,
)
from wavesym.interval.halfline import End, Side

TOLERATED = 5
"""The largest gain that passes without a warning."""

_SMALL = Fraction(7, 2)  # No window is widened to get below this gain.
_WIDTHS = (2, 3, 4, 6, 8, 12, 16, 24, 32)  # Times the number of boundary functions.


@dataclass(frozen=True)
class Window:
    """Two square matrices that undo each other, on the values nearest to an end, from the end in.

    `gain` is the length of the longest row of either, with orthonormal boundary functions: the
    factor by which white noise may grow in one value.
    """

    to_coefficients: Matrix
    to_samples: Matrix
    gain: Fraction

    def mirrored(self) -> Window:
        """The same, for values that are listed towards the end."""
        return Window(self.to_coefficients[::-1, ::-1], self.to_samples[::-1, ::-1], self.gain)


def _root(x: Scalar) -> Fraction:
    """The square root, rounded down to a multiple of 1/16."""
    return Fraction(isqrt(int(enclose(x, 32)[0] * 256)), 16)


def _nearest(side: Side) -> Matrix:
    """The boundary functions over as many cut-off shifts, the innermost ones."""
    shifts = side.in_shifts(side.n_phi)
    return shifts[:, max(0, shifts.width - side.count) :]


@lru_cache(maxsize=32)
def _frames(side: Side) -> list[Matrix]:
    """Matrices R that make R phi^L about orthonormal, and each function like that of a sample.

    Gram-Schmidt runs from the end in, or towards it. The interior shifts count as orthonormal,
    which spares the integrals.
    """
    A_L, A, a = (rational_near(M) for M in (side.A_L, side.A, side.phi.mask.row()))
    gram = solve_stein(A_L * 2, A_L.T, A @ A.T / (a @ a.T)[0, 0])
    if gram is None or not replace(side, A_L=A_L).contracts:
        raise MathError("the boundary scaling functions of this basis are not in L2")
    frames, undo = [], inverse(rational_near(_nearest(side)))
    for order in (slice(None), slice(None, None, -1)):
        start = undo[order]
        R = rounded_gram_schmidt(start @ gram @ start.T, Fraction(1), Fraction(1, 64)) @ start
        unit = Matrix.diagonal_of([1 / _root(x) for x in (R @ gram @ R.T).diagonal()])
        frames.append(rational_near(unit @ R, 16)[order])
    return frames


def _undoing(rows: Matrix) -> Matrix:
    """The rows that give the nearest samples, from those that give the boundary coefficients."""
    undo = inverse(rows[:, : rows.height])
    return hstack([undo, -(undo @ rows[:, rows.height :])])


def _gain(rows: Matrix, frame: Matrix) -> Fraction:
    rows, rest = rational_near(rows), Matrix.identity(rows.width - rows.height)
    both = inverse(frame.T) @ rows, _undoing(rows) @ block_diagonal([frame.T, rest])
    return _root(max(x for M in both for x in (M @ M.T).diagonal()))


@lru_cache(maxsize=32)
def _narrowest_gain(side: Side) -> Fraction:
    return _gain(inverse(rational_near(_nearest(side))).T, _frames(side)[0])


def _recombined(side: Side, R: Matrix, undo: Matrix) -> Side:
    """The side with R phi^L for its boundary scaling functions, and the same wavelets."""
    A_c = None if side.A_c is None else R @ side.A_c
    return replace(side, A_c=A_c, A_L=R @ side.A_L @ undo, A=R @ side.A, B_L=side.B_L @ undo)


@lru_cache(maxsize=32)
def for_samples(end: End) -> End | None:
    """The same spaces and wavelets, with the scaling functions whose coefficients are samples.

    None if those would amplify noise: the end then needs a `window`.
    """
    primal, dual = end.primal, end.dual
    if primal.r > 1:
        raise InputError(
            f"samples need a scalar bank, and this is a multiwavelet (r = {primal.r}): give the "
            "coefficients of the scaling functions instead"
        )
    nearest = _nearest(primal)
    if not is_invertible(nearest):
        raise MathError(
            f"the {primal.count} samples nearest to a {end.condition} end do not determine its "
            "boundary coefficients: give the coefficients of the scaling functions instead"
        )
    if primal.count and _narrowest_gain(primal) > _SMALL:
        return None
    R = inverse(nearest)
    if dual is not None:
        rest = Matrix.identity(dual.count - primal.count)
        dual = _recombined(dual, block_diagonal([nearest.T, rest]), block_diagonal([R.T, rest]))
    return replace(end, primal=_recombined(primal, R, nearest), dual=dual)


def _powers(order: int, places: range) -> Matrix:
    return Matrix([[k**n for k in places] for n in range(order)], len(places))


@lru_cache(maxsize=64)
def _polynomials(side: Side, order: int) -> tuple[Matrix, Matrix]:
    """The end's polynomials of degree below `order`, over the powers and over phi^L."""
    shifts, count = side.in_shifts(side.n_phi), side.count
    both = kernel(vstack([-shifts, _powers(order, range(count - shifts.width, count))]))
    return both[:, count:], both[:, :count]


def _mended(rows: Matrix, polynomials: Matrix, coefficients: Matrix, first: int) -> Matrix | None:
    """The nearest rows that map these polynomials rightly, changed from column `first` on."""
    samples = polynomials @ _powers(polynomials.width, range(rows.width))
    used = samples[:, first:]
    if not is_invertible(normal := used @ used.T):
        return None
    change = (coefficients.T - rows @ samples.T) @ (inverse(normal) @ used)
    return rows + change.placed(first, rows.width)


@lru_cache(maxsize=64)
def _best(side: Side, room: int, order: int) -> tuple[Fraction, Matrix | None]:
    """A gain and its rows in short rationals; None for those of the nearest samples alone."""
    least, best = _narrowest_gain(side), None
    rounded = [rational_near(M) for M in _polynomials(side, order)]
    widths = sorted({min(room, side.count * n) for n in _WIDTHS})
    for width, frame in product(widths, _frames(side)):
        rows = _mended(frame.T.placed(0, width), rounded[0], rounded[1], 0)
        if rows is None or not is_invertible(rows[:, : side.count]):
            continue
        if (gain := _gain(rows, frame)) < least:
            least, best = gain, rational_near(rows, 40)
        if least <= _SMALL:
            break
    return least, best


@lru_cache(maxsize=64)
def _exact(side: Side, order: int, gain: Fraction, near: Matrix | None) -> Window:
    """Where the inner columns can make up for the rounding, the block to invert stays rational."""
    both = _polynomials(side, order)
    rows = near and (_mended(near, *both, side.count) or _mended(near, *both, 0))
    rows = rows or inverse(_nearest(side)).T
    rest = Matrix.identity(rows.width)[side.count :]
    return Window(vstack([rows, rest]), vstack([_undoing(rows), rest]), gain)


def window(side: Side, room: int, *, coarse: bool) -> Window:
    """The narrowest window of at most `room` values with a small gain, or else the least gain.

    No detail depends on the window of a `coarse` part, so a short one gives up the polynomials of
    the highest degrees rather than amplify noise.
    """
    room = min(max(room, side.count), side.count * _WIDTHS[-1])
    order = side.phi.sum_rules
    while coarse and order > 1 and _best(side, room, order)[0] > TOLERATED:
        order -= 1
    return _exact(side, order, *_best(side, room, order))
