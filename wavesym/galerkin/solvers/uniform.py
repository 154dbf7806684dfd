"""-(a u')' + b u' + c u = f on a uniform mesh, with notes on what that mesh cannot resolve."""

from __future__ import annotations

import math
import time
import warnings
from fractions import Fraction
from functools import partial

import numpy as np

from wavesym.errors import WavesymWarning
from wavesym.floats.arrays import Array
from wavesym.galerkin.gram.assembly import LEVEL, checked_level
from wavesym.galerkin.problems.elliptic import Elliptic, Profiles
from wavesym.galerkin.problems.problem import sample_points
from wavesym.galerkin.solvers.estimate import estimated_error
from wavesym.galerkin.solvers.solution import Solution
from wavesym.galerkin.solvers.solve import basis_for, solved
from wavesym.galerkin.solvers.splines import Splines
from wavesym.galerkin.solvers.stability import require_solvable
from wavesym.galerkin.solvers.system import GalerkinSystem
from wavesym.verify.gate import BasisLike


def solve_uniform(equation: Elliptic, level: int, *, basis: BasisLike | None) -> Solution:
    """`solve_elliptic` in one dimension, at a level."""
    level, problem = checked_level(level), equation.weak_form()
    basis, level = basis_for(problem, basis, level)
    start = time.perf_counter()
    require_solvable(problem)
    splines = Splines(basis.phi, level)
    warn_of_jumps(equation.profiles, splines, "; a tolerance in place of the level mends that")
    x = sample_points(equation.profiles[:3])
    a, b, c = (np.nan_to_num(g(x), posinf=0, neginf=0) for g in equation.profiles[:3])
    warn_of_scales(b / a, c / a, x[None], splines)
    rest = problem.homogeneous(lifting := equation.lifting())
    system = GalerkinSystem(basis, level, rest, equation.title, equation.true_solution)
    return solved(system, equation.profiles.f, lifting, start, partial(estimated_error, equation))


def warn_of_jumps(profiles: Profiles, splines: Splines, cure: str = "") -> None:
    """Where the diffusion jumps the solution has a kink, which the splines may lack."""
    if missed := [x for x in profiles.a.jumps if not splines.has_kink(x)]:
        cause = (
            "off the mesh" if splines.has_kink(Fraction(0)) else "where these splines are smooth"
        )
        _note(
            f"the diffusion jumps at x = {float(missed[0]):.6g}, {cause}, "
            f"so the error falls only like the mesh width{cure}"
        )


def warn_of_scales(b: Array, c: Array, x: Array, splines: Splines) -> None:
    """From the convection and the reaction over the diffusion, at points with a row for an axis."""
    # What grows only like 1/x towards an end makes a singularity there, and no layer.
    drift, k = (
        float(rate[rate * np.minimum(x, 1 - x).min(axis=0) > 1].max(initial=0))
        for rate in (abs(b) / 2, np.sqrt(abs(c)))
    )

    def cure(level: int) -> str:
        if len(x) > 1:
            return f"level {level} would do"
        return f"level {level} or " * (level <= LEVEL) + "a tolerance would do"

    if (peclet := drift / splines.cells) > 1:
        needed = splines.level + math.ceil(math.log2(peclet))
        _note(
            f"the mesh of level {splines.level} is too coarse for the convection, so the solution "
            f"may oscillate: the Peclet number |b| h / 2a is {peclet:.3g}, above 1; {cure(needed)}"
        )
    elif k > 1:
        waves = (c.real < -(k**2) / 4).any()
        needed = splines.resolving_level(k) if waves else int(k / 2).bit_length()
        if splines.level < needed:
            _note(
                f"the mesh of level {splines.level} cannot resolve the "
                f"{'waves' if waves else 'layers'} that the reaction makes: {cure(needed)}"
            )


def warn_of_modes(squared: float, size: int) -> None:
    """From the eigenfunctions' largest |u'|^2 / |u|^2 along an axis that has `size` functions."""
    if math.sqrt(abs(squared)) > math.pi / 4 * size:
        _note(
            "the mesh is too coarse for the highest of these eigenfunctions, so the eigenvalues "
            "may be much too large: compare with a higher level"
        )


def _note(message: str) -> None:
    warnings.warn(message, WavesymWarning, stacklevel=5)
