"""Linear algebra on row vectors: echelon forms, kernels and linear systems.

Over a number field a square system goes to FLINT in the regular representation, where an entry
is the rational matrix of multiplication by it.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpq_mat, fmpq_poly, nmod_mat

from wavesym.errors import MathError
from wavesym.exact.blocks import elements, from_elements, reduce_powers
from wavesym.exact.domains.base import Overdomain
from wavesym.exact.field import Field
from wavesym.exact.matrix import Matrix, hstack, vstack
from wavesym.exact.number import common_domain

_PRIME = 2**61 - 1
_MOST_ELIMINATED = 40
"""In a large field, elimination beats the regular representation up to this many unknowns."""


def _interleaved(parts: Sequence[fmpq_mat]) -> list[list[Any]]:
    """Rows in which each entry is spread over its coordinates."""
    tables = zip(*(part.tolist() for part in parts), strict=True)
    return [[x for entry in zip(*row, strict=True) for x in entry] for row in tables]


def regular(M: Matrix, field: Field | None = None) -> fmpq_mat:
    """The rational matrix of the map x -> x M, in the coordinates of the field."""
    field = field or M.field
    parts, d = M._over(field), field.degree
    if d == 1:
        rational: fmpq_mat = parts[0]
        return rational
    multiples = []
    for _ in range(d):
        multiples.append(_interleaved(parts))
        parts = reduce_powers(field, [fmpq_mat(*M.shape), *parts])
    flat = [x for rows in zip(*multiples, strict=True) for row in rows for x in row]
    return fmpq_mat(d * M.height, d * M.width, flat)


def _gathered(field: Field, rows: Sequence[Sequence[Any]], width: int) -> Matrix:
    """The inverse of `_interleaved`."""
    d = field.degree
    parts = [fmpq_mat(len(rows), width, [x for row in rows for x in row[i::d]]) for i in range(d)]
    return Matrix._of(field, tuple(parts))


def echelon(M: Matrix) -> tuple[Matrix, list[int]]:
    """The reduced row echelon form without its zero rows, and its pivot columns."""
    if 0 in M.shape:
        return Matrix.zeros(0, M.width), []
    if M.height >= M.width and _has_full_rank(M):
        return Matrix.identity(M.width), list(range(M.width))
    if isinstance(M.domain, Overdomain) or M.field.degree > 1:
        return _eliminated(M)
    reduced, count = regular(M).rref()
    rows = reduced.tolist()[:count]
    pivots = [next(j for j, x in enumerate(row) if x) for row in rows]
    return _gathered(M.field, rows, M.width), pivots


def _eliminated(M: Matrix) -> tuple[Matrix, list[int]]:
    """Gauss-Jordan in the domain itself.

    Over a number field, the minors of the regular representation would grow far faster.
    """
    if isinstance(domain := M.domain, Overdomain):
        with domain.arithmetic():
            rows, pivots, divisors = _gauss_jordan(
                M.block(domain).tolist(),
                M.width,
                lambda rows, j: domain.pivot([row[j] for row in rows]),
                lambda x: 1 / x,
                operator.mul,
            )
            domain.eliminated(divisors)
            block = domain.block(len(rows), M.width, [x for row in rows for x in row])
        return Matrix.from_block(domain, block), pivots
    field, modulus = M.field, M.field.modulus

    def sparsest(rows: list[list[fmpq_poly]], j: int) -> int | None:
        candidates = [i for i, row in enumerate(rows) if row[j]]
        return min(candidates, key=lambda i: sum(map(bool, rows[i])), default=None)

    def reciprocal(x: fmpq_poly) -> Any:
        divisor, unit, _ = x.xgcd(modulus)
        return unit / divisor[0]

    rows, pivots, _ = _gauss_jordan(
        elements(M._parts), M.width, sparsest, reciprocal, lambda x, y: x * y % modulus
    )
    flat = [x for row in rows for x in row]
    return Matrix._of(field, from_elements(field, len(rows), M.width, flat)), pivots


def _gauss_jordan(
    waiting: list[list[Any]],
    width: int,
    choose: Callable[[list[list[Any]], int], int | None],
    reciprocal: Callable[[Any], Any],
    times: Callable[[Any, Any], Any],
) -> tuple[list[list[Any]], list[int], list[Any]]:
    """The reduced rows, the pivot columns, and the cells that were divided by."""
    done: list[list[Any]] = []
    pivots, divisors = [], []
    for j in range(width):
        if (chosen := choose(waiting, j)) is None:
            continue
        row = waiting.pop(chosen)
        divisors.append(row[j])
        unit, zero = reciprocal(row[j]), row[j] * 0
        # A ball can be neither equal to 0 nor unequal to it.
        terms = [(k, times(row[k], unit)) for k in range(j + 1, width) if not row[k] == zero]  # noqa: SIM201
        for other in (*done, *waiting):
            factor, other[j] = other[j], zero
            for k, x in () if factor == zero else terms:
                other[k] -= times(factor, x)
        done.append([zero] * width)
        for k, x in ((j, zero + 1), *terms):
            done[-1][k] = x
        pivots.append(j)
    return done, pivots, divisors


def _has_full_rank(M: Matrix) -> bool:
    """A quick proof of full rank, modulo a prime. False proves nothing."""
    if isinstance(domain := M.domain, Overdomain):
        with domain.arithmetic():
            return domain.has_full_rank(M.block(domain))
    whole = regular(M).numer_denom()[0]
    return bool(nmod_mat(whole, _PRIME).rank() == min(whole.nrows(), whole.ncols()))


def rank(M: Matrix) -> int:
    return min(M.shape) if 0 in M.shape or _has_full_rank(M) else len(echelon(M)[1])


def is_invertible(M: Matrix) -> bool:
    return M.height == M.width == rank(M)


def independent_rows(M: Matrix, modulo: Matrix | None = None) -> list[int]:
    """The rows that are no combination of earlier rows and of the rows of `modulo`."""
    skip = 0 if modulo is None else modulo.height
    rows = M if modulo is None else vstack([modulo, M])
    if rows.height <= rows.width and rows.height and _has_full_rank(rows):
        return list(range(M.height))
    return [i - skip for i in echelon(rows.T)[1] if i >= skip]


def kernel(M: Matrix) -> Matrix:
    """A basis of the rows x with x M = 0. They end in a 1, each further right than the last.

    >>> kernel(Matrix([[1], [2], [3]]))
    Matrix([['-2', '1', '0'], ['-3', '0', '1']])
    """
    reduced, pivots = echelon(M.T)
    free = sorted(set(range(M.height)) - set(pivots))
    order = {column: place for place, column in enumerate(pivots + free)}
    unsorted = hstack([-reduced[:, free].T, Matrix.identity(len(free))])
    return unsorted[:, [order[column] for column in range(M.height)]]


def solve(A: Matrix, B: Matrix) -> Matrix | None:
    """A solution of X A = B, or None. All others differ from it by rows of `kernel(A)`.

    >>> solve(Matrix([[1, 1], [0, 2]]), Matrix([[1, 0]]))
    Matrix([['1', '-1/2']])
    >>> solve(Matrix([[1, 1]]), Matrix([[1, 0]])) is None
    True
    """
    if not B.height:
        return Matrix.zeros(0, A.height)
    small = isinstance(A.domain, Field) and A.field.degree > 4 and A.height <= _MOST_ELIMINATED
    if 0 < A.height <= A.width and not small and (found := _solve_independent(A, B)) is not None:
        return found if A.height == A.width or found @ A == B else None
    reduced, pivots = echelon(vstack([A, B]).T)
    if pivots and pivots[-1] >= A.height:
        return None
    return reduced[:, A.height :].T @ Matrix.identity(A.height)[pivots]


def _solve_independent(A: Matrix, B: Matrix) -> Matrix | None:
    """Solve on columns that make A square and invertible, if a prime shows such columns."""
    if isinstance(domain := common_domain([A, B]), Overdomain):
        if A.height < A.width:
            return None
        with domain.arithmetic():
            block = domain.solved(A.T.block(domain), B.T.block(domain))
        return None if block is None else Matrix.from_block(domain, block).T
    field = domain.field
    square, d = regular(A, field), field.degree
    right = fmpq_mat(_interleaved(B._over(field)))
    if A.height < A.width:
        reduced, count = nmod_mat(square.numer_denom()[0], _PRIME).rref()
        if count < square.nrows():
            return None
        pivots = [next(j for j, x in enumerate(row) if int(x)) for row in reduced.tolist()]
        square, right = (
            fmpq_mat([[row[j] for j in pivots] for row in M.tolist()]) for M in (square, right)
        )
    try:
        found = square.transpose().solve(right.transpose()).transpose()
    except ZeroDivisionError:
        return None
    return _gathered(field, found.tolist(), square.nrows() // d)


def divide(B: Matrix, A: Matrix) -> Matrix:
    """The X with X A = B, where one is known to exist."""
    if (found := solve(A, B)) is None:
        raise MathError("a linear system that should have a solution has none")
    return found


def inverse(M: Matrix) -> Matrix:
    if M.height != M.width or (found := solve(M, Matrix.identity(M.height))) is None:
        raise MathError(f"the {M.height} x {M.width} matrix is not invertible")
    return found


def solve_least_norm(A: Matrix, B: Matrix) -> Matrix | None:
    """The solution of X A = B whose rows are shortest, or None."""
    if (found := solve(A, B)) is None:
        return None
    free = kernel(A)
    return found - divide(found @ free.T, free @ free.T) @ free


def fixed_rows(M: Matrix) -> Matrix:
    """A basis of the rows x with x M = x."""
    return kernel(M - Matrix.identity(M.height))
