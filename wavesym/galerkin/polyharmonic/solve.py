"""Solvers for u^(2m) + alpha u = f, and for its case u'''' = f (Section 4.2)."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from wavesym import limits
from wavesym.errors import InputError, LimitError, WavesymWarning
from wavesym.galerkin.gram.assembly import checked_level, checked_size
from wavesym.galerkin.polyharmonic.problem import ModelProblem, end_constraints
from wavesym.galerkin.problems.problem import ORDER
from wavesym.galerkin.solvers.defaults import model_basis
from wavesym.galerkin.solvers.solution import Solution
from wavesym.galerkin.solvers.solve import solved
from wavesym.galerkin.solvers.splines import Splines, spline_basis
from wavesym.galerkin.solvers.system import GalerkinSystem
from wavesym.galerkin.sources.formula import real_constant
from wavesym.galerkin.sources.source import as_source
from wavesym.interval import Basis
from wavesym.interval.conditions import Condition, condition_name
from wavesym.verify.gate import BasisLike

Values = str | complex | Iterable[Any] | None


def solve_model(
    order: int,
    alpha: Any,
    source: Any,
    level: int,
    *,
    left: Condition | None = None,
    right: Condition | None = None,
    left_values: Values = None,
    right_values: Values = None,
    basis: BasisLike | None = None,
) -> Solution:
    """The Galerkin solution of u^(2m) + alpha u = f, where m is the `order`.

    Section 4.2 of the paper. It is the problem with the terms u^(m) v^(m) and (-1)^m alpha u v.

    Parameters
    ----------
    order : int
        m, from 1 to 4.
    alpha : number or str
        Real. A text such as "pi^2/2" is read to 96 digits.
    source : str, number, sympy expression or callable
        f.
    level : int
        The mesh width is 2^-level, with a level of at most 20.
    left, right : str or iterable of int, optional
        The derivatives that are given at 0 and at 1, which natural conditions fill up to m. By
        default they are the basis's, or else the derivatives below m.
    left_values, right_values : str, number or iterable, optional
        The m values by ascending derivative, by default zeros.
    basis : Basis, str or path, optional
        A basis of splines in H^m with the essential conditions, a preset's name or a table. By
        default Hermite splines whose m-th derivatives are orthogonal across levels.

    Returns
    -------
    Solution

    Raises
    ------
    InputError
        If the conditions do not fit the order or the basis.
    MathError
        If the problem is singular or at resonance, or the iteration does not converge.

    Examples
    --------
    >>> cantilever = solve_model(2, 0, "1", 3, right="free")
    >>> round(cantilever(1), 12)
    0.125
    """
    level = checked_level(level)
    order = limits.whole(order, "the order m", 1, ORDER)
    alpha = real_constant(alpha, "alpha")
    if alpha and not 1e-30 <= abs(float(alpha)) <= 1e12 ** (2 * order):
        raise LimitError(f"|alpha| is past the limits of 1e-30 and 1e{24 * order}")
    own: list[Condition] = [range(order)] * 2
    if basis is not None:
        basis = spline_basis(basis, order)
        own = [end.vanishing_derivatives for end in basis.ends.values()]
    constraints = end_constraints(order, 0, own[0] if left is None else left, left_values)
    constraints += end_constraints(order, 1, own[1] if right is None else right, right_values)
    problem = ModelProblem(order, alpha, constraints)
    basis = basis or model_basis(order, float(alpha), problem.essential(0), problem.essential(1))
    _require_ends(basis, problem)
    checked_size(basis, level)

    start, f, splines = time.perf_counter(), as_source(source), Splines(basis.phi, level)
    problem.require_solvable()
    _warn_if_unresolved(problem, splines)
    weak, lifting = problem.weak_form(f)
    system = GalerkinSystem(basis, level, weak, problem.title, problem.true_solution)
    u = solved(system, f, lifting, start)
    return replace(u, iterations=None) if u.method.startswith("GMRES") else u


def solve_biharmonic(
    source: Any,
    level: int,
    *,
    left: Condition | None = None,
    right: Condition | None = None,
    left_values: Values = None,
    right_values: Values = None,
    basis: BasisLike | None = None,
) -> Solution:
    """The Galerkin solution of u'''' = f, by default with clamped ends.

    In the default basis, the paper's Example 1, the matrix is the identity and nothing is solved.

    Parameters
    ----------
    source, level, left, right, left_values, right_values, basis
        As for `solve_model` with m = 2.

    Returns
    -------
    Solution

    Raises
    ------
    MathError
        If the ends leave a rigid motion free.

    Examples
    --------
    >>> u = solve_biharmonic("1", 4)
    >>> round(1 / u("1/2"), 9), u.iterations
    (384.0, 0)
    """
    left, right = ("clamped" if end is None else end for end in (left, right))
    ends = {"left_values": left_values, "right_values": right_values}
    return solve_model(2, 0, source, level, left=left, right=right, basis=basis, **ends)


def _require_ends(basis: Basis, problem: ModelProblem) -> None:
    """The basis must impose the essential conditions, and may impose natural ones too."""
    for i, (name, end) in enumerate(basis.ends.items()):
        if not {*problem.essential(i)} <= {*end.vanishing_derivatives} <= {*problem.fixed(i)}:
            needed = condition_name(problem.essential(i))
            raise InputError(
                f"the basis's {name} end is {end.condition}, and this problem needs {needed}: "
                f"derive one with --{name} {needed}"
            )


def _warn_if_unresolved(problem: ModelProblem, splines: Splines) -> None:
    if (frequency := float(problem.frequency)) < 1:
        return
    if problem.beta < 0:
        what, needed = "waves", splines.resolving_level(frequency, problem.m)
    else:
        what, needed = "boundary layers", int(frequency / 2).bit_length()
    if splines.level < needed:
        message = (
            f"the mesh of level {splines.level} cannot resolve the {what} that alpha = "
            f"{float(problem.alpha):g} makes: that takes level {needed}"
        )
        warnings.warn(message, WavesymWarning, stacklevel=3)
