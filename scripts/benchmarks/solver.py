"""The paper's Example 4 against scikit-fem, and the solvers' growth with the level and with k."""

import tracemalloc
import warnings
from functools import partial

import numpy as np
import skfem
from scipy.linalg import solve_banded
from timing import best_of, report

from wavesym import WavesymWarning
from wavesym.galerkin import solve_biharmonic, solve_helmholtz, solve_model
from wavesym.galerkin.examples import EXAMPLE_4, EXAMPLE_5

K = EXAMPLE_4.k
PAPERS_ERROR = 2e-5
"""Table 3 prints 0.002% at level 10."""

SET_UPS = {8: 54600, 10: 33915, 12: 23835, 14: 18060, 16: 14385, 20: 10080}
"""By degree, cells that just reach that error. As multiples of 105 they hold the breaks of f."""


def source(x):
    pieces = [
        np.full_like(x, 2824 / 5),
        5729 / 5 - 1743 * x,
        (-3525 * x + 700) * x + 949,
        ((37000 * x - 9370211 / 175) * x + 3803172 / 245) * x + 2397,
    ]
    return 3000 * np.select([x < 1 / 3, x < 3 / 5, x < 5 / 7, x <= 1], pieces)


def finite_elements(degree, cells):
    """scikit-fem assembles in real arithmetic, and LAPACK solves.

    With the unknowns numbered cell by cell the matrix is banded, and that solve takes a fraction
    of the time of scikit-fem's own.
    """
    basis = skfem.Basis(skfem.MeshLine(np.linspace(0, 1, cells + 1)), skfem.ElementLinePp(degree))
    form = skfem.BilinearForm(lambda u, v, _: u.grad[0] * v.grad[0] - K**2 * u * v)
    matrix = form.assemble(basis).tocoo()
    f = source(basis.global_coordinates().value[0])
    loads = skfem.LinearForm(lambda v, w: w.f * v).assemble(basis, f=f)
    place = np.empty(basis.N, int)
    place[basis.nodal_dofs[0]] = degree * np.arange(cells + 1)
    place[basis.interior_dofs] = degree * np.arange(cells) + np.arange(1, degree)[:, None]
    rows, columns = place[matrix.row], place[matrix.col]
    bands, right = np.zeros((2 * degree + 1, basis.N), complex, "F"), np.zeros(basis.N, complex)
    bands[degree + rows - columns, columns], right[place] = matrix.data, loads
    bands[degree, -1] -= 1j * K
    inner = solve_banded((degree, degree), bands[:, 1:], right[1:], check_finite=False)
    return basis, np.r_[0, inner][place]


def error_of(basis, coefficients, true):
    """The relative L2 error, by a Gauss rule that is finer than the assembly's."""
    fine = skfem.Basis(basis.mesh, basis.elem, intorder=2 * basis.elem.maxdeg + 8)
    difference = fine.interpolate(coefficients).value - true(fine.global_coordinates().value[0])
    return np.sqrt((abs(difference) ** 2 * fine.dx).sum()) / true.l2_norm


def against_scikit_fem():
    first, u = best_of(1, partial(EXAMPLE_4.solve, 10))
    ours, theirs = first, {}
    for degree, cells in SET_UPS.items():
        ours = min(ours, best_of(10, partial(EXAMPLE_4.solve, 10))[0])
        seconds, found = best_of(3, partial(finite_elements, degree, cells))
        error = error_of(*found, u.true_solution)
        what = f"ElementLinePp({degree}) on {cells} cells"
        report(f"Example 4, scikit-fem, {what}", f"{seconds:.3f} s, error {error:.2e}")
        if error <= PAPERS_ERROR:
            theirs[what] = seconds
    report("Example 4, wavesym, level 10", f"{ours:.3f} s, error {u.relative_l2_error:.2e}")
    report("Example 4, wavesym, first call, which derives the basis", f"{first:.3f} s")
    fastest = min(theirs, key=theirs.get)
    report(f"Example 4: {fastest} / wavesym", f"{theirs[fastest] / ours:.1f}")


def peak_megabytes(task):
    """The most that Python and numpy hold at once for the task."""
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def growth_with_the_level(name, solve):
    """Linear growth is 4 times for two levels."""
    before = None
    for level in (16, 18, 20):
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


if __name__ == "__main__":
    run()
