"""One level of the transform in floats. Each column of an array is one signal."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import count
from typing import Any

import numpy as np

from wavesym.errors import MathError
from wavesym.floats.arrays import Band, Real
from wavesym.interval import SquaredNorms
from wavesym.interval.levels import Level
from wavesym.interval.pyramid import has_local_dual
from wavesym.signal.stencil import Sweep


@dataclass(frozen=True)
class Pair:
    """The square matrix of `A` above `B`. It is used in full, unless it has `sweeps`.

    They are those of the matrix and of its transpose.
    """

    A: Band
    B: Band
    sweeps: tuple[Sweep, Sweep] | None = field(default=None, kw_only=True)

    def grown(self, cells: int) -> Pair:
        return Pair(self.A.grown(cells), self.B.grown(cells))

    def grown_by_each(self, cells: Sequence[int]) -> list[Step]:
        """Those that are long enough share one pair of sweeps."""
        margin, r = max(self.A.margin, self.B.margin), len(self.A.stencil)
        least = max(0, 2 * margin + 1 - min(self.A.height, self.B.height) // r)
        A, B = self.A.grown(least).dense(), self.B.grown(least).dense()
        sweeps = Sweep.of([[A], [B]], 2 * r, r, margin), Sweep.of([[A.T, B.T]], r, 2 * r, margin)
        return [replace(self.grown(n), sweeps=sweeps if n > least else None) for n in cells]

    @cached_property
    def _full(self) -> tuple[Real, Real]:
        return self.A.dense(), self.B.dense()

    def split(self, x: Real, out: Real, part: slice) -> Real:
        """The product with x: its coarse part is returned, and the rest is written to `out`."""
        if self.sweeps is None:
            coarse, out.T[:, part] = (x.T @ M.T for M in self._full)
        else:
            coarse = np.empty((x.shape[1], self.A.height))
            self.sweeps[0].apply([x.T], [coarse, out[part].T])
        return coarse.T

    def merge(self, coarse: Real, details: Real) -> Real:
        """The product of the transpose with the two parts."""
        if self.sweeps is None:
            return (coarse.T @ self._full[0] + details.T @ self._full[1]).T
        x = np.empty((coarse.shape[1], self.A.width))
        self.sweeps[1].apply([coarse.T, details.T], [x])
        return x.T

    def sparse(self) -> Any:
        from scipy import sparse

        return sparse.vstack([self.A.sparse(), self.B.sparse()], format="csr")


@dataclass(frozen=True)
class SolvedPair:
    """The inverse transpose of a pair, by LU factors of its rows in the order of their places."""

    primal: Pair

    def grown_by_each(self, cells: Sequence[int]) -> list[Step]:
        return [SolvedPair(self.primal.grown(n)) for n in cells]

    @cached_property
    def _factors(self) -> tuple[Any, ...]:
        from scipy.linalg.lapack import dgbtrf

        M = self.primal.sparse()
        centres = np.add.reduceat(M.indices.astype(float), M.indptr[:-1]) / np.diff(M.indptr)
        order = np.argsort(centres, kind="stable")
        M = M[order].tocoo()
        below, above = int((M.row - M.col).max(initial=0)), int((M.col - M.row).max(initial=0))
        diagonals = np.zeros((2 * below + above + 1, len(order)), order="F")
        diagonals[below + above + M.row - M.col, M.col] = M.data
        lu, pivots, singular = dgbtrf(diagonals, below, above, overwrite_ab=True)
        if singular:
            raise MathError(f"the level matrix of size {len(order)} is singular")
        return order, lu, below, above, pivots

    def _solve(self, x: Real, *, transposed: bool) -> Real:
        from scipy.linalg.lapack import dgbtrs

        _, lu, below, above, pivots = self._factors
        return np.asarray(dgbtrs(lu, below, above, x, pivots, trans=int(transposed))[0])

    def split(self, x: Real, out: Real, part: slice) -> Real:
        both = np.empty_like(x)
        both[self._factors[0]] = self._solve(x, transposed=True)
        out[part] = both[part]
        return both[: part.start]

    def merge(self, coarse: Real, details: Real) -> Real:
        return self._solve(np.vstack([coarse, details])[self._factors[0]], transposed=False)

    def sparse(self) -> Any:
        from scipy.sparse import csr_array

        return csr_array(np.linalg.inv(self.primal.sparse().toarray()).T)


Step = Pair | SolvedPair


def _norms(mesh: Level, squared: SquaredNorms) -> Real:
    """The norms of the scaling functions of a level, up to a common factor."""
    repeats = (mesh.size - len(squared.left_phi) - len(squared.right_phi)) // len(squared.phi)
    in_order = (*squared.left_phi, *squared.phi * repeats, *reversed(squared.right_phi))
    return np.sqrt([float(norm) for norm in in_order])


@lru_cache(maxsize=64)
def _step(mesh: Level, gain: float | SquaredNorms, *, dual: bool) -> Step:
    if isinstance(gain, SquaredNorms):
        norms = _norms(mesh.finer, gain)
        return Pair(*(Band.of(M).normalised(norms) for M in mesh.matrices()))
    if dual and has_local_dual(mesh):
        return Pair(*(Band.of(M, gain) for M in mesh.matrices(mesh.dual_sides)))
    primal = Pair(*(Band.of(M, 2 / gain) for M in mesh.matrices()))
    return SolvedPair(primal) if dual else primal


def steps(meshes: Sequence[Level], gain: float | SquaredNorms, *, dual: bool) -> list[Step]:
    """The matrices of these meshes, each twice as fine as the one before.

    The dual ones are `gain` times those of the paper, and the primal ones 2 / `gain` times. With
    squared norms for the gain, both are the orthogonal matrices of the normalised functions.
    """
    # Once the ends are far apart, a finer level only has more copies of the stencils.
    tight = [_step(mesh, gain, dual=dual) for mesh in meshes if not mesh.repeats()]
    if len(tight) == len(meshes):
        return tight
    candidates = (replace(meshes[0], cells=cells) for cells in count(1))
    pattern = next(mesh for mesh in candidates if mesh.is_roomy())
    more = [mesh.cells - pattern.cells for mesh in meshes[len(tight) :]]
    return tight + _step(pattern, gain, dual=dual).grown_by_each(more)
