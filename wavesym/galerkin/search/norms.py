"""The norms of a search, and the condition numbers of a basis and of its interior in them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from wavesym.filters import Filter
from wavesym.floats.arrays import to_array
from wavesym.galerkin.gram.assembly import multilevel_matrix, single_scale_matrix
from wavesym.galerkin.gram.condition import definite_ratio, is_definite, unit_diagonal
from wavesym.interval import Basis
from wavesym.refinable import bracket


@dataclass(frozen=True)
class Norm:
    """The L2 norm of a derivative, with `mass` times the L2 product added to its square."""

    derivative: int
    mass: float = 0.0

    @classmethod
    def on(cls, basis: Basis, derivative: int) -> Norm:
        """The seminorm if it is a norm on this space, as with a Dirichlet end; else the norm."""
        definite = is_definite(basis, derivative)
        return cls(derivative, 0.0 if definite else float(basis.length) ** (-2 * derivative))

    @property
    def name(self) -> str:
        return f"H{self.derivative}" if self.derivative else "L2"

    @property
    def _terms(self) -> list[tuple[float, tuple[int, int]]]:
        terms = [(1.0, (self.derivative, self.derivative)), (self.mass, (0, 0))]
        return [term for term in terms if term[0]]

    def single_scale(self, basis: Basis, level: int) -> Any:
        """The Gram matrix of Phi_level."""
        return sum(w * single_scale_matrix(basis, level, both) for w, both in self._terms)

    def condition(self, basis: Basis, level: int) -> float:
        """The condition number of the basis below a level."""
        gram = sum(w * multilevel_matrix(basis, level, both) for w, both in self._terms)
        return definite_ratio(unit_diagonal(gram))

    def interior(self, basis: Basis, level: int) -> float:
        """The condition number of the same levels' periodic wavelets, with no scaling function."""
        a, b = basis.bank.a, basis.left.primal.b
        rows = sparse.csr_array((0, a.multiplicity * basis.length << basis.coarsest))
        for j in range(basis.coarsest, level):
            A, B = (_periodic(f, basis.length << j, 2) for f in (a, b))
            rows = sparse.vstack([rows @ A, B], format="csr")
        gram = sum(
            _periodic(bracket(basis.phi, derivatives=both), basis.length << level, 1)
            * (w * 2.0 ** (level * sum(both)))
            for w, both in self._terms
        )
        return definite_ratio(unit_diagonal(rows @ gram @ rows.T))


def _periodic(f: Filter, count: int, stride: int) -> Any:
    """The block matrix f(k - stride n), for n below `count` and k modulo `stride` times that."""
    n, width = np.arange(count), stride * count
    places = (
        (sparse.csr_array((np.ones(count), (n, (stride * n + k) % width)), (count, width)), tap)
        for k, tap in f.items()
    )
    return sum(sparse.kron(ones, to_array(tap), format="csr") for ones, tap in places)
