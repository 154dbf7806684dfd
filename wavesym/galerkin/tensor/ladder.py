"""The multilevel basis of one axis, made orthonormal in L2 without changing its levels' spans.

Mass matrices are then identities, so the Laplacian of a sparse product is one sweep along each
axis. The low levels are orthonormalised as a dense matrix. Each higher level is a `_Rung`, whose
time and memory are linear in its size.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from scipy import linalg, sparse

from wavesym.floats.arrays import Array, to_sparse
from wavesym.galerkin.gram.assembly import multilevel_rows
from wavesym.galerkin.tensor.axis import MASS, Axis, Form, dense

DENSE_LEVEL = 8
_BLOCK = 48

Part = Literal["whole", "down", "up"]
"""Of a matrix: all, the blocks that lead to the same or a coarser level, or the others."""


@dataclass(frozen=True, eq=False)
class _Floor:
    """A level, with the Cholesky factor R of its mass matrix: R c is orthonormal coordinates."""

    axis: Axis

    @cached_property
    def bands(self) -> Array:
        M = sparse.coo_array(sparse.triu(self.axis.matrix(MASS)))
        width = (M.col - M.row).max()
        bands = np.zeros((width + 1, M.shape[0]))
        bands[width + M.row - M.col, M.col] = M.data
        return np.asarray(linalg.cholesky_banded(bands))

    @property
    def factor(self) -> Any:
        offsets = range(len(self.bands) - 1, -1, -1)
        return sparse.dia_array((self.bands, offsets), shape=(self.axis.size,) * 2).tocsr()

    def solved(self, x: Array, trans: str = "N") -> Array:
        """R^-1 x, or with "T" its transpose."""
        solve = linalg.get_lapack_funcs("tbtrs", (self.bands, x))
        return np.asarray(solve(self.bands, x, trans=trans)[0]) if x.size else x


@dataclass(frozen=True, eq=False)
class _Rung:
    """An orthogonal map from a level to the level below and its complement, the details.

    It is the Q of the QR factorisation of the banded matrix that embeds the level below. Each
    block takes the values carried over and some fresh ones. It gives coarse values, values to
    carry, and details, in that order.
    """

    floor: _Floor
    blocks: list[tuple[Array, int, int]]
    """Each block's Q, and how many coarse and carried values it gives."""

    @classmethod
    def of(cls, below: _Floor, floor: _Floor) -> _Rung:
        refinement = to_sparse(below.axis.basis.level_matrices(below.axis.level)[0])
        F = (floor.factor @ refinement.T * 2).tocsr()
        columns, width = F.tocsc(), F.shape[1]
        blocks, carried, row = [], np.zeros((0, 0)), 0
        for start, stop in pairwise([*range(0, width - _BLOCK, _BLOCK), width]):
            end = columns.indices[columns.indptr[start] : columns.indptr[stop]].max() + 1
            fresh = F[row : F.shape[0] if stop == width else end]
            reach = max(fresh.indices.max() + 1, start + carried.shape[1])
            window = np.pad(carried, ((0, 0), (0, reach - start - carried.shape[1])))
            Q, R = linalg.qr(np.vstack([window, fresh[:, start:reach].toarray()]))
            count = stop - start
            Q[:, :count] *= np.sign(R.diagonal()[:count])
            carried, row = R[count : reach - start, count:], end
            blocks.append((Q, count, len(carried)))
        return cls(floor, blocks)

    def split(self, x: Array) -> tuple[Array, Array]:
        coarse, details, carried, row = [], [], x[:0], 0
        for Q, count, kept in self.blocks:
            end = row + len(Q) - len(carried)
            y = Q.T @ np.concatenate([carried, x[row:end]])
            coarse.append(y[:count])
            details.append(y[count + kept :])
            carried, row = y[count : count + kept], end
        return np.concatenate(coarse), np.concatenate(details)

    def merged(self, coarse: Array, details: Array) -> Array:
        """The inverse of `split`."""
        parts, carried, i, j = [], coarse[:0], len(coarse), len(details)
        taken = [0, *(kept for *_, kept in self.blocks[:-1])]
        for (Q, count, kept), before in zip(self.blocks[::-1], taken[::-1], strict=True):
            own = len(Q) - count - kept
            y = Q @ np.concatenate([coarse[i - count : i], carried, details[j - own : j]])
            parts.append(y[before:])
            carried, i, j = y[:before], i - count, j - own
        return np.concatenate(parts[::-1])


