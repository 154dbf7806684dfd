"""Algorithm 2: exact inner products of the shifts of two refinable functions."""

from __future__ import annotations

from functools import lru_cache, reduce
from math import prod

from wavesym import limits
from wavesym.errors import InputError, MathError
from wavesym.exact import Balls, Matrix, domain_of, overlaid, solve
from wavesym.filters import Filter
from wavesym.refinable.cell import Cell
from wavesym.refinable.connection import on_line
from wavesym.refinable.refinable import Refinable
from wavesym.refinable.scalar_gram import scalar_cell_gram


def cell_gram(f: Refinable, g: Refinable, derivatives: tuple[int, int] = (0, 0)) -> Matrix:
    """M of Algorithm 2: the integrals over [0, 1] of f^(p)(x - k) g^(q)(x - l)^T.

    Parameters
    ----------
    f, g : Refinable
        The two scaling functions, which may be the same.
    derivatives : (int, int)
        p and q.

    Returns
    -------
    Matrix
        Rows run over k in `f.cell().shifts`, upwards, and columns over l in the same way.

    Raises
    ------
    MathError
        If one of the derivatives is not in L2.

    Examples
    --------
    >>> hat = Refinable(Filter(["1/4", "1/2", "1/4"], -1))
    >>> cell_gram(hat, hat)
    Matrix([['1/3', '1/6'], ['1/6', '1/3']])
    """
    if not isinstance(derivatives, tuple | list) or len(derivatives) != 2:
        raise InputError(f"the derivatives are a pair such as (1, 1), not {derivatives!r:.40}")
    p, q = derivatives
    return _cell_gram(f.cell(p), g.cell(q)) * (f.scale * g.scale)


def half_steps(cells: tuple[Cell, ...]) -> list[Matrix]:
    """What each half of [0, 1] gives to the integrals of products of the kept entries."""
    size = prod(len(cell.kept) for cell in cells)
    limits.at_most(size, limits.DENSE_SIZE, "the number of unknowns in Algorithm 2")
    first, *others = cells
    return [
        reduce(Matrix.kron, (c.reduced[half].T for c in others), A.T * 2 ** len(others))
        for half, A in enumerate(first.reduced)
    ]


def transition_system(*cells: Cell) -> tuple[Matrix, Matrix]:
    """S3 as one square system x S = right, where x lists M for the kept entries, row by row.

    The equation M = 2 A_0 M A_0^T + 2 A_1 M A_1^T leaves a factor free. Adding the condition
    that the constant 1 has norm 1 to one of its columns fixes it. Three cells go likewise.
    """
    left, right = half_steps(cells)
    norm = reduce(Matrix.kron, (cell.unit for cell in cells))
    unit = Matrix([[1]]).placed(norm.nonzero()[0][1], norm.width)
    return Matrix.identity(norm.width) - left - right + norm.T @ unit, unit


def _are_scalar_balls(a: Filter, b: Filter) -> bool:
    return a.multiplicity == b.multiplicity == 1 and isinstance(domain_of((a, b)), Balls)


@lru_cache(maxsize=128)
def _cell_gram(first: Cell, second: Cell) -> Matrix:
    if _are_scalar_balls(first.mask, second.mask):
        return scalar_cell_gram(first, second)
    if (found := solve(*transition_system(first, second))) is None:
        raise MathError("the masks do not determine these inner products")
    return first.span.T @ found.reshaped(len(first.kept), len(second.kept)) @ second.span


def shift_gram(
    f: Refinable,
    g: Refinable,
    shifts: tuple[range, range],
    derivatives: tuple[int, int] = (0, 0),
    *,
    low: int | None = 0,
    high: int | None = None,
) -> Matrix:
    """The integrals from `low` to `high` of f^(p)(x - k) g^(q)(x - l)^T, for k and l in `shifts`.

    None stands for infinity, so the default is the half line.
    """
    (M, d), (rows, columns) = cell_gram(f, g, derivatives).integer_multiple(), shifts
    r, s, own, other = f.multiplicity, g.multiplicity, f.cell().shifts, g.cell().shifts
    first = max(rows.start - own[-1], columns.start - other[-1])
    stop = min(rows.stop - own[0], columns.stop - other[0])
    first, stop = (
        first if low is None else max(first, low),
        min(stop, stop if high is None else high),
    )
    corner = r * (own[0] + first - rows.start), s * (other[0] + first - columns.start)
    return overlaid(M, corner, (r, s), stop - first, (r * len(rows), s * len(columns))) / d


def bracket(
    f: Refinable, g: Refinable | None = None, derivatives: tuple[int, int] = (0, 0)
) -> Filter:
    """The bracket product: tap k is the integral of f^(p)(x) g^(q)(x - k)^T over the line.

    >>> bracket(Refinable(Filter(["1/4", "1/2", "1/4"], -1)), derivatives=(1, 1))
    Filter(['-1', '2', '-1'], start=-1)
    """
    row, start = bracket_row(f, g or f, derivatives)
    return Filter.from_row(row, (g or f).multiplicity, start)


def bracket_row(
    f: Refinable, g: Refinable, derivatives: tuple[int, int] = (0, 0)
) -> tuple[Matrix, int]:
    """The taps of `bracket` side by side, zeros included, and the first one's index."""
    shifts = range(f.support[0] - g.support[1] + 1, f.support[1] - g.support[0])
    is_plain = derivatives == (0, 0) and _are_scalar_balls(f.mask, g.mask)
    if is_plain and f.smoothness.exceeds(0) and g.smoothness.exceeds(0):
        return on_line(f.mask, g.mask) * (f.scale * g.scale), shifts.start
    return shift_gram(f, g, (range(1), shifts), derivatives, low=None), shifts.start
