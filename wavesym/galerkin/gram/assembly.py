"""Mass and stiffness matrices from the exact inner products of Algorithm 2, with no quadrature.

The single-scale matrix is that of Phi_level, and is banded. The multilevel one is that of
`basis.functions(level)`: it has O(n log n) entries, and as an operator it costs O(n).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from wavesym import limits
from wavesym.errors import InputError
from wavesym.exact import Balls
from wavesym.floats.arrays import Array, Map, to_array, to_sparse
from wavesym.interval import Basis
from wavesym.interval.levels import Level
from wavesym.refinable.integrals import cell_gram
from wavesym.signal.basis_transform import FastTransform
from wavesym.verify.gate import BasisLike, as_basis

LEVEL = 20
"""The finest level on [0, 1]. A longer interval may have as many cells."""

MATRIX_SIZE = 2**16 + 64
"""Rows of a multilevel matrix that is formed."""


def checked_level(level: int, length: int = 1) -> int:
    """The level as a Python integer, which one from numpy is not."""
    return limits.whole(level, "the level", most=LEVEL - (length - 1).bit_length())


def checked_size(basis: Basis, level: int) -> int:
    """The number of functions below a level, once the level is known to be within the limits."""
    if (level := checked_level(level, basis.length)) < basis.coarsest:
        raise InputError(f"level {level} is below the basis's coarsest level, {basis.coarsest}")
    return basis.size(level)


def limited_size(basis: Basis, level: int) -> int:
    """The size of the basis, unless it is past the limit for a matrix that is formed."""
    limit_size(size := checked_size(basis, level))
    return size


def limit_size(size: int) -> None:
    limits.at_most(size, MATRIX_SIZE, "the number of rows of the matrix")


def shift_matrix(basis: Basis, level: int, derivatives: tuple[int, int]) -> Any:
    """The inner products on the interval of all the shifts phi(2^level x - k) that meet it."""
    cell = to_array(cell_gram(basis.phi, basis.phi, derivatives))
    cell = cell * 2.0 ** (level * (sum(derivatives) - 1))
    r, width, cells = basis.phi.multiplicity, len(cell), basis.length << level
    size = r * (cells - 1) + width
    diagonals = np.zeros((2 * width - 1, size))
    for (i, j), entry in np.ndenumerate(cell):
        diagonals[j - i + width - 1, j : j + r * cells : r] += entry
    return sparse.dia_array((diagonals, range(1 - width, width)), shape=(size, size)).tocsr()


def shift_product(basis: Basis, level: int, derivative: int) -> Map:
    """Multiplication by `shift_matrix`, which takes differences before it weighs them.

    On a smooth function a stiffness matrix cancels like h^(-2 derivative), and this like the
    square root of that.
    """
    cell = basis.phi.cell(derivative)
    kept, differences = list(cell.kept), to_array(cell.span)
    weights = to_array(cell_gram(basis.phi, basis.phi, (derivative,) * 2)[kept, kept])
    weights = weights * 2.0 ** (level * (2 * derivative - 1))
    r, cells = basis.phi.multiplicity, basis.length << level
    entries = [(i, slice(j, j + r * cells, r), x) for (i, j), x in np.ndenumerate(differences) if x]

    def apply(x: Array) -> Array:
        local, result = np.zeros((len(kept), cells), x.dtype), np.zeros_like(x)
        for i, window, entry in entries:
            local[i] += entry * x[window]
        local = weights @ local
        for i, window, entry in entries:
            result[window] += entry * local[i]
        return result

    return apply


def single_scale_matrix(basis: BasisLike, level: int, derivatives: tuple[int, int] = (0, 0)) -> Any:
    """The inner products of the p-th with the q-th derivatives of Phi_level.

    Parameters
    ----------
    basis : Basis, str or path
        A basis, a preset's name or a table.
    level : int
        The finest mesh has the width 2^-level.
    derivatives : pair of int
        p, for the rows, and q.

    Returns
    -------
    scipy.sparse.csr_array
        It is banded. Its entries are the exact ones of Algorithm 2, rounded.

    Raises
    ------
    MathError
        If phi has no such derivative in L2.

    Examples
    --------
    >>> single_scale_matrix("hmw2019", 2, (1, 1)).toarray().diagonal().tolist()
    [8.0, 8.0, 8.0]
    """
    checked_size(basis := as_basis(basis), level := checked_level(level))
    if isinstance(basis.domain, Balls):
        # The boundary functions of a long mask are huge multiples of shifts, which cancel.
        cell_gram(basis.phi, basis.phi, derivatives)  # It refuses what is no pair of derivatives.
        p, q = derivatives
        gram = Level(basis.left, basis.right, basis.length << level).gram((p, q))
        return to_sparse(gram) * 2.0 ** (level * (p + q - 1))
    rows = to_sparse(basis.in_shifts(level))
    return (rows @ shift_matrix(basis, level, derivatives) @ rows.T).tocsr()


def multilevel_rows(basis: Basis, level: int) -> Any:
    """`basis.functions(level)` over Phi_level, as a CSR array."""
    limited_size(basis, level)
    rows = _coarsest_rows(basis)
    for j in range(basis.coarsest, level):
        A, B = map(to_sparse, basis.level_matrices(j))
        rows = sparse.vstack([rows @ A, B], format="csr") * 2
    return rows


def _coarsest_rows(basis: Basis) -> Any:
    if basis.recombination is None:
        return sparse.eye_array(basis.size(basis.coarsest), format="csr")
    return sparse.csr_array(to_array(basis.recombination))


def multilevel_matrix(basis: BasisLike, level: int, derivatives: tuple[int, int] = (0, 0)) -> Any:
    """The inner products of the p-th with the q-th derivatives of the wavelet basis.

    Each block is formed on the finer of its two levels, so no cancellation enters it from finer
    ones. An entry that cancels to rounding, as vanishing moments make most do, is left out.

    Parameters
    ----------
    basis : Basis, str or path
        A basis, a preset's name or a table.
    level : int
        The rows are those of `basis.functions(level)`.
    derivatives : pair of int
        p, for the rows, and q.

    Returns
    -------
    scipy.sparse.csr_array

    Raises
    ------
    LimitError
        Past 65,600 rows.

    Examples
    --------
    >>> multilevel_matrix("hmw2019", 5, (1, 1)).shape
    (31, 31)
    """
    basis = as_basis(basis)
    return by_levels(basis, level, lambda j: single_scale_matrix(basis, j, derivatives))


def by_levels(basis: Basis, level: int, single_scale: Callable[[int], Any]) -> Any:
    """The multilevel matrix of a form, from its single-scale matrix on each level."""
    limited_size(basis, level)
    rows = _coarsest_rows(basis)
    matrix = pruned_product(rows, single_scale(basis.coarsest), rows)
    for j in range(basis.coarsest, level):
        A, B = (to_sparse(M) * 2 for M in basis.level_matrices(j))
        rows, gram = rows @ A, single_scale(j + 1)
        blocks = [
            [matrix, pruned_product(rows, gram, B)],
            [pruned_product(B, gram, rows), pruned_product(B, gram, B)],
        ]
        matrix, rows = sparse.block_array(blocks), sparse.vstack([rows, B], format="csr")
    return matrix.tocsr()


def pruned_product(left: Any, gram: Any, right: Any) -> Any:
    """left gram right^T, without the entries that are zero to rounding."""
    product = left @ gram @ right.T
    rounding = abs(left) @ abs(gram) @ abs(right).T * (16 * np.finfo(float).eps)
    return product.multiply(abs(product) > rounding).tocsr()


def squared_norms(basis: Basis, level: int, derivative: int = 0) -> Array:
    """The diagonal of the multilevel matrix of a derivative, in linear time."""
    checked_size(basis, level)

    def diagonal(rows: Any, j: int) -> Array:
        gram = single_scale_matrix(basis, j, (derivative, derivative))
        return np.asarray((rows @ gram).multiply(rows).sum(axis=1))

    parts = [diagonal(_coarsest_rows(basis), basis.coarsest)]
    for j in range(basis.coarsest, level):
        B = basis.level_matrices(j)[1]
        if j <= max(basis.coarsest, basis.roomy_level + 2) or basis.has_robin_end:
            parts.append(diagonal(to_sparse(B) * 2, j + 1))
            continue
        # The ends are far apart, so this level repeats the one before at half the width.
        before = parts[-1] * 2.0 ** (2 * derivative - 1)
        top, middle = before[: B.top.height], before[B.top.height :][: B.stencil.height]
        parts.append(
            np.r_[top, np.tile(middle, B.repeats), before[len(before) - B.bottom.height :]]
        )
    return np.concatenate(parts)


def multilevel_operator(basis: BasisLike, level: int, derivative: int = 0) -> Any:
    """The multilevel matrix of a derivative as a LinearOperator, which never forms it.

    It is the single-scale matrix with the fast transform on both sides.

    Parameters
    ----------
    basis : Basis, str or path
        A basis, a preset's name or a table.
    level : int
        The finest mesh has the width 2^-level.
    derivative : int
        0 for the mass matrix, 1 for the stiffness matrix, and so on.

    Returns
    -------
    scipy.sparse.linalg.LinearOperator
        A product costs O(n).

    Examples
    --------
    >>> x = np.ones(31)
    >>> np.allclose(multilevel_operator("hmw2019", 5) @ x, multilevel_matrix("hmw2019", 5) @ x)
    True
    """
    return weighted_operator(as_basis(basis), checked_level(level), {derivative: 1.0})


def weighted_operator(
    basis: Basis, level: int, weights: dict[int, Any], others: Sequence[Map] = ()
) -> Any:
    """The sum of the multilevel operators of several derivatives, each times its weight.

    `others` are further products on the shifts of the level.
    """
    size, transform = checked_size(basis, level), FastTransform(basis, level)
    weights = {d: weight for d, weight in weights.items() if weight}
    m, blocks = basis.bank.orthogonal_derivative, None
    if m in weights:
        blocks, weight = _levelwise_product(basis, level, m), weights.pop(m)
    across = single_scale_product(basis, level, weights, others) if weights or others else None

    def apply(x: Array) -> Array:
        x = x.ravel() * 1.0
        total = weight * blocks(x) if blocks else np.zeros_like(x)
        if across:
            total += transform.inverse_adjoint(across(transform.inverse(x)))
        return total

    return LinearOperator((size, size), apply, apply, dtype=float)


def single_scale_product(
    basis: Basis, level: int, weights: dict[int, Any], others: Sequence[Map] = ()
) -> Map:
    """Multiplication by a weighted sum of the single-scale matrices of several derivatives."""
    if isinstance(basis.domain, Balls) and not others:
        terms = [single_scale_matrix(basis, level, (d, d)) * w for d, w in weights.items()]
        return lambda x: np.asarray(sum(term @ x for term in terms))
    rows = to_sparse(basis.in_shifts(level))
    products = [(weight, shift_product(basis, level, d)) for d, weight in weights.items()]
    products += [(1, product) for product in others]

    def apply(x: Array) -> Array:
        shifts = rows.T @ x
        return np.asarray(rows @ sum(weight * product(shifts) for weight, product in products))

    return apply


def level_rows(basis: Basis, level: int) -> list[tuple[Any, int]]:
    """The coarsest functions and each level's wavelets: their rows over Phi_j, and that j."""
    levels = range(basis.coarsest, level)
    wavelets = [(to_sparse(basis.level_matrices(j)[1]) * 2, j + 1) for j in levels]
    return [(_coarsest_rows(basis), basis.coarsest), *wavelets]


def _levelwise_product(basis: Basis, level: int, derivative: int) -> Map:
    """For a derivative that is orthogonal across levels. Nothing cancels in this form."""
    levels = level_rows(basis, level)
    blocks = [(rows, single_scale_product(basis, j, {derivative: 1.0})) for rows, j in levels]
    cuts = np.cumsum([rows.shape[0] for rows, _ in blocks[:-1]], dtype=int)

    def apply(x: Array) -> Array:
        parts = zip(blocks, np.split(x, cuts), strict=True)
        return np.concatenate([rows @ gram(rows.T @ part) for (rows, gram), part in parts])

    return apply
