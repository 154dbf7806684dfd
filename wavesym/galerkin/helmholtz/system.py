"""The Galerkin equations of -u'' - k^2 u = f with u(0) = 0 and u'(1) = i k u(1).

The form is the integral of u' v' - k^2 u v, minus i k u(1) v(1), with v conjugated. The paper's
modified boundary elements span just those splines that satisfy the radiation condition, so both
methods are solved in single-scale form, where the matrix is banded.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from wavesym.floats.arrays import Array, Map, to_array, to_sparse
from wavesym.floats.banded_solver import banded_solver
from wavesym.galerkin.gram import assembly
from wavesym.galerkin.gram.condition import unit_diagonal
from wavesym.galerkin.helmholtz.waves import Waves
from wavesym.galerkin.solvers.splines import Splines
from wavesym.galerkin.sources.closed_form import ClosedForm, Precise, mp, scaled
from wavesym.galerkin.sources.panels import Panel
from wavesym.galerkin.sources.source import Source
from wavesym.galerkin.sources.true_solution import Constraint, true_solution
from wavesym.interval import Basis
from wavesym.signal.basis_transform import FastTransform

DEPENDENT = 1e-14
"""A combination of waves whose form, modulo the splines, is below this is left out."""


def helmholtz_solution(k: Precise, f: ClosedForm, data: Sequence[Precise] = (0, 0)) -> ClosedForm:
    """The true solution, where `data` are u(0) and u'(1) - i k u(1)."""
    constraints = [Constraint(0, {0: 1}, data[0]), Constraint(1, {1: 1, 0: -mp.j * k}, data[1])]
    return true_solution([mp.j * k, -mp.j * k], f.mapped(lambda g: scaled(g, -1)), constraints)


