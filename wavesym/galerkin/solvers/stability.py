"""How far a problem is from singular, and from losing its coercivity.

Both belong to the problem and not to a level, so they are measured on a mesh of their own.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable

import numpy as np

from wavesym.errors import MathError, WavesymWarning
from wavesym.floats.arrays import Map, to_sparse
from wavesym.floats.banded_solver import banded_solver
from wavesym.floats.spectrum import is_positive_definite
from wavesym.galerkin.problems.problem import Problem, Term
from wavesym.galerkin.problems.scales import frequency, is_plainly_positive, sampled
from wavesym.galerkin.solvers.defaults import default_basis
from wavesym.galerkin.solvers.terms import LevelTerm, single_scale

SINGULAR, NEAR = 1e-10, 1e-5
"""Bounds on the least eigenvalue of the form, relative to the integrals of its squares."""

_SHARES = (0.99, 0.9, 0.75, 0.6, 0.45, 0.3, 0.2, 0.1)


def _on_its_mesh(problem: Problem, terms: Iterable[Term]) -> list[LevelTerm]:
    """With 16 cells to a radian of its frequency, as far as rounding allows."""
    basis = default_basis(problem.order, tuple(problem.left), tuple(problem.right))
    wanted = math.ceil(math.log2(min(max(4, frequency(problem)), 1e6))) + 4
    level = max(basis.coarsest, min(wanted, 14 // problem.order))
    return [LevelTerm.of(term, basis, level) for term in terms if term.constant != 0]


def product(terms: list[LevelTerm]) -> Map:
    """Multiplication by the single-scale matrix of some terms, with few digits lost."""
    rows = to_sparse(terms[0].basis.in_shifts(terms[0].level))
    products = [term.product() for term in terms]
    return lambda x: np.asarray(rows @ sum(p(rows.T @ x) for p in products))


def least_eigenvalue(problem: Problem) -> float:
    """Its modulus, by inverse iteration, over that of the leading term's and a mass term's form."""
    m, terms = problem.order, _on_its_mesh(problem, problem.terms)
    coefficients = sampled(problem)
    leading = abs(coefficients[max(coefficients, key=sum)])
    size = float(np.quantile(leading, 0.1) or leading.max() or 1)
    norm = product(_on_its_mesh(problem, [Term(size), Term(size * ((m, m) in coefficients), m, m)]))
    form, matrix = product(terms), single_scale(terms, terms[0].level)
    try:
        inverse, adjoint = banded_solver(matrix), banded_solver(matrix.T)
    except MathError:
        return 0.0
    u = v = np.random.default_rng(0).standard_normal(matrix.shape[0])
    for _ in range(4):
        u, v = inverse(norm(u)), adjoint(norm(v))
        if not np.isfinite([u, v]).all():
            return 0.0
        u, v = u / abs(u).max(), v / abs(v).max()
    sizes = (math.sqrt(abs(np.vdot(w, norm(w)))) for w in (u, v))
    # The quotient is of second order in the errors of u and v, and so in the factors' rounding.
    return float(abs(v @ form(u)) / max(abs(v @ norm(u)), 1e-3 * math.prod(sizes)))


def require_solvable(problem: Problem) -> None:
    """Refuse a problem that is singular to working precision, and warn of one that nearly is."""
    m, coefficients = problem.order, sampled(problem)
    leading = coefficients.get((m, m), np.zeros(1))
    if np.isrealobj(leading) and leading.min() < 0 < leading.max():
        raise MathError("the leading coefficient changes sign, so the problem is not elliptic")
    is_held = any(len(end) == m for end in (problem.left, problem.right))
    if is_held and is_plainly_positive(problem) and leading.all():
        return
    if (least := least_eigenvalue(problem)) < SINGULAR:
        free = 0 not in (*problem.left, *problem.right)
        if free and all(term.trial or term.constant == 0 for term in problem.terms):
            raise MathError(
                "the problem is singular: a constant can be added to a solution; "
                "give the value at an end, or add a reaction or a Robin end"
            )
        raise MathError(
            "the problem is singular to working precision: it has a solution without any source, "
            "as at a resonance or with too few conditions at the ends"
        )
    if least < NEAR:
        message = "the problem is nearly singular: the solution may be large and inaccurate"
        warnings.warn(message, WavesymWarning, stacklevel=4)


def coercivity(problem: Problem, energy: Iterable[Term], turn: complex) -> float | None:
    """A share of the energy's form that the real part of `turn` times the problem's exceeds.

    None if it is below a tenth.
    """
    terms = _on_its_mesh(problem, problem.terms)
    A, E = (single_scale(t, terms[0].level) for t in (terms, _on_its_mesh(problem, energy)))
    H = (turn * A + (turn * A).conj().T) / 2
    return next((share for share in _SHARES if is_positive_definite(H - share * E)), None)
