"""The Galerkin equations of the model problem, and their solution in the wavelet basis."""

from __future__ import annotations

import math
import warnings
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg, gmres

from wavesym.errors import WavesymWarning
from wavesym.floats.arrays import Array, Map, to_sparse
from wavesym.floats.banded_solver import banded_solver
from wavesym.floats.spectrum import is_positive_definite
from wavesym.galerkin.gram import assembly
from wavesym.galerkin.gram.condition import unit_diagonal
from wavesym.galerkin.polyharmonic.problem import ModelProblem
from wavesym.galerkin.solvers.splines import Splines
from wavesym.galerkin.sources.closed_form import ClosedForm
from wavesym.interval import Basis
from wavesym.signal.basis_transform import FastTransform

TOLERANCE = 1e-12
"""The iteration ends when the preconditioned residual has fallen by this factor."""

ITERATIONS = 5000
ROUNDS = 40


class Outcome(NamedTuple):
    single_scale: Array
    method: str
    iterations: int | None


@dataclass(frozen=True, repr=False)
class ModelSystem:
    """The form (u^(m), v^(m)) + beta (u, v) on a basis with the essential conditions."""

    basis: Basis
    level: int
    problem: ModelProblem

    @property
    def title(self) -> str:
        alpha = float(self.problem.alpha)
        term = f" {'-' if alpha < 0 else '+'} {abs(alpha):g} u" if alpha else ""
        return f"u^({2 * self.problem.m}){term} = f"

    @property
    def _is_orthogonal(self) -> bool:
        return self.basis.bank.orthogonal_derivative == self.problem.m

    def _single_scale(self, level: int, beta: float) -> Any:
        stiffness = assembly.single_scale_matrix(self.basis, level, (self.problem.m,) * 2)
        return stiffness + beta * assembly.single_scale_matrix(self.basis, level)

    def _is_definite(self) -> bool:
        """Whether -beta is safely below the least eigenvalue, as a coarse mesh shows it."""
        if self.problem.beta >= 0:
            return True
        level = min(self.level, max(self.basis.coarsest, 4))
        return is_positive_definite(self._single_scale(level, 1.1 * self.problem.beta))

    def _coarse_level(self, definite: bool) -> int:
        """The level below which the preconditioner solves exactly.

        Derivative-orthogonal wavelets are no stable basis of L2, and serve from the level on at
        which the stiffness prevails. For an indefinite problem the level must resolve the waves,
        and with other wavelets as much is solved as rounding allows.
        """
        m, frequency = self.problem.m, max(1.0, float(self.problem.frequency))
        prevails = math.ceil(math.log2(frequency))
        if definite:
            wanted = prevails if self._is_orthogonal else 0
        else:
            wanted = Splines(self.basis.phi, self.level).resolving_level(frequency, m) + 2
            if not self._is_orthogonal and frequency > 1:
                wanted = max(wanted, prevails + 18 // m)
        return min(self.level, max(self.basis.coarsest, wanted))

    def _preconditioner(self, coarse_level: int) -> Map:
        """The inverse of the block below a level, and of the diagonal for the finer wavelets."""
        basis, m, beta = self.basis, self.problem.m, self.problem.beta
        transform, size = FastTransform(basis, coarse_level), basis.size(coarse_level)
        coarse, diagonal = banded_solver(self._single_scale(coarse_level, beta)), np.zeros(0)
        if coarse_level < self.level:
            diagonal = assembly.squared_norms(basis, self.level, m)[size:]
            diagonal += abs(beta) * assembly.squared_norms(basis, self.level)[size:]

        def apply(r: Array) -> Array:
            below = transform.forward(coarse(transform.adjoint(r[:size])))
            return np.concatenate([below, r[size:] / diagonal])

        return apply

    def _direct_method(self) -> str | None:
        """Its name, if the wavelets are orthogonal in the form. Finer levels repeat roomy ones."""
        basis = self.basis
        level = min(self.level, max(basis.coarsest, basis.roomy_level) + 2)
        if self.problem.beta or not self._is_orthogonal or basis.size(level) > assembly.MATRIX_SIZE:
            return None
        matrix = assembly.multilevel_matrix(basis, level, (self.problem.m,) * 2).tocoo()
        if not (coupled := matrix.row[matrix.row != matrix.col]).size:
            return "orthogonality: the matrix is the identity"
        if coupled.max() < basis.size(basis.coarsest):
            return "orthogonality: only the coarsest functions are solved for"
        return None

    def solve(self, loads: Array) -> Outcome:
        """The Galerkin solution for loads on the shifts, over the single-scale functions."""
        basis, definite = self.basis, self._is_definite()
        transform = FastTransform(basis, self.level)
        precondition = self._preconditioner(self._coarse_level(definite))
        loads = transform.inverse_adjoint(to_sparse(basis.in_shifts(self.level)) @ loads)
        if method := self._direct_method():
            return Outcome(transform.inverse(precondition(loads)), method, 0)
        weights = {self.problem.m: 1.0, 0: self.problem.beta}
        operator = assembly.weighted_operator(basis, self.level, weights)
        scale = float(abs(loads).max()) or 1.0
        if definite:
            x, steps = _conjugate_gradients(operator.matvec, precondition, loads / scale)
            return Outcome(
                transform.inverse(x * scale), "preconditioned conjugate gradients", steps
            )
        x = _gmres(operator.matvec, precondition, loads / scale)
        method = "GMRES on a banded LU, as the problem is indefinite"
        return Outcome(transform.inverse(x * scale), method, None)

    def shifts(self, single_scale: Array) -> Array:
        return np.asarray(to_sparse(self.basis.in_shifts(self.level)).T @ single_scale)

    def coefficients(self, single_scale: Array) -> Array:
        return FastTransform(self.basis, self.level).forward(single_scale)

    def true_solution(self, f: ClosedForm) -> ClosedForm:
        return self.problem.true_solution(f)

    def matrix(self) -> Any:
        matrix = assembly.multilevel_matrix(self.basis, self.level, (self.problem.m,) * 2)
        if beta := self.problem.beta:
            matrix = matrix + beta * assembly.multilevel_matrix(self.basis, self.level)
        return unit_diagonal(matrix)


def _conjugate_gradients(apply: Map, precondition: Map, loads: Array) -> tuple[Array, int]:
    """scipy's, stopped by the residual through the preconditioner, which is an energy norm."""
    x, sizes = np.zeros_like(loads), []

    def measured(residual: Array) -> Array:
        sizes.append(np.vdot(residual, smoothed := precondition(residual)).real)
        if sizes[-1] <= TOLERANCE**2 * sizes[0]:
            raise StopIteration
        return smoothed

    A, M = (LinearOperator((len(x),) * 2, f, dtype=x.dtype) for f in (apply, measured))
    with suppress(StopIteration):
        if cg(A, loads, rtol=0, maxiter=ITERATIONS, M=M, callback=lambda y: np.copyto(x, y))[1]:
            _warn_of(math.sqrt(abs(sizes[-1] / sizes[0])))
    return x, max(0, len(sizes) - 1)


def _gmres(apply: Map, precondition: Map, loads: Array) -> Array:
    """The preconditioner is right to a few digits only, so each round asks no more than that."""
    shape, x = (len(loads),) * 2, precondition(loads)
    operator = LinearOperator(shape, lambda v: precondition(apply(v)), dtype=loads.dtype)
    before = np.inf
    for _ in range(ROUNDS):
        defect = precondition(loads - apply(x))
        size = float(np.linalg.norm(defect) / (np.linalg.norm(x) or 1.0))
        if size < TOLERANCE / 100 or size > 0.9 * before:
            break
        x, before = x + gmres(operator, defect, rtol=1e-4, restart=16, maxiter=1)[0], size
    if size > 1e-8:
        _warn_of(size)
    return x


def _warn_of(residual: float) -> None:
    message = f"the iteration stopped at a relative residual of {residual:.1g}"
    warnings.warn(message, WavesymWarning, stacklevel=5)