@dataclass(frozen=True, repr=False)
class HelmholtzSystem:
    """The basis has a Dirichlet left end. Its right end is Dirichlet if `modified`, else free.

    It solves for the source alone: the `data` at the ends are added as waves in closed form.
    """

    basis: Basis
    level: int
    precise_k: Precise
    modified: bool
    waves: Waves | None
    data: tuple[Precise, Precise] = (0, 0)

    @property
    def k(self) -> complex:
        return complex(self.precise_k) if mp.im(self.precise_k) else float(self.precise_k)

    @property
    def title(self) -> str:
        return f"-u'' - k^2 u = f, k = {self.k:g},"

    @cached_property
    def splines(self) -> Splines:
        return Splines(self.basis.phi, self.level)

    @cached_property
    def _at_one(self) -> Any:
        """The row of the shifts' values at 1."""
        return self.splines.row_at(Fraction(1))

    @cached_property
    def _defect(self) -> Array:
        """The vector of u'(1) - i k u(1)."""
        slopes = self.splines.row_at(Fraction(1), 1)
        return np.asarray(slopes.toarray()[0] - 1j * self.k * self._at_one.toarray()[0])

    @cached_property
    def _rows(self) -> Any:
        """The single-scale trial functions over the shifts."""
        rows = to_sparse(self.basis.in_shifts(self.level))
        if not self.modified:
            return rows
        factors = rows @ self._defect / (self._at_one @ self._defect)
        return rows - sparse.csr_array(factors[:, None]) @ self._at_one

    def _form(self) -> Any:
        """The form on the shifts."""
        stiffness, mass = (assembly.shift_matrix(self.basis, self.level, (d, d)) for d in (1, 0))
        return stiffness - self.k**2 * mass - 1j * self.k * (self._at_one.T.tocsr() @ self._at_one)

    def _solver(self) -> Map:
        """From loads on the shifts to the Galerkin spline, over the single-scale functions.

        On a fine mesh the mass term drowns in the rounding of the stiffness term. Refinement with
        the two kept apart brings it back.
        """
        rows, tests = self._rows, self._rows.conj(copy=False)
        direct = banded_solver(tests @ self._form() @ rows.T)
        loss = 1e-16 * self.splines.cells**2 / max(1.0, abs(self.k))
        if loss < 1e-13:
            return lambda loads: direct(tests @ loads)
        stiffness, mass = (assembly.shift_product(self.basis, self.level, d) for d in (1, 0))
        at, end = self.splines.shifts_at(Fraction(1))

        def refined(loads: Array) -> Array:
            x = direct(tests @ loads)
            for _ in range(math.floor(math.log(1e-14) / math.log(loss))):
                u = rows.T @ x
                residual = loads + self.k**2 * mass(u) - stiffness(u)
                residual[at] += 1j * self.k * (end @ u[at]) * end
                x += direct(tests @ residual)
            return x

        return refined

    def solve(self, source: Source) -> tuple[Array, tuple[Panel, ...]]:
        """The spline over the single-scale functions, and the waves, by their Schur complement."""
        solver, loads = self._solver(), self.splines.loads(source.panels)
        if (waves := self.waves) is None:
            return solver(loads), ()
        # Where the splines lack a kink of the partition, only the paper's own waves give its space.
        complete = all(x in waves.hats or self.splines.has_kink(x) for x in waves.points)
        rows = waves.balanced(waves.stable_rows() if complete else waves.papers_rows())
        traces, trial, test = (
            waves.traces(self.splines),
            rows @ waves.form,
            waves.tests(rows) @ waves.form,
        )

        def coupled(loads: Array) -> Array:
            return np.asarray(test @ (traces @ self.shifts(solver(loads))))

        columns = traces.T
        schur = waves.gram(rows) - np.array([coupled(columns @ row) for row in trial]).T
        left, sizes, right = np.linalg.svd(schur)
        parts = left.conj().T @ (waves.tests(rows) @ waves.loads(source.panels) - coupled(loads))
        kept = sizes > DEPENDENT
        weights = right[kept].conj().T @ (parts[kept] / sizes[kept])
        return solver(loads - columns @ (weights @ trial)), waves.panels(weights @ rows)

    def shifts(self, single_scale: Array) -> Array:
        return np.asarray(self._rows.T @ single_scale)

    def coefficients(self, single_scale: Array) -> Array:
        if not self.modified:
            return FastTransform(self.basis, self.level).forward(single_scale)
        own = to_sparse(self.basis.in_shifts(self.level))
        system = (own @ self._multilevel_rows().T).tocsc()
        return np.asarray(spsolve(system, own @ self.shifts(single_scale)))

    def true_solution(self, f: ClosedForm) -> ClosedForm:
        return helmholtz_solution(self.precise_k, f, self.data)

    def _multilevel_rows(self) -> Any:
        """The wavelet basis over the shifts, with the paper's modification if that is asked for.

        A function g on [l, 1] that breaks the radiation condition loses a multiple of (x - l)_+,
        or for a smoother spline of the power of it that is a spline of the basis.
        """
        rows = assembly.multilevel_rows(self.basis, self.level)
        rows = (rows @ to_sparse(self.basis.in_shifts(self.level))).tocsr()
        if not self.modified:
            return rows
        defects, corrections = rows @ self._defect, []
        for i in (broken := np.flatnonzero(defects)):
            ramp = self._ramp(int(rows[[i]].nonzero()[1].min()))
            corrections.append(ramp * (defects[i] / (ramp @ self._defect)))
        where = sparse.eye_array(rows.shape[0], format="csc")[:, broken]
        return (rows - where @ sparse.csr_array(np.array(corrections))).tocsr()

    def _ramp(self, column: int) -> Array:
        """The truncated power that begins where the shift of a column does, over the shifts."""
        phi, first = self.basis.phi, self.basis.left.primal.first_shift
        r, p = phi.multiplicity, self.splines.degree
        start = max(0, first + column // r + phi.support[0])
        shifts = np.arange(self.splines.size // r, dtype=float)[:, None] + first - start
        at_zero = to_array(phi.polynomials([0]))
        ramp = sum(math.comb(p, j) * shifts ** (p - j) * at_zero[j] for j in range(p + 1))
        return np.where((shifts + phi.support[0] >= 0) | (start == 0), ramp, 0).ravel()

    def matrix(self) -> Any:
        rows = self._multilevel_rows()
        A1 = assembly.pruned_product(rows.conj(), self._form(), rows)
        if (waves := self.waves) is None:
            return unit_diagonal(A1)
        own, traces = waves.papers_rows(), waves.traces(self.splines)
        A2, A3 = (
            sparse.csr_array(w @ waves.form) @ traces @ g.T
            for w, g in ((own, rows.conj()), (waves.tests(own), rows))
        )
        return unit_diagonal(sparse.block_array([[A1, A2.T], [A3, waves.gram(own)]]))
