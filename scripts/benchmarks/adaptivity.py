"""Functions and time to a relative energy error: adaptive and uniform, wavesym and scikit-fem.

All use continuous cubics. scikit-fem's adaptive loop is given the true error of each cell for
free, and only its assemblies and solves are timed. A uniform solver is timed on its last mesh.
"""

import time
import warnings
from functools import partial
from typing import NamedTuple

import numpy as np
import skfem
from numpy.polynomial import legendre
from timing import best_of, report

from wavesym import WavesymWarning
from wavesym.galerkin import solve_elliptic

PLACE, WIDTH = 2**-0.5, 1e-5
FLUX = (PLACE**2 + (1 - PLACE**2) / 10) / (PLACE + (1 - PLACE) / 10) / 2
LEVELS = (10, 13, 16)
NODES, WEIGHTS = legendre.leggauss(6)


class Case(NamedTuple):
    """`typed` is for wavesym, and a, b, c and f say the same to scikit-fem."""

    tolerance: float
    typed: dict
    a: object
    b: float
    c: float
    f: object
    value: object
    slope: object


def stepped(x):
    return np.where(x < PLACE, 1.0, 10.0)


CASES = {
    "jump": Case(
        1e-4,
        {"source": 1, "diffusion": "1 + 9*chi(1/sqrt(2), 1)"},
        *(stepped, 0, 0, np.ones_like, np.zeros_like),
        lambda x: (FLUX - x) / stepped(x),
    ),
    "reaction layers": Case(
        1e-6,
        {"source": 1, "diffusion": WIDTH**2, "reaction": 1},
        *(lambda _: WIDTH**2, 0, 1, np.ones_like),
        lambda x: 1 - np.exp(-x / WIDTH) - np.exp((x - 1) / WIDTH),
        lambda x: (np.exp(-x / WIDTH) - np.exp((x - 1) / WIDTH)) / WIDTH,
    ),
    "convection layer": Case(
        1e-6,
        {"source": 1, "diffusion": WIDTH, "convection": 1},
        *(lambda _: WIDTH, 1, 0, np.ones_like, np.zeros_like),
        lambda x: 1 - np.exp((x - 1) / WIDTH) / WIDTH,
    ),
    "x^(9/10) (1 - x)": Case(
        1e-5,
        {"source": "9/100 * x^(-11/10) + 171/100 * x^(-1/10)"},
        *(np.ones_like, 0, 0, lambda x: 0.09 * x**-1.1 + 1.71 * x**-0.1, np.zeros_like),
        lambda x: 0.9 * x**-0.1 - 1.9 * x**0.9,
    ),
}


def squared_errors(case, u, edges):
    """By cell and relative, on parts that are graded towards the ends and cut at the jump."""
    graded = 2.0 ** -np.arange(0, 110, 0.5)
    parts = np.unique(np.r_[edges, graded, 1 - graded[:60], PLACE])
    half = np.diff(parts)[:, None] / 2
    x = parts[:-1, None] + half * (NODES + 1)

    def squares(value, slope):
        return (half * (case.a(x) * slope**2 + case.c * value**2)) @ WEIGHTS

    value, slope = case.value(x), case.slope(x)
    by_part = squares(u(x, 0) - value, u(x, 1) - slope) / squares(value, slope).sum()
    return np.add.reduceat(by_part, np.searchsorted(parts, edges[:-1]))


def finite_elements(case, edges):
    """The seconds, the size and the solution."""
    start = time.perf_counter()
    basis = skfem.Basis(skfem.MeshLine(edges), skfem.ElementLinePp(3), intorder=7)

    def form(u, v, w):
        return (case.a(w.x[0]) * v.grad[0] + case.b * v) * u.grad[0] + case.c * u * v

    matrix = skfem.BilinearForm(form).assemble(basis)
    loads = skfem.LinearForm(lambda v, w: case.f(w.x[0]) * v).assemble(basis)
    found = skfem.solve(*skfem.condense(matrix, loads, D=basis.nodal_dofs[0, [0, -1]]))
    seconds, field = time.perf_counter() - start, basis.interpolate(found)
    series = [
        legendre.legfit(2 * basis.X[0] - 1, np.transpose(v), 3) for v in (field, field.grad[0])
    ]

    def u(x, derivative):
        cell = np.minimum(np.searchsorted(edges, x, "right"), len(edges) - 1) - 1
        t = 2 * (x - edges[cell]) / np.diff(edges)[cell] - 1
        return legendre.legval(t, series[derivative][:, cell], tensor=False)

    return seconds, basis.N - 2, u


def adaptive_elements(case):
    """Each round halves the cells that have more than an even share of the squared tolerance."""
    edges, total = np.linspace(0, 1, 9), 0
    for _ in range(60):
        seconds, size, u = finite_elements(case, edges)
        total, squares = total + seconds, squared_errors(case, u, edges)
        if squares.sum() <= case.tolerance**2:
            break
        marked = squares > max(case.tolerance**2 / len(squares), squares.max() / 10)
        edges = np.union1d(edges, (edges[1:] + edges[:-1])[marked] / 2)
    return total, size, np.sqrt(squares.sum())


def uniform_wavelets(case, edges):
    level = (len(edges) - 1).bit_length() - 1
    seconds, u = best_of(1, partial(solve_elliptic, level=level, **case.typed))
    return seconds, u.size, u


def uniform(solver, case):
    for level in LEVELS:
        seconds, size, u = solver(case, edges := np.linspace(0, 1, 2**level + 1))
        if (error := np.sqrt(squared_errors(case, u, edges).sum())) <= case.tolerance:
            break
    return seconds, size, error


def adaptive_wavelets(case):
    seconds, u = best_of(3, partial(solve_elliptic, tolerance=case.tolerance, **case.typed))
    edges = np.unique(np.r_[0, 1, u.supports.ravel(), u.supports.mean(axis=1)])
    return seconds, u.size, np.sqrt(squared_errors(case, u, edges).sum())


def run():
    warnings.simplefilter("ignore", WavesymWarning)
    first = best_of(1, partial(solve_elliptic, 1, tolerance=1e-3))[0]
    report("A first adaptive call also derives the basis", f"{first:.3f} s")
    for name, case in CASES.items():
        found = {
            "wavesym, adaptive": adaptive_wavelets(case),
            "scikit-fem, adaptive": min(adaptive_elements(case) for _ in range(2)),
            "wavesym, uniform": uniform(uniform_wavelets, case),
            "scikit-fem, uniform": uniform(finite_elements, case),
        }
        for solver, (seconds, size, error) in found.items():
            ratio = seconds / found["wavesym, adaptive"][0]
            figure = f"{size} functions, error {error:.1e}, {seconds:.3f} s ({ratio:.2g} times)"
            missed = ", not reached" if error > case.tolerance else ""
            report(f"{name}, to {case.tolerance:g}: {solver}", figure + missed)


if __name__ == "__main__":
    run()
