"""Refine until a bound on the error is well below the tolerance, then drop what is not needed.

The bound is safe but can be far too large, as it is for waves. Since the last step knows how far
it moves the solution, the estimate that comes out is both safe and close.
"""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from wavesym import progress
from wavesym.errors import InputError, MathError, WavesymWarning
from wavesym.floats.arrays import Array
from wavesym.galerkin.adaptive.quadrature import landmarks
from wavesym.galerkin.adaptive.solution import AdaptiveSolution
from wavesym.galerkin.adaptive.system import ChosenSystem, Defect, factorised
from wavesym.galerkin.adaptive.wavelets import Shapes, ranges, shapes_of
from wavesym.galerkin.problems.elliptic import Elliptic, Profiles
from wavesym.galerkin.problems.problem import Problem
from wavesym.galerkin.problems.scales import is_plainly_positive
from wavesym.galerkin.solvers.solve import fitting_basis
from wavesym.galerkin.solvers.stability import SINGULAR, require_solvable
from wavesym.galerkin.sources.formula import real_constant
from wavesym.verify.gate import BasisLike

TOLERANCE = 1e-13
"""The least."""

SIZE = 2**16
"""Functions during the refinement."""

DEPTH = 100
"""The deepest level, near 0. At x, floats end the refinement at a width of 2^-47 x."""

SHARE = 1 / 5
"""Of the tolerance, for the bound at which the refinement stops."""

_LEAP = 5
"""Levels by which one round refines towards a point at which the solution may be rough."""


class _Round(NamedTuple):
    system: ChosenSystem
    x: Array
    defect: Defect


def solve_adaptive(
    equation: Elliptic, tolerance: Any, *, basis: BasisLike | None
) -> AdaptiveSolution:
    """`solve_elliptic` in one dimension, to a tolerance."""
    if not TOLERANCE <= (tolerance := float(real_constant(tolerance, "the tolerance"))) < 1:
        raise InputError(f"the tolerance is from {TOLERANCE:g} to below 1, not {tolerance:g}")
    problem = equation.weak_form()
    shapes = shapes_of(fitting_basis(problem, basis))
    start = time.perf_counter()
    (system, x, defect), bound, rounds, obstacle = _refined(equation, problem, shapes, tolerance)
    spare = 0.99 * tolerance * (1 - bound) - bound
    budget = spare if spare > 0 else bound / 20 if bound < 1 / 2 else 0.0
    with progress.step("dropping the wavelets that are not needed"):
        x, kept, moved = _thinned(system, x, budget, defect.norm)
    estimate = (bound + moved) / (1 - bound) if bound < 1 / 2 else None
    if estimate is None or estimate > tolerance:
        reached = "no bound is known" if estimate is None else f"the estimate is {estimate:.2g}"
        message = f"the tolerance {tolerance:g} was not reached, as {obstacle}: {reached}"
        warnings.warn(message, WavesymWarning, stacklevel=3)
    low, high = shapes.supports(system.functions)
    return AdaptiveSolution(
        basis=shapes.basis,
        source=equation.profiles.f,
        tolerance=tolerance,
        estimated_error=estimate,
        iterations=rounds,
        seconds=time.perf_counter() - start,
        is_real=problem.is_real,
        levels=system.functions.level[kept],
        supports=np.c_[low, high][kept],
        coefficients=(x * system.scale)[kept],
        shares=abs(x[kept]) / defect.norm,
        _title=equation.title,
        _edges=system.rule.edges,
        _nodal=system.nodal(x),
    )


def _refined(
    equation: Elliptic, problem: Problem, shapes: Shapes, tolerance: float
) -> tuple[_Round, float, int, str]:
    """The best round, its bound, the number of rounds, and what stopped them short."""
    marks = landmarks(equation)
    coarsest, is_positive = shapes.basis.coarsest, is_plainly_positive(problem)
    if not equation.pinned:
        require_solvable(problem)
    cells = _with_ancestors(*_first_cells(equation.profiles, coarsest), coarsest)
    functions, best, rounds, idle = shapes.chosen(cells), None, 0, 0
    with progress.step("refining") as report:
        while True:
            system, rounds = ChosenSystem(equation, problem, shapes, functions, marks), rounds + 1
            x, unsolved = system.solve()
            defect = system.defect(x, unsolved)
            stability = 1.0 if is_positive else _stability(system, problem)
            idle = idle + 1 if best and 1e-9 > defect.size > 0.8 * best.defect.size else 0
            if best is None or defect.size < best.defect.size or best.defect.size > 1 / 2:
                best = _Round(system, x, defect)
            bound, target = best.defect.size / stability, SHARE * tolerance
            report(f"{len(x)} functions, error below {bound:.1e}")
            if bound <= target or idle == 2 or not math.isfinite(defect.size):
                return best, bound, rounds, "rounding prevails"
            more, obstacle = _marked(system.rule.edges, defect, target * stability, marks.rough)
            if obstacle:
                return best, bound, rounds, obstacle
            cells = np.union1d(cells, _with_ancestors(*more, coarsest))
            if len((functions := shapes.chosen(cells)).level) > SIZE:
                return best, bound, rounds, f"it takes more than {SIZE} functions on the way"


