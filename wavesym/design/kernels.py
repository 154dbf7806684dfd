"""The shortest wavelet filter that annihilates a symbol: the left kernel of its polyphase form."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from wavesym.errors import MathError
from wavesym.exact import Matrix, divide, dyadic_rows, independent_rows, kernel, vstack
from wavesym.filters import Filter, Symmetry, mask_symmetry


def shortest_kernel(symbol: Filter, a: Filter, gram: Filter) -> Filter:
    """A filter b of r rows and full rank at every z, for which the even taps of b * symbol vanish.

    Rows are taken greedily, shortest first. Where the mask `a` is symmetric, each row is
    symmetric or antisymmetric. In the inner product `gram`, a bracket product, each row is
    orthogonal to those shifts of earlier rows that fit inside its support.
    """
    for symmetry in dict.fromkeys([mask_symmetry(a), None]):
        rows = _rows(symbol.adjoint(), symmetry, gram)
        if len(rows) == a.multiplicity and (b := Filter.stacked(rows)).is_left_prime():
            return normalised(_centred(b, a))
    raise MathError("no finitely supported wavelet filter was found")


def _rows(tests: Filter, symmetry: Symmetry | None, gram: Filter) -> list[Filter]:
    r = tests.multiplicity
    centres = symmetry.centres if symmetry else (Fraction(0),) * r
    rows: list[Filter] = []
    for low, high in _windows(centres, r * (len(tests.taps) + 2)):
        if symmetry and (low + high - 4 * centres[0]) % 2:
            continue
        fine = range(int(low - max(centres)) - 1, int(high - min(centres)) + 2)
        places = [k + c for k in fine for c in centres]
        inside = Matrix.identity(len(places))[[i for i, p in enumerate(places) if low <= p <= high]]
        coarse = range((fine.start - tests.end) // 2, (fine.stop - tests.start) // 2 + 1)
        solutions = kernel(inside @ tests.block(coarse, fine).T) @ inside
        if symmetry and solutions.height:
            flipped = solutions @ mirror(fine, symmetry, low + high)
            solutions = vstack([solutions + flipped, solutions - flipped])
        for candidate in (solutions[[i]] for i in independent_rows(solutions)):
            earlier = _shifts_inside(rows, fine, inside)
            if not independent_rows(candidate, earlier):
                continue
            shifts = [
                gram.row().placed(r * (k + gram.start), len(places)) for k in range(len(fine))
            ]
            weighted = vstack(shifts) @ earlier.T
            row = candidate - divide(candidate @ weighted, earlier @ weighted) @ earlier
            rows.append(Filter.from_row(row, r, fine.start))
            if len(rows) == r:
                return rows
    return rows


def _windows(centres: tuple[Fraction, ...], longest: int) -> Iterator[tuple[Fraction, Fraction]]:
    """Intervals between the centres of fine functions, by length, one for each even shift."""
    starts = {(c + k) % 2 for c in centres for k in range(2)}
    ends = {c % 1 + k for c in centres for k in range(longest + 2)}
    pairs = [(low, high) for low in starts for high in ends if low <= high]
    return iter(sorted(pairs, key=lambda pair: (pair[1] - pair[0], pair)))


def mirror(fine: range, symmetry: Symmetry, twice_centre: Fraction) -> Matrix:
    """The matrix that reflects a combination of the fine functions about a point."""
    r = len(symmetry.signs)
    rows = [[0] * (r * len(fine)) for _ in range(r * len(fine))]
    for i, k in enumerate(fine):
        for j, (c, sign) in enumerate(zip(symmetry.centres, symmetry.signs, strict=True)):
            if (image := twice_centre - 2 * c - k) in fine:
                rows[r * i + j][r * (int(image) - fine.start) + j] = sign
    return Matrix(rows)


def _shifts_inside(rows: list[Filter], fine: range, inside: Matrix) -> Matrix:
    """The combinations of the even shifts of the rows that lie within the window."""
    blocks = [
        row.block(range(-((row.start - fine.start) // 2), (fine.stop + 1 - row.end) // 2), fine)
        for row in rows
    ]
    shifts = vstack(blocks, inside.width)
    return kernel(shifts - shifts @ inside.T @ inside) @ shifts


def _centred(b: Filter, a: Filter) -> Filter:
    """Each row moved by an even shift to just right of the mask."""
    rows = []
    for i in range(b.shape[0]):
        row = Filter([tap[[i]] for tap in b], b.start)
        offset = row.start + row.end - a.start - a.end
        rows.append(row.shifted(2 * ((2 - offset) // 4)))
    return Filter.stacked(rows)


def normalised(b: Filter) -> Filter:
    """Each row scaled to be dyadic where it can be, with its largest entry in [1/2, 1)."""
    largest = [max(row, key=lambda x: (x * x, x)) for row in b.row().tolist()]
    return Filter.from_row(dyadic_rows(b.row(), largest) / 2, b.multiplicity, b.start)
