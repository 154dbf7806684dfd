"""From a problem to its matrices, and to its solution on a uniform mesh."""

from __future__ import annotations

import time
from typing import Any

from wavesym import progress
from wavesym.errors import InputError
from wavesym.floats.arrays import Array
from wavesym.galerkin.gram.assembly import checked_level, checked_size, limited_size
from wavesym.galerkin.problems.problem import Problem
from wavesym.galerkin.solvers.defaults import fitted
from wavesym.galerkin.solvers.solution import Estimate, Solution
from wavesym.galerkin.solvers.stability import require_solvable
from wavesym.galerkin.solvers.system import GalerkinSystem
from wavesym.galerkin.solvers.terms import load_vector, single_scale
from wavesym.galerkin.sources.panels import Panel
from wavesym.galerkin.sources.source import Source
from wavesym.interval import Basis
from wavesym.signal.basis_transform import FastTransform
from wavesym.verify.gate import BasisLike


def assemble(
    problem: Problem, level: int, *, basis: BasisLike | None = None, multilevel: bool = True
) -> tuple[Any, Array]:
    """The Galerkin matrix and the load vector of a problem, for a solver of your own.

    Row i belongs to the test function i. Where the essential conditions have data, the equations
    are those of u minus the polynomial of least degree that has these data.

    Parameters
    ----------
    problem : Problem
        The weak form, with its essential conditions.
    level : int
        The mesh width is 2^-level.
    basis : Basis, str or path, optional
        As for `solve_problem`.
    multilevel : bool
        For the wavelet basis `basis.functions(level)`, with O(n log n) entries. If False, for the
        scaling functions of that level, whose matrix is banded.

    Returns
    -------
    matrix : scipy.sparse.csr_array
    loads : ndarray

    Raises
    ------
    LimitError
        If a multilevel matrix would have more than 65,600 rows.

    Examples
    --------
    >>> from wavesym.galerkin import Load, Term
    >>> problem = Problem([Term("1 + x", 1, 1)], [Load(1)], "dirichlet", "dirichlet")
    >>> matrix, loads = assemble(problem, 2, basis="hmw2019", multilevel=False)
    >>> sorted(matrix.diagonal().round(9).tolist()), loads.round(9).tolist()
    ([10.0, 12.0, 14.0], [0.25, 0.25, 0.25])
    """
    basis, level = basis_for(problem, basis, level)
    if multilevel:
        limited_size(basis, level)
    system = GalerkinSystem(basis, level, problem.homogeneous(), "")
    loads = load_vector(system.problem.loads, basis, level, real=problem.is_real)
    if not multilevel:
        return single_scale(system.terms, level), loads
    matrix: Any = sum(term.multilevel() for term in system.terms)
    return matrix.tocsr(), FastTransform(basis, level).inverse_adjoint(loads)


def solve_problem(problem: Problem, level: int, *, basis: BasisLike | None = None) -> Solution:
    """The Galerkin solution of a problem in weak form, on a uniform mesh.

    Parameters
    ----------
    problem : Problem
        The weak form, with its essential conditions.
    level : int
        The mesh width is 2^-level, with a level of at most 20.
    basis : Basis, str or path, optional
        A basis of splines on [0, 1], a preset's name or a table. One with other ends than the
        essential conditions is derived again from its bank. The default is continuous piecewise
        cubics for first derivatives, and Hermite splines of degree 2m - 1 for m-th ones.

    Returns
    -------
    Solution

    Raises
    ------
    MathError
        If the problem is singular, the basis is too rough, or the iteration does not converge.

    Examples
    --------
    A cantilever with a load at its tip, which sinks by 1/3:

    >>> from wavesym.galerkin import Load, Term
    >>> beam = Problem([Term(1, 2, 2)], [Load(1, at=1)], left="clamped")
    >>> round(solve_problem(beam, 3)(1), 9)
    0.333333333
    """
    basis, level = basis_for(problem, basis, level)
    start = time.perf_counter()
    require_solvable(problem)
    system = GalerkinSystem(basis, level, problem.homogeneous(), "a weak form")
    return solved(system, problem.source, problem.lifting, start)


def basis_for(problem: Problem, given: BasisLike | None, level: int) -> tuple[Basis, int]:
    """A basis with the problem's essential conditions, and a level that it has."""
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not {problem!r:.60}")
    level = checked_level(level)
    checked_size(basis := fitting_basis(problem, given), level)
    return basis, level


def fitting_basis(problem: Problem, given: BasisLike | None) -> Basis:
    return fitted(given, problem.order, tuple(problem.left), tuple(problem.right))


def solved(
    system: GalerkinSystem,
    source: Source,
    lifting: tuple[Panel, ...],
    start: float,
    estimate: Estimate | None = None,
) -> Solution:
    """The system's solution plus a lifting of the data, timed from `start`."""
    with progress.step(f"solving at level {system.level}"):
        outcome = system.solve()
    return Solution(
        source=source,
        method=outcome.method,
        iterations=outcome.iterations,
        seconds=time.perf_counter() - start,
        is_real=system.problem.is_real and all(panel.is_real for panel in lifting),
        _system=system,
        _single_scale=outcome.single_scale,
        _added=lifting,
        _estimate=estimate,
    )
