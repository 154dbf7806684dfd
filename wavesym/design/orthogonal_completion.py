"""The orthogonal wavelet filter of a vector function with orthogonal shifts."""

from __future__ import annotations

from wavesym.design.kernels import mirror
from wavesym.exact import (
    Laurent,
    Matrix,
    block_diagonal,
    divide,
    gram_schmidt,
    independent_rows,
    inverse,
    kernel,
    vstack,
)
from wavesym.filters import Filter, mask_symmetry


def self_dual(a: Filter, gram: Matrix) -> Filter:
    """The dual mask of a function with orthogonal shifts: the same function in other scales."""
    return Filter([inverse(gram)]) @ a @ Filter([gram])


def orthogonal_completion(a: Filter, gram: Matrix) -> Filter:
    """A filter b, at most as long as `a`, whose wavelets are orthogonal to phi and to each other.

    `gram` is the inner product of phi with itself. Orthogonal projections take the polyphase
    form of `a` down to a constant, one degree at a time and with no square root. That constant
    is completed, and the steps are undone.
    """
    r, weight = a.multiplicity, block_diagonal([gram, gram])
    unit, steps = Matrix.identity(2 * r), []
    rest = a.shifted(-a.start).polyphase()
    while len(rest.taps) > 1:
        top = rest.taps[-1][independent_rows(rest.taps[-1])]
        projection = divide(weight @ top.T, top @ weight @ top.T) @ top
        rest @= Laurent([projection, unit - projection], -1)
        steps.append(Laurent([unit - projection, projection]))
    completion = Laurent([kernel(weight @ rest.taps[0].T)], rest.start)
    for step in reversed(steps):
        completion @= step
    b = Filter.from_row(completion.row(), r, a.start + 2 * completion.start)
    rows = _symmetric_rows(b, a)
    rows = gram_schmidt(rows @ block_diagonal([gram] * len(b.taps)) @ rows.T) @ rows
    return Filter.from_row(rows, r, b.start)


def _symmetric_rows(b: Filter, a: Filter) -> Matrix:
    """The rows of b, recombined to be even and then odd if their span allows it."""
    rows, r = b.row(), b.multiplicity
    if (symmetry := mask_symmetry(a)) is None:
        return rows
    places = [b.start + j // r + symmetry.centres[j % r] for _, j in rows.nonzero()]
    flipped = rows @ mirror(range(b.start, b.end + 1), symmetry, min(places) + max(places))
    if independent_rows(flipped, rows):
        return rows
    parts = vstack([rows + flipped, rows - flipped])
    return parts[independent_rows(parts)]