def _first_cells(profiles: Profiles, coarsest: int) -> tuple[Array, Array]:
    """Points and levels that resolve what could mislead a coarser mesh: the waves of a negative
    reaction, and the layers at the ends, which convection spreads over the whole interval.
    """
    a, b, c = (np.nan_to_num(f((np.arange(1024) + 0.4) / 1024)) for f in profiles[:3])
    waves = np.frexp(np.sqrt(np.maximum(-(c / a).real, 0).max()))[1]
    count = 2 ** (level := max(coarsest, 2, min(12, waves)))
    layers = np.frexp(np.maximum(abs(b / a), np.sqrt(abs(c / a)))[[0, -1]])[1]
    x = np.r_[(np.arange(count) + 0.5) / count, 0, np.nextafter(1, 0)]
    return x, np.r_[np.full(count, level), np.minimum(layers, [DEPTH, 47])]


def _stability(system: ChosenSystem, problem: Problem) -> float:
    """With a margin, since the power method comes from above, and so does a finite space."""
    try:
        found = system.stability()
    except MathError:
        found = 0.0
    if found < SINGULAR:
        require_solvable(problem)
        raise MathError("the problem is singular to working precision")
    return 0.8 * found


def _with_ancestors(x: Array, levels: Array, coarsest: int) -> Array:
    """The cells that hold these points, from the coarsest level down to these."""
    which, j = ranges(np.full(len(x), coarsest), np.maximum(levels + 1 - coarsest, 0))
    return np.unique(j + 1j * np.floor(np.ldexp(x[which], j)))


def _marked(
    edges: Array, defect: Defect, target: float, rough: Array
) -> tuple[tuple[Array, Array], str]:
    """Points and the levels down to which to refine there; or why that would not help."""
    middles, levels = (edges[1:] + edges[:-1]) / 2, 1 - np.frexp(np.diff(edges))[1]
    deepest = np.minimum(DEPTH, 47 - np.frexp(middles)[1])
    squares = np.where(levels <= deepest, defect.squares, 0)
    stuck = defect.squares - squares
    if squares.sum() < (stuck.sum() + defect.floor) / 16:
        place = f"floats hold no finer cells at x = {middles[stuck.argmax()]:.6g}"
        place = f"level {DEPTH} is the deepest" if levels[stuck.argmax()] > DEPTH else place
        data = "rounding, or the quadrature of the data, prevails"
        return (middles, levels), place if stuck.sum() > defect.floor else data
    least = max(target**2 / 2 / len(squares), squares.max() / 1e4)
    marked = squares >= min(least, squares.max())
    points = np.clip(np.r_[rough, np.nextafter(rough, 0)], 0, np.nextafter(1, 0))
    cell = np.searchsorted(edges, points, "right") - 1
    points, cell = points[marked[cell]], cell[marked[cell]]
    leaps = np.minimum(levels[cell] + _LEAP - 1, deepest[cell])
    return (np.r_[middles[marked], points], np.r_[levels[marked], leaps]), ""


def _thinned(
    system: ChosenSystem, x: Array, budget: float, norm: float
) -> tuple[Array, Array, float]:
    """A projection of x on few of its functions, those functions, and the relative energy between.

    It stays within the budget in L2 as well. A layer of strong convection holds nearly all the
    energy, and the rest of the solution would else be dropped.
    """
    size = system.l2_norm(system.nodal(x)[0]) or 1.0

    def distances(change: Array) -> tuple[float, float]:
        u = system.values @ change
        return system.energy(u, system.slopes @ change) / norm, system.l2_norm(u) / size

    change, kept = _fewest(system.gram, x, lambda change: distances(change)[0] <= budget)
    if distances(change)[1] > budget:
        mass = system.values.T @ (system.rule.products(np.ones(1)) @ system.values)
        gram = (system.gram + (norm / size) ** 2 * mass).tocsr()
        change, kept = _fewest(gram, x, lambda change: max(distances(change)) <= budget)
    return x + change, kept, distances(change)[0]


def _fewest(gram: Any, x: Array, is_small: Callable[[Array], bool]) -> tuple[Array, Array]:
    """By bisection, the small change that projects x on the fewest of its largest parts."""
    order = np.argsort(-abs(x) * np.sqrt(gram.diagonal()), kind="stable")
    low, high, found = 0, len(x), (0 * x, np.arange(len(x)))
    while high - low > 1 + high // 100:
        kept, change = np.sort(order[: (middle := (low + high) // 2)]), -x
        change[kept], rows = 0, gram[kept]
        change[kept] = -factorised(rows[:, kept])(rows @ change)
        if is_small(change):
            high, found = middle, (change, kept)
        else:
            low = middle
    return found
