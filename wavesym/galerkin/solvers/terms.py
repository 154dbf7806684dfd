"""The terms and loads of a problem on the splines of one level.

A constant coefficient takes the exact inner products of Algorithm 2. Any other is integrated on
each cell against the splines' polynomials, in closed form, and with its jumps where they are.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from wavesym.floats.arrays import Array, Map, to_array, to_sparse
from wavesym.galerkin.gram import assembly
from wavesym.galerkin.problems.problem import Load, Term
from wavesym.galerkin.solvers.splines import Splines
from wavesym.interval import Basis


@dataclass(frozen=True, repr=False, eq=False)
class LevelTerm:
    """A term on the shifts of a level. Its matrices have a row for each test function.

    For a variable coefficient, `weights` holds its integrals on each mesh interval against the
    products of the independent derivatives there: by interval, test and trial function.
    """

    term: Term
    basis: Basis
    level: int
    weights: Array | None = None

    @classmethod
    def of(cls, term: Term, basis: Basis, level: int) -> LevelTerm:
        if term.constant is not None:
            return cls(term, basis, level)
        splines = Splines(basis.phi, level)
        return cls(term, basis, level, splines.weights(term.coefficient, term.test, term.trial))

    @property
    def is_plain(self) -> bool:
        """Whether it is a constant times the integral of like derivatives."""
        return self.term.at is None and self.weights is None and self.term.trial == self.term.test

    @cached_property
    def coarser(self) -> LevelTerm:
        """By the refinement equation of the derivatives, in which nothing cancels."""
        if self.weights is None:
            return replace(self, level=self.level - 1)
        test, trial = (
            [to_array(half) * 2.0 ** (1 - d) for half in self.basis.phi.cell(d).reduced]
            for d in (self.term.test, self.term.trial)
        )
        weights = sum(test[i] @ self.weights[i::2] @ trial[i].T for i in (0, 1))
        return replace(self, level=self.level - 1, weights=np.asarray(weights))

    def at(self, level: int) -> LevelTerm:
        return self if level == self.level else self.coarser.at(level)

    def _factors(self) -> tuple[Any, Any, Any]:
        """Differences of the test function, weights, and differences of the trial function."""
        term, splines = self.term, Splines(self.basis.phi, self.level)
        if term.at is not None:
            test, trial = (splines.row_at(term.at, d) for d in (term.test, term.trial))
            return test, sparse.csr_array([[term.coefficient]]), trial
        steps = np.arange(2**self.level + 1)
        blocks = sparse.bsr_array((self.weights, steps[:-1], steps))
        return splines.differences(term.test), blocks, splines.differences(term.trial)

    def on_shifts(self) -> Any:
        term = self.term
        if term.at is None and self.weights is None:
            derivatives = (term.test, term.trial)
            return term.constant * assembly.shift_matrix(self.basis, self.level, derivatives)
        test, weights, trial = self._factors()
        return test.T.tocsr() @ (weights.tocsr() @ trial)

    def product(self) -> Map:
        """Multiplication by `on_shifts`, which takes differences before it weighs them."""
        if self.is_plain:
            plain, c = (
                assembly.shift_product(self.basis, self.level, self.term.test),
                self.term.constant,
            )
            return lambda x: np.asarray(c) * plain(x)
        if self.term.at is None and self.weights is None:
            matrix: Map = self.on_shifts().dot
            return matrix
        test, weights, trial = self._factors()
        return lambda x: np.asarray(test.T @ (weights @ (trial @ x)))

    def diagonal(self) -> Array:
        """That of its multilevel matrix."""
        if self.is_plain:
            norms = assembly.squared_norms(self.basis, self.level, self.term.test)
            return np.asarray((self.term.constant or 0) * norms)
        parts = []
        for rows, j in assembly.level_rows(self.basis, self.level):
            parts.append((rows @ single_scale([self], j)).multiply(rows).sum(axis=1))
        return np.asarray(np.concatenate(parts))

    def multilevel(self) -> Any:
        return assembly.by_levels(self.basis, self.level, lambda j: single_scale([self], j))


def single_scale(terms: Iterable[LevelTerm], level: int) -> Any:
    """The matrix of a sum of terms for the scaling functions of a level up to theirs."""
    first, *rest = (term.at(level) for term in terms)
    rows = to_sparse(first.basis.in_shifts(level))
    return (rows @ sum((term.on_shifts() for term in rest), first.on_shifts()) @ rows.T).tocsr()


def load_vector(loads: Iterable[Load], basis: Basis, level: int, *, real: bool) -> Array:
    """The sum of some loads on the scaling functions of a level."""
    splines = Splines(basis.phi, level)
    total = np.zeros(splines.size, complex)
    for load in loads:
        if load.at is None:
            total += splines.loads(load.coefficient.panels, load.test)
        else:
            shifts, values = splines.shifts_at(load.at, load.test)
            total[shifts] += load.coefficient * values
    return np.asarray(to_sparse(basis.in_shifts(level)) @ (total.real if real else total))
