"""The paper's Example 4 against scikit-fem, and the solvers' growth with the level and with k."""

import subprocess
import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import skfem
from rivals.example_4 import finite_elements
from timing import best_of, peak_megabytes, report

from wavesym import WavesymWarning
from wavesym.galerkin import solve_biharmonic, solve_elliptic, solve_helmholtz, solve_model
from wavesym.galerkin.examples import EXAMPLE_4, EXAMPLE_5

PAPERS_ERROR = 2e-5
"""Table 3 prints 0.002% at level 10."""

SET_UPS = {8: 54600, 10: 33915, 12: 23835, 14: 18060, 16: 14385, 20: 10080}
"""By degree, cells that just reach that error. As multiples of 105 they hold the breaks of f."""


def error_of(basis, coefficients, true):
    """The relative L2 error, by a Gauss rule that is finer than the assembly's."""
    fine = skfem.Basis(basis.mesh, basis.elem, intorder=2 * basis.elem.maxdeg + 8)
    difference = fine.interpolate(coefficients).value - true(fine.global_coordinates().value[0])
    return np.sqrt((abs(difference) ** 2 * fine.dx).sum()) / true.l2_norm


def first_call(code):
    """The time of a task in a new process, with its imports and without them."""
    program = f"import time; t = time.perf_counter(); {code[0]}; s = time.perf_counter(); {code[1]}"
    program += "; e = time.perf_counter(); print(e - t, e - s)"
    command = [sys.executable, "-W", "ignore", "-c", program]
    runs = [subprocess.check_output(command, cwd=Path(__file__).parent) for _ in range(3)]
    return np.array([run.split() for run in runs], float).min(axis=0)


def against_scikit_fem():
    ours, u = best_of(10, partial(EXAMPLE_4.solve, 10))
    theirs = {}
    for degree, cells in SET_UPS.items():
        ours = min(ours, best_of(10, partial(EXAMPLE_4.solve, 10))[0])
        seconds, found = best_of(3, partial(finite_elements, degree, cells))
        error = error_of(*found, u.true_solution)
        what = f"ElementLinePp({degree}) on {cells} cells"
        report(f"Example 4, scikit-fem, {what}", f"{seconds:.3f} s, error {error:.2e}")
        if error <= PAPERS_ERROR:
            theirs[degree] = seconds
    report("Example 4, wavesym, level 10", f"{ours:.4f} s, error {u.relative_l2_error:.2e}")
    degree = min(theirs, key=theirs.get)
    report(
        f"Example 4: ElementLinePp({degree}) / wavesym, later calls", f"{theirs[degree] / ours:.1f}"
    )
    ours = first_call(["from wavesym.galerkin.examples import EXAMPLE_4", "EXAMPLE_4.solve(10)"])
    solve = f"finite_elements({degree}, {SET_UPS[degree]})"
    theirs = first_call(["from rivals.example_4 import finite_elements", solve])
    for i, what in ((1, "first call, which derives the basis"), (0, "whole job with the imports")):
        figure = f"{theirs[i] / ours[i]:.1f} ({theirs[i]:.3f} s / {ours[i]:.3f} s)"
        report(f"Example 4: the same, {what}", figure)


def growth_with_the_level(name, solve, levels=(16, 18, 20)):
    """Linear growth is 4 times for two levels."""
    before = None
    for level in levels:
        task = partial(solve, level=level)
        now = np.array([best_of(2, task)[0], peak_megabytes(task)])
        growth = "" if before is None else " ({:.1f} and {:.1f} times)".format(*now / before)
        report(f"{name}, level {level}", f"{now[0]:.2f} s, {now[1]:.0f} MB{growth}")
        before = now


def growth_with_k():
    times = {}
    for k in (1e-4, 1, 1e4, 1e9):
        times[k], u = best_of(10, partial(solve_helmholtz, k, EXAMPLE_4.source, 10))
        figure = f"{times[k] / times[1e-4]:.2f}, error {u.relative_l2_error:.1e}"
        report(f"Example 4's source at level 10: time at k = {k:g} / at k = 0.0001", figure)


def run():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", WavesymWarning)
        against_scikit_fem()
        growth_with_k()
        growth_with_the_level("Example 4", EXAMPLE_4.solve)
        growth_with_the_level("Example 5", partial(solve_biharmonic, EXAMPLE_5))
        growth_with_the_level("u'' - u = exp(x)", partial(solve_model, 1, -1, "exp(x)"))
        variable = partial(solve_elliptic, "exp(x)", diffusion="2 + sin(3*x)", reaction="x")
        growth_with_the_level("-((2 + sin 3x) u')' + x u = exp(x)", variable, (14, 16, 18))


if __name__ == "__main__":
    run()
