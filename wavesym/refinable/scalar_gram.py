"""The inner products of Algorithm 2 for long scalar masks.

Step S3 has L^2 unknowns for masks of L taps, which is out of reach for db20. The same equations
fall into two small parts: the integrals over the line are an eigenvector with 2L entries, and
those over the half line then solve a Stein equation of size L.
"""

from __future__ import annotations

from functools import lru_cache
from math import comb

from wavesym import progress
from wavesym.errors import MathError
from wavesym.exact import Matrix, hstack, solve_stein, vstack
from wavesym.filters import Filter
from wavesym.filters.moments import without_sum_rules
from wavesym.refinable.cell import Cell
from wavesym.refinable.connection import on_line


def scalar_cell_gram(first: Cell, second: Cell) -> Matrix:
    """M of Algorithm 2. Derivative p of phi is the p-th difference of a rougher function."""
    masks, lowered = (first.mask, second.mask), (first.derivative, second.derivative)
    # The two ends of an interval have reflected masks, so one orientation does for both.
    taps = [float(x) for f in masks for x in f.row().entries()]
    if taps < [float(x) for f in masks for x in f.row().entries()[::-1]]:
        M = _on_cell(first.mask.reflected(), second.mask.reflected(), lowered)[::-1, ::-1]
    else:
        M = _on_cell(*masks, lowered)
    return _differences(first) @ M @ _differences(second).T


def _differences(cell: Cell) -> Matrix:
    p, size = cell.derivative, len(cell.shifts)
    weights = Matrix([[(-1) ** j * comb(p, j) for j in range(p + 1)]])
    return vstack([weights.placed(k - p, size - p) for k in range(size)])


def _determined(found: Matrix | None) -> Matrix:
    if found is None:
        raise MathError("the masks do not determine these inner products")
    return found


@lru_cache(maxsize=32)
def _on_cell(a: Filter, b: Filter, lowered: tuple[int, int]) -> Matrix:
    """M for the masks with that many fewer sum rules."""
    with progress.step("inner products"):
        line = on_line(a, b, lowered)
        H = _on_half_line(without_sum_rules(a, lowered[0]), without_sum_rules(b, lowered[1]), line)
    return H - H.placed(1, H.width).lowered(1, H.height)


def _on_half_line(a: Filter, b: Filter, line: Matrix) -> Matrix:
    """The integrals from 0 up of f(x - k) g(x - l), for the shifts that meet [0, 1].

    Where either shift lies in the half line the integral is that over the line. The others are
    the unknowns X of X = 2 A X B^T + C, which the refinement equations give.
    """
    rows, columns = (range(1 - f.end, f.end - 2 * f.start + 1) for f in (a, b))
    m, n = a.end - a.start - 1, b.end - b.start - 1
    offset = a.start + 1 - b.end - columns.start
    whole = vstack([line.placed(offset + k, len(columns)) for k in rows])

    def with_corner(X: Matrix) -> Matrix:
        return vstack([hstack([X, whole[:m, n:]]), whole[m:]])

    A, B = a.block(rows[:m], rows), b.block(columns[:n], columns)
    given = A @ with_corner(Matrix.zeros(m, n)) @ B.T * 2
    X = _determined(solve_stein(A[:, :m] * 2, B[:, :n].T, given)) if m and n else given
    return with_corner(X)[: m + 1, : n + 1]
