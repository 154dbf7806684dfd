"""The Galerkin equations of a problem, and their solution in the wavelet basis."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from wavesym.errors import MathError, WavesymWarning
from wavesym.floats.arrays import Array, Map, to_sparse
from wavesym.floats.banded_solver import banded_solver
from wavesym.floats.spectrum import is_positive_definite
from wavesym.galerkin.gram import assembly
from wavesym.galerkin.gram.condition import unit_diagonal
from wavesym.galerkin.problems.problem import Problem, is_real
from wavesym.galerkin.problems.scales import frequency, is_plainly_positive, is_symmetric
from wavesym.galerkin.solvers.iterations import Iterate, conjugate_gradients, restarted_gmres
from wavesym.galerkin.solvers.splines import Splines
from wavesym.galerkin.solvers.terms import LevelTerm, load_vector, single_scale
from wavesym.galerkin.sources.closed_form import ClosedForm
from wavesym.interval import Basis
from wavesym.signal.basis_transform import FastTransform

ITERATIONS = 5000

PATIENCE = 150
"""After so many steps, a second-order problem with a variable coefficient is given to an LU."""

NOTED, FAILED = 1e-8, 1e-4
"""The relative residuals from which a note is given, and from which the result is refused."""


class Outcome(NamedTuple):
    single_scale: Array
    method: str
    iterations: int


@dataclass(frozen=True, repr=False)
class GalerkinSystem:
    """A problem without essential data, on a basis that has its essential conditions.

    `true` gives the true solution for a source in closed form, where one is known.
    """

    basis: Basis
    level: int
    problem: Problem
    title: str
    true: Callable[[ClosedForm], ClosedForm | None] | None = None

    @cached_property
    def terms(self) -> list[LevelTerm]:
        nonzero = (term for term in self.problem.terms if term.constant != 0)
        return [LevelTerm.of(term, self.basis, self.level) for term in nonzero]

    @cached_property
    def _leading(self) -> list[LevelTerm]:
        return [t for t in self.terms if t.term.trial == t.term.test == self.problem.order]

    @property
    def _is_orthogonal(self) -> bool:
        return self.basis.bank.orthogonal_derivative == self.problem.order

    def _flaw(self) -> str | None:
        """Why conjugate gradients do not apply. A coarse mesh shows if it is safely definite."""
        if not all(map(is_real, self.problem.terms)):
            return "complex"
        if not is_symmetric(self.problem):
            return "not symmetric"
        if is_plainly_positive(self.problem):
            return None
        fine = math.ceil(math.log2(min(max(16, frequency(self.problem)), 2**self.level)))
        level = max(self.basis.coarsest, fine)
        matrix = 1.1 * single_scale(self.terms, level)
        if self._leading and is_positive_definite(matrix - single_scale(self._leading, level) / 10):
            return None
        return "indefinite"

    def _coarse_level(self, definite: bool) -> int:
        """The level below which the preconditioner solves exactly.

        Derivative-orthogonal wavelets are no stable basis of L2, and serve from the level on at
        which the stiffness prevails. For an indefinite problem the level must resolve the waves,
        and with other wavelets as much is solved as rounding allows.
        """
        m, k = self.problem.order, max(1.0, frequency(self.problem))
        if k == math.inf:
            return self.level
        prevails = math.ceil(math.log2(k))
        if definite:
            wanted = prevails if self._is_orthogonal else 0
        else:
            wanted = Splines(self.basis.phi, self.level).resolving_level(k, m) + 2
            if not self._is_orthogonal and k > 1:
                wanted = max(wanted, prevails + 18 // m)
        return min(self.level, max(self.basis.coarsest, wanted))

    def _diagonal(self) -> Array:
        """The moduli of the terms in like derivatives, turned as the leading ones are."""
        like = {t: t.diagonal() for t in self.terms if t.term.trial == t.term.test}
        leading = sum(like[t] for t in self._leading)
        turn = (
            np.exp(1j * np.angle(leading)) if np.iscomplexobj(leading) else np.copysign(1, leading)
        )
        return np.asarray(turn * sum(map(abs, like.values())))

    def _preconditioner(self, coarse_level: int) -> Map:
        """The inverse of the block below a level, and of the diagonal for the finer wavelets."""
        transform, size = FastTransform(self.basis, coarse_level), self.basis.size(coarse_level)
        coarse = banded_solver(single_scale(self.terms, coarse_level))
        diagonal = self._diagonal()[size:] if coarse_level < self.level else np.zeros(0)

        def apply(r: Array) -> Array:
            below = transform.forward(coarse(transform.adjoint(r[:size])))
            return np.concatenate([below, r[size:] / diagonal])

        return apply

    def _operator(self) -> Map:
        weights: dict[int, Any] = {}
        for term in (t.term for t in self.terms if t.is_plain):
            weights[term.test] = weights.get(term.test, 0) + term.constant
        others = [t.product() for t in self.terms if not t.is_plain]
        apply: Map = assembly.weighted_operator(self.basis, self.level, weights, others).matvec
        return apply

    def _direct_method(self) -> str | None:
        """Its name, if the wavelets are orthogonal in the form. Finer levels repeat roomy ones."""
        basis = self.basis
        level = min(self.level, max(basis.coarsest, basis.roomy_level) + 2)
        is_stiffness = self.terms == self._leading and all(t.is_plain for t in self.terms)
        if not (is_stiffness and self._is_orthogonal) or basis.size(level) > assembly.MATRIX_SIZE:
            return None
        matrix = assembly.multilevel_matrix(basis, level, (self.problem.order,) * 2).tocoo()
        if not (coupled := matrix.row[matrix.row != matrix.col]).size:
            return "orthogonality: the matrix is the identity"
        if coupled.max() < basis.size(basis.coarsest):
            return "orthogonality: only the coarsest functions are solved for"
        return None

    def solve(self) -> Outcome:
        """The Galerkin solution, over the single-scale functions."""
        problem, flaw = self.problem, self._flaw()
        transform = FastTransform(self.basis, self.level)
        loads = load_vector(problem.loads, self.basis, self.level, real=problem.is_real)
        loads, coarse_level = transform.inverse_adjoint(loads), self._coarse_level(not flaw)
        precondition = self._preconditioner(coarse_level)
        if method := self._direct_method():
            return Outcome(transform.inverse(precondition(loads)), method, 0)
        method = "preconditioned conjugate gradients"
        method = f"GMRES on a banded LU, as the problem is {flaw}" if flaw else method
        iterate = restarted_gmres if flaw else conjugate_gradients
        apply, scale = self._operator(), float(abs(loads).max()) or 1.0
        has_spare = problem.order == 1 and any(not t.is_plain for t in self.terms)
        found = iterate(apply, precondition, loads / scale, PATIENCE if has_spare else ITERATIONS)
        if has_spare and coarse_level < self.level and not found.residual < NOTED / 1000:
            again = iterate(apply, self._preconditioner(self.level), loads / scale, PATIENCE)
            found = again._replace(steps=found.steps + again.steps)
            method += ", then on the LU of the finest level"
        _require_converged(found)
        return Outcome(transform.inverse(found.x * scale), method, found.steps)

    def shifts(self, single_scale: Array) -> Array:
        return np.asarray(to_sparse(self.basis.in_shifts(self.level)).T @ single_scale)

    def coefficients(self, single_scale: Array) -> Array:
        return FastTransform(self.basis, self.level).forward(single_scale)

    def true_solution(self, f: ClosedForm) -> ClosedForm | None:
        return self.true(f) if self.true else None

    def matrix(self) -> Any:
        return unit_diagonal(sum(term.multilevel() for term in self.terms))


def _require_converged(found: Iterate) -> None:
    stopped = f"stopped after {found.steps} steps at a relative residual of {found.residual:.1g}"
    if not found.residual < FAILED:
        raise MathError(
            f"the iteration did not converge: it {stopped}; the problem may be nearly singular, "
            "or the level too fine for double precision"
        )
    if found.residual > NOTED:
        warnings.warn(f"the iteration {stopped}", WavesymWarning, stacklevel=5)
