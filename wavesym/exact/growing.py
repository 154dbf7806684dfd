"""Whether a banded matrix stays invertible as its repeating middle grows, however far.

A run of middle rows ties the unknowns at its left edge to those at its right edge. Two runs join
into one by eliminating the edge between them, so 2^k rows take k steps. The work is modulo a prime:
a matrix that is invertible there is invertible.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from flint import nmod_mat

from wavesym.exact.linear import regular
from wavesym.exact.matrix import Matrix

_PRIME = 2**61 - 1
Rows = list[list[int]] | None
"""Linear conditions on some unknowns; None once the matrix is seen to be singular."""


def _eliminated(rows: Rows, count: int) -> Rows:
    """The conditions that are left once they have determined the first `count` unknowns."""
    if rows is None or len(rows) < count:
        return None
    reduced = [[int(x) for x in row] for row in nmod_mat(rows, _PRIME).rref()[0].tolist()]
    if count and not reduced[count - 1][count - 1]:
        return None
    return [row[count:] for row in reduced[count:]]


def _joined(first: Rows, second: Rows, edge: int) -> Rows:
    """The last `edge` unknowns of `first` are the first of `second`, and are eliminated."""
    if first is None or second is None:
        return None
    before, after = (max(map(len, rows), default=edge) - edge for rows in (first, second))
    rows = [row[before:] + row[:before] + [0] * after for row in first]
    return _eliminated(rows + [row[:edge] + [0] * before + row[edge:] for row in second], edge)


def stays_invertible(M: Matrix, step: int, growths: Sequence[int]) -> list[bool]:
    """For each of the ascending `growths`, whether M is invertible with that many more steps.

    In its middle, the rows of the square matrix M repeat `step` at a time and `step` columns
    further right. Its entries are rational or algebraic.

    >>> tridiagonal = Matrix([[int(abs(i - j) <= 1) for j in range(12)] for i in range(12)])
    >>> stays_invertible(tridiagonal, 1, [0, 1, 2, 3, 3 * 10**9 + 2])
    [True, True, False, True, False]
    """
    d = M.field.degree
    whole = [[int(x) for x in row] for row in regular(M).numer_denom()[0].tolist()]
    cut, step, size = M.width // 2 * d, step * d, len(whole)
    used = [[j for j, x in enumerate(row) if x] or [0] for row in whole]
    middle = [i for i, columns in enumerate(used) if cut <= columns[0] < cut + step]
    edge = max([step, *(used[i][-1] + 1 - cut - step for i in middle)])

    @cache
    def run(steps: int) -> Rows:
        if steps > 1:
            return _joined(run(steps // 2), run(steps - steps // 2), edge)
        own = [
            whole[i][cut:][:edge] + [0] * (edge - step) + whole[i][cut + edge :][:step]
            for i in middle
        ]
        same = [{i + step: 1, i + edge: -1} for i in range(edge - step)]
        return own + [[entries.get(j, 0) for j in range(2 * edge)] for entries in same]

    sides = [(row, columns[0] < cut) for row, columns in zip(whole, used, strict=True)]
    left = _eliminated([row[: cut + edge] for row, is_left in sides if is_left], cut)
    right = _eliminated(
        [row[cut + edge :] + row[cut:][:edge] for row, is_left in sides if not is_left],
        size - cut - edge,
    )
    found, grown = [], 0
    for growth in growths:
        left, grown = _joined(left, run(growth - grown), edge) if growth > grown else left, growth
        found.append(_joined(left, right, edge) is not None)
    return found
