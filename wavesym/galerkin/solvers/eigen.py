"""The lowest eigenvalues of -(a u')' + c u = lambda w u, by Lanczos' iteration on an inverse."""

from __future__ import annotations

import time
from typing import Any

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from wavesym import limits, progress
from wavesym.errors import InputError, MathError
from wavesym.floats.arrays import Array, Map
from wavesym.floats.banded_solver import banded_solver
from wavesym.floats.spectrum import is_positive_definite
from wavesym.galerkin.gram.assembly import checked_level
from wavesym.galerkin.problems.eigenpairs import Eigenpairs
from wavesym.galerkin.problems.elliptic import Elliptic
from wavesym.galerkin.problems.problem import Term, is_real, sample_points
from wavesym.galerkin.solvers.solution import Solution
from wavesym.galerkin.solvers.solve import basis_for
from wavesym.galerkin.solvers.splines import Splines
from wavesym.galerkin.solvers.stability import product
from wavesym.galerkin.solvers.system import GalerkinSystem
from wavesym.galerkin.solvers.terms import LevelTerm, single_scale
from wavesym.galerkin.solvers.uniform import warn_of_jumps, warn_of_modes
from wavesym.galerkin.sources.coefficient import Coefficient
from wavesym.galerkin.sources.source import as_source
from wavesym.verify.gate import BasisLike

COUNT = 500

NUMBERS = 2**25
"""The size of the basis times the number of Lanczos vectors, which is 2 count + 1 or 20."""

_METHOD = "Lanczos' iteration on a shifted inverse"


def eigen_uniform(
    equation: Elliptic, weight: Coefficient, count: int, level: int, *, basis: BasisLike | None
) -> Eigenpairs:
    """`solve_eigen` in one dimension."""
    level, count = checked_level(level), limits.whole(count, "the count", 1, COUNT)
    problem, mass = equation.weak_form(), Term(as_source(weight, pinned=equation.pinned))
    if not all(map(is_real, (*problem.terms, mass))):
        raise InputError("the coefficients must be real, since complex eigenvalues have no lowest")
    x = sample_points([*equation.profiles[:3], mass.coefficient])
    a, c, w = (g(x) for g in (equation.profiles.a, equation.profiles.c, mass.coefficient))
    for name, values in (("diffusion", a), ("weight", w)):
        if not (values > 0).all():
            raise MathError(
                f"the {name} must be positive, and is not at x = {x[values.argmin()]:.6g}"
            )
    basis, level = basis_for(problem, basis, level)
    if count > (size := basis.size(level)):
        raise InputError(f"level {level} has only {size} functions, and so no {count} eigenvalues")
    limits.at_most(
        size * max(20, 2 * count + 1), NUMBERS, "the number of entries in the iteration's vectors"
    )
    warn_of_jumps(equation.profiles, Splines(basis.phi, level))

    start = time.perf_counter()
    system = GalerkinSystem(basis, level, problem, "the eigenvalue problem")
    weighing = [LevelTerm.of(mass, basis, level)]
    A, M = product(system.terms), product(weighing)
    if size <= max(20, 3 * count):
        method, vectors = "a dense eigensolver", np.eye(size)
    else:
        stiffness, masses = (single_scale(terms, level) for terms in (system.terms, weighing))
        # The shift starts near the spectrum also where c or 1/w is singular.
        guess, gap = np.quantile(c / w, 0.05), np.quantile(a / w, 0.05)
        method, vectors = _METHOD, _lanczos(stiffness, masses, A, count, guess, gap)
    # These products lose half the digits that the matrices do.
    forms = (vectors.T @ np.column_stack([f(v) for v in vectors.T]) for f in (A, M))
    values, mixing = linalg.eigh(*forms, subset_by_index=(0, count - 1))
    slope, height = (product([LevelTerm.of(Term(1, d, d), basis, level)]) for d in (1, 0))
    vectors = (vectors @ mixing).T
    warn_of_modes(max((v @ slope(v)) / (v @ height(v)) for v in vectors[-8:]), size)
    seconds, zero = time.perf_counter() - start, as_source(0)
    shared: Any = {"source": zero, "method": method, "seconds": seconds, "is_real": True}
    functions = tuple(
        Solution(**shared, _system=system, _single_scale=_rising(system, v), _added=())
        for v in vectors
    )
    return Eigenpairs(values, functions, size, method, seconds)


def _lanczos(A: Any, M: Any, accurate: Map, count: int, shift: float, gap: float) -> Array:
    """The eigenvectors next above a shift, which is lowered until none is below it."""
    while not is_positive_definite(A - (shift := shift - gap) * M):
        if (gap := 2 * gap) > 1e100:
            raise MathError("the eigenvalues have no lower bound")
    shift -= gap / 2
    direct, size = banded_solver(A - shift * M), A.shape[0]

    def inverse(loads: Array) -> Array:
        """On a fine mesh the factors are right to a few digits only, which refinement mends."""
        x = direct(loads)
        for _ in range(8):
            x += (change := direct(loads - accurate(x) + shift * (M @ x)))
            if abs(change).max() < 1e-5 * abs(x).max():
                break
        return x

    def lowest(k: int, known: Array) -> tuple[Array, Array]:
        """The eigenpairs that are lowest among those orthogonal to the known vectors."""
        operator = LinearOperator(
            A.shape, lambda y: (x := inverse(y)) - known @ (known.T @ (M @ x)), dtype=float
        )
        first = np.random.default_rng(known.shape[1]).standard_normal(size)
        try:
            found: Any = eigsh(A, k, M, shift, v0=first, tol=1e-11, maxiter=300, OPinv=operator)
        except ArpackNoConvergence:
            raise MathError(
                "the iteration did not converge: the eigenvalues lie too close together"
            ) from None
        return found[0] - shift, found[1]

    with progress.step(_METHOD):
        values, vectors = lowest(count, np.zeros((size, 0)))
        # From one start, Lanczos' iteration misses copies of a nearly multiple eigenvalue.
        while (more := lowest(1, vectors))[0][0] < np.sort(values)[count - 1] * (1 - 1e-9):
            values, vectors = np.r_[values, more[0]], np.c_[vectors, more[1]]
    return vectors


def _rising(system: GalerkinSystem, vector: Array) -> Array:
    """With the sign that makes its first lobe positive."""
    splines = Splines(system.basis.phi, system.level)
    values = splines.values(system.shifts(vector), np.linspace(0, 1, 4099))
    return vector if values[np.argmax(abs(values) > abs(values).max() / 100)] > 0 else -vector
