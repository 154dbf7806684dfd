"""Single wavelets of any level, as polynomial pieces that are kept once and shifted.

Positions are whole numbers in floats. Those are exact as long as floats can tell the cells apart.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import polynomial
from scipy import sparse

from wavesym.floats.arrays import Array, to_array, to_sparse
from wavesym.galerkin.gram.assembly import level_rows
from wavesym.interval import Basis


def ranges(starts: Array, counts: Array) -> tuple[Array, Array]:
    """Some ranges one after another: the number of the range, and the value."""
    which = np.repeat(np.arange(len(counts)), counts)
    return which, starts[which] + np.arange(len(which)) - (np.cumsum(counts) - counts)[which]


class Functions(NamedTuple):
    """Some functions of a basis. Each begins at `first` times the width 2^-depth of its pieces.

    `number` counts within the level, which is one below the coarsest for the scaling functions.
    """

    level: Array
    number: Array
    shape: Array
    depth: Array
    first: Array


@dataclass(frozen=True, repr=False, eq=False)
class Shapes:
    """All the functions of a basis up to the level `last`, which every finer level repeats.

    Function s has `counts[s]` rows of `pieces`, from `starts[s]` on, in powers of a variable that
    runs over [0, 1]. Row 2^j + k of `meets` marks the wavelets of level j that meet its cell k.
    """

    basis: Basis
    last: int
    listed: Functions
    pieces: Array
    starts: Array
    counts: Array
    meets: Any

    @property
    def degree(self) -> int:
        return int(self.pieces.shape[1]) - 1

    def chosen(self, cells: Array) -> Functions:
        """The scaling functions, and the wavelets that meet some cells of their own level.

        A cell is given as its level plus i times its position.
        """
        j, k, half = cells.real.astype(int), cells.imag, 2 ** (self.last - 1)
        like = np.where(k < half, k, np.maximum(half, k - 2.0**j + 2 * half))
        like = np.where(j > self.last, like, k)
        cell, shape = self.meets[2 ** np.minimum(j, self.last) + like.astype(int)].nonzero()
        j, shift, own = j[cell], (k - like)[cell], self.listed
        index = own.number[shape] + self.basis.phi.multiplicity * shift
        finer = own.depth[shape] - own.level[shape]
        found = (j, index, shape, j + finer, own.first[shape] + shift * 2.0**finer)
        once = np.unique(j + 1j * index, return_index=True)[1]
        coarse = own.level < self.basis.coarsest
        both = Functions(*(np.r_[a[coarse], b[once]] for a, b in zip(own, found, strict=True)))
        # By the least dyadic interval round each support: a nested dissection, for the LU.
        first = both.first.astype(np.int64)
        spread = np.frexp(first ^ (first + self.counts[both.shape] - 1))[1]
        order = np.argsort(spread - both.depth, kind="stable")
        return Functions(*(part[order] for part in both))

    def supports(self, functions: Functions) -> tuple[Array, Array]:
        ends = functions.first, functions.first + self.counts[functions.shape]
        return np.ldexp(ends[0], -functions.depth), np.ldexp(ends[1], -functions.depth)

    def on_their_mesh(self, functions: Functions, nodes: Array) -> tuple[Array, Any, Any]:
        """The edges of the coarsest mesh on whose cells the functions are polynomials, and the
        sparse matrices of their values and their slopes at these nodes of each cell.
        """
        shape = functions.shape
        function, piece = ranges(self.starts[shape], self.counts[shape])
        width = np.ldexp(1.0, -functions.depth[function])
        low = (functions.first[function] + (piece - self.starts[shape][function])) * width
        edges = np.union1d(low, [1.0, *(low + width)])
        first, stop = np.searchsorted(edges, [low, low + width])
        which, cell = ranges(first, stop - first)
        width = width[which]
        y = (edges[cell] - low[which] + np.diff(edges)[cell] * nodes[:, None]) / width
        powers = self.pieces[piece[which]].T
        values = polynomial.polyval(y, powers, tensor=False)
        slopes = polynomial.polyval(y, polynomial.polyder(powers), tensor=False) / width
        rows = (cell[:, None] * len(nodes) + np.arange(len(nodes))).ravel()
        columns = np.searchsorted(function[which], np.arange(len(shape) + 1)) * len(nodes)
        size = ((len(edges) - 1) * len(nodes), len(shape))
        E0, E1 = (sparse.csc_array((E.T.ravel(), rows, columns), size) for E in (values, slopes))
        return edges, E0.tocsr(), E1.tocsr()


@lru_cache(maxsize=16)
def shapes_of(basis: Basis) -> Shapes:
    """Up to the first level whose two middle cells meet no boundary wavelet."""
    last = max(basis.coarsest, basis.roomy_level, 2)
    while True:
        shapes, B, middle = _shapes(basis, last), basis.level_matrices(last)[1], 3 * 2 ** (last - 1)
        index = shapes.listed.number[shapes.meets[[middle - 1, middle]].nonzero()[1]]
        if index.min() >= B.top.height and index.max() < B.height - B.bottom.height:
            return shapes
        last += 1


def _shapes(basis: Basis, last: int) -> Shapes:
    phi = basis.phi
    table = np.array([to_array(piece * phi.scale) for piece in phi.cell().pieces or ()])
    finer, r = len(table).bit_length() - 1, phi.multiplicity
    listed: list[tuple[int, ...]] = []
    pieces, marks = [], []
    for rows, j in level_rows(basis, last + 1):
        shifts = (rows @ to_sparse(basis.in_shifts(j))).toarray()
        windows = np.lib.stride_tricks.sliding_window_view(shifts, table.shape[1], axis=1)[:, ::r]
        cells = np.einsum("fis,psn->fipn", windows, table).reshape(len(shifts), -1, table.shape[2])
        for index, own in enumerate(cells):
            sizes = abs(own).max(axis=1)
            first, final = np.flatnonzero(sizes > 1e-13 * sizes.max())[[0, -1]]
            if j > basis.coarsest:
                met = range(first >> (finer + 1), (final >> (finer + 1)) + 1)
                marks += [(2 ** (j - 1) + k, len(listed)) for k in met]
            listed.append((j - 1, index, len(listed), j + finer, first))
            pieces.append(own[first : final + 1])
    counts = np.array([len(own) for own in pieces])
    meets = sparse.csr_array((np.ones(len(marks)), tuple(np.transpose(marks))))
    functions = Functions(*np.transpose(listed))
    return Shapes(
        basis, last, functions, np.vstack(pieces), np.cumsum(counts) - counts, counts, meets
    )
