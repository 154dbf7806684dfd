"""-(a u')' + b u' + c u = f on a uniform mesh, with notes on what that mesh cannot resolve."""

from __future__ import annotations

import math
import time
import warnings
from fractions import Fraction
from functools import partial

import numpy as np

from wavesym.errors import WavesymWarning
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
    _warn_of_scales(equation.profiles, splines)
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


def _warn_of_scales(profiles: Profiles, splines: Splines) -> None:
    x = sample_points(profiles[:3])
    a, b, c = (np.nan_to_num(g(x), posinf=0, neginf=0) for g in profiles[:3])
    # What grows only like 1/x towards an end makes a singularity there, and no layer.
    drift, k = (
        float(rate[rate * np.minimum(x, 1 - x) > 1].max(initial=0))
        for rate in (abs(b / a) / 2, np.sqrt(abs(c / a)))
    )

    def cure(level: int) -> str:
        return f"level {level} or " * (level <= LEVEL) + "a tolerance would do"

    if (peclet := drift / splines.cells) > 1:
        needed = splines.level + math.ceil(math.log2(peclet))
        _note(
            f"the mesh of level {splines.level} is too coarse for the convection, so the solution "
            f"may oscillate: the Peclet number |b| h / 2a is {peclet:.3g}, above 1; {cure(needed)}"
        )
    elif k > 1:
        waves = ((c / a).real < -(k**2) / 4).any()
        needed = splines.resolving_level(k) if waves else int(k / 2).bit_length()
        if splines.level < needed:
            _note(
                f"the mesh of level {splines.level} cannot resolve the "
                f"{'waves' if waves else 'layers'} that the reaction makes: {cure(needed)}"
            )


def _note(message: str) -> None:
    warnings.warn(message, WavesymWarning, stacklevel=5)