@dataclass(frozen=True, eq=False, repr=False)
class Ladder:
    """The functions of level `coarsest`, and then those that each finer level of `axis` adds.

    On each low level they diagonalise the real symmetric form `stiffness`.
    """

    axis: Axis
    coarsest: int
    stiffness: Form

    @cached_property
    def edges(self) -> list[int]:
        """Group n, which lies n levels above the coarsest, runs from edge n to edge n + 1."""
        return [0, *map(self.axis.basis.size, range(self.coarsest, self.axis.level + 1))]

    @cached_property
    def _floors(self) -> list[_Floor]:
        basis, top = self.axis.basis, self.axis.level
        lower = range(max(self.coarsest, DENSE_LEVEL), top)
        return [*(_Floor(Axis(basis, level)) for level in lower), _Floor(self.axis)]

    @cached_property
    def _rungs(self) -> list[_Rung]:
        return [_Rung.of(*pair) for pair in pairwise(self._floors)]

    @cached_property
    def _low(self) -> tuple[Array, Array]:
        """The low functions as orthonormal columns on the lowest floor, and their stiffness."""
        floor = self._floors[0]
        wavelets = multilevel_rows(floor.axis.basis, floor.axis.level).toarray()
        Q = linalg.qr(floor.factor @ wavelets.T)[0]
        K, diagonal = floor.axis.matrix(self.stiffness), []
        for start, stop in pairwise(edge for edge in self.edges if edge <= len(Q)):
            functions = floor.solved(Q[:, start:stop])
            values, vectors = linalg.eigh(functions.T @ (K @ functions))
            Q[:, start:stop] = Q[:, start:stop] @ vectors
            diagonal.append(values)
        return Q, np.concatenate(diagonal)

    @cached_property
    def diagonal(self) -> Array:
        """Of the stiffness matrix. On a high level, a typical entry stands for all."""
        parts = [self._low[1]]
        typical = np.median(parts[0][len(parts[0]) // 2 :])
        for n, (below, floor) in enumerate(pairwise(self._floors), 1):
            parts.append(np.full(floor.axis.size - below.axis.size, typical * 4**n))
        return np.concatenate(parts)

    def loads(self, x: Array) -> Array:
        """Columns of integrals against the axis's scaling functions, as those against these."""
        x, parts = self._floors[-1].solved(x, "T"), []
        for rung in reversed(self._rungs):
            x, details = rung.split(x)
            parts.append(details)
        return np.concatenate([self._low[0].T @ x, *reversed(parts)])

    def values(self, x: Array, derivative: int) -> Array:
        """A column for each point."""
        return self.loads(dense(self.axis.values(x, derivative)).T)

    def sweep(self, form: Form) -> Sweep:
        lowest, *higher = self._floors
        functions = lowest.solved(self._low[0])
        low = functions.T @ (lowest.axis.matrix(form) @ functions)
        groups = np.searchsorted(self.edges, np.arange(len(low)), "right")
        down = low * (groups[:, None] <= groups)
        parts: dict[Part, Array] = {"whole": low, "down": down, "up": low - down}
        steps = [(r, f.axis.matrix(form)) for r, f in zip(self._rungs, higher, strict=True)]
        return Sweep(parts, self._low[0], steps)


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """The matrix of a form in a ladder. A block is applied on the finer of its two levels."""

    low: dict[Part, Array]
    functions: Array
    steps: list[tuple[_Rung, Any]]

    def __call__(self, part: Part, x: Array) -> Array:
        """A part of the matrix times columns that end with some level."""
        n = min(len(x), len(self.functions))
        found = self.low[part][:n, :n] @ x[:n]
        if len(x) == n:
            return found
        steps = [step for step in self.steps if step[0].floor.axis.size <= len(x)]
        edges = [n, *(rung.floor.axis.size for rung, _ in steps)]
        dtype = np.result_type(found, *(M.dtype for _, M in steps))
        result = np.zeros(x.shape, dtype)
        result[:n] = found
        levels = list(zip(steps, pairwise(edges), strict=True))
        if part != "down":
            u = self.functions @ x[:n]
            for (rung, M), (start, stop) in levels:
                loads = _applied(rung.floor, M, rung.merged(u, np.zeros_like(x[start:stop])))
                result[start:stop] += rung.split(loads)[1]
                u = rung.merged(u, x[start:stop]) if stop < len(x) else u
        if part != "up":
            z = np.zeros(x.shape)
            for (rung, M), (start, stop) in reversed(levels):
                own = rung.merged(np.zeros_like(x[:start]), x[start:stop])
                z, details = rung.split(z + _applied(rung.floor, M, own))
                result[start:stop] += details
            result[:n] += self.functions.T @ z
        return result


def _applied(floor: _Floor, M: Any, x: Array) -> Array:
    return floor.solved(M @ floor.solved(x), "T")
