"""Tensor products: the square against scikit-fem, growth with the level, and sparse products."""

import subprocess
import sys
from functools import partial

import numpy as np
import skfem
from scipy.sparse.linalg import splu
from timing import best_of, peak_megabytes, report

from wavesym.galerkin import solve_elliptic

GOAL = 1e-8

# -div(a grad u) = f with a = exp(x y), which is no sum of products, and u = sin(k x) sin(k y) e^x.
DIFFUSION = "exp(x*y)"
SOURCE = (
    "exp(x*y + x) * (((2*{k}^2 - 1 - y)*sin({k}*x) - (2 + y)*{k}*cos({k}*x))*sin({k}*y)"
    " - x*{k}*sin({k}*x)*cos({k}*y))"
)
SET_UPS = {1: {4: 16, 5: 7, 6: 4, 7: 3}, 3: {5: 21, 6: 12, 7: 8, 8: 5}}
"""By k / pi and degree, the fewest cells along an axis that reach the goal; --tune finds them."""


def true(k, x, y):
    return np.sin(k * x) * np.sin(k * y) * np.exp(x)


def source(k, x, y):
    s, c = np.sin(k * x), np.cos(k * x)
    inner = ((2 * k**2 - 1 - y) * s - (2 + y) * k * c) * np.sin(k * y) - x * k * s * np.cos(k * y)
    return np.exp(x * y + x) * inner


def finite_elements(k, degree, cells):
    """The coefficients are evaluated once, the rule is the least that keeps the rate, and SuperLU
    runs in its symmetric mode."""
    mesh = skfem.MeshQuad.init_tensor(*[np.linspace(0, 1, cells + 1)] * 2)
    basis = skfem.Basis(mesh, skfem.ElementQuadP(degree), intorder=2 * degree + 1)
    x, y = basis.global_coordinates().value
    form = skfem.BilinearForm(lambda u, v, w: w.a * (u.grad[0] * v.grad[0] + u.grad[1] * v.grad[1]))
    matrix = form.assemble(basis, a=np.exp(x * y))
    loads = skfem.LinearForm(lambda v, w: w.f * v).assemble(basis, f=source(k, x, y))
    A, b, u, inner = skfem.condense(matrix, loads, D=basis.get_dofs())
    options = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
    u[inner] = splu(A.tocsc(), permc_spec="MMD_AT_PLUS_A", **options).solve(b)
    return basis, u


def their_error(k, basis, u):
    fine = skfem.Basis(basis.mesh, type(basis.elem)(basis.elem.p), intorder=2 * basis.elem.p + 6)
    exact = true(k, *fine.global_coordinates().value)
    difference = fine.interpolate(u).value - exact
    return np.sqrt((difference**2 * fine.dx).sum() / (exact**2 * fine.dx).sum())


def our_error(k, u):
    nodes, weights = np.polynomial.legendre.leggauss(9)
    cells = min(2**u.level, 128)
    t = ((np.arange(cells)[:, None] + (nodes + 1) / 2) / cells).ravel()
    w, exact = np.tile(weights, cells), true(k, t[:, None], t)
    return np.sqrt((w @ (u.on_grid(t, t) - exact) ** 2 @ w) / (w @ exact**2 @ w))


def ours(waves, level):
    return solve_elliptic(SOURCE.format(k=f"({waves}*pi)"), level, dim=2, diffusion=DIFFUSION)


def first_call(waves, level):
    """In a fresh process, after the imports."""
    script = (
        "import time, wavesym.galerkin.elliptic, wavesym.galerkin.tensor.system, products\n"
        f"start = time.perf_counter(); products.ours({waves}, {level})\n"
        "print(time.perf_counter() - start)"
    )
    return float(subprocess.check_output([sys.executable, "-c", script], cwd=sys.path[0]))


def against_scikit_fem(waves):
    k, name, theirs = waves * np.pi, f"Square, k = {waves} pi", {}
    level = next(j for j in range(3, 9) if our_error(k, ours(waves, j)) <= GOAL)
    set_ups = {key: partial(finite_elements, k, *key) for key in SET_UPS[waves].items()}
    own, times, found = np.inf, dict.fromkeys(set_ups, np.inf), {}
    for key in [*set_ups] * 4:  # By turns, so that a busy machine slows both alike.
        seconds, found[key] = best_of(1, set_ups[key])
        again, u = best_of(3, partial(ours, waves, level))
        own, times[key] = min(own, again), min(times[key], seconds)
    for (degree, cells), seconds in times.items():
        what = f"ElementQuadP({degree}) on {cells} x {cells} cells"
        error = their_error(k, *found[degree, cells])
        report(f"{name}, scikit-fem, {what}", f"{seconds:.3f} s, error {error:.1e}")
        theirs |= {what: seconds} if error <= GOAL else {}
    fastest, first = min(theirs, key=theirs.get), first_call(waves, level)
    figure = f"{own:.4f} s, error {our_error(k, u):.1e}"
    report(f"{name}, wavesym, level {level}, {u.size} functions", figure)
    report(f"{name}, wavesym, first call", f"{first:.4f} s")
    ratios = f"{theirs[fastest] / own:.1f} ({theirs[fastest] / first:.1f} for the first call)"
    report(f"{name}: {fastest} / wavesym", ratios)


def growth(name, solve, levels):
    """Each figure, and its ratio to that of the first level."""
    first = None
    for level in levels:
        seconds, u = best_of(2, task := partial(solve, level))
        now = np.array([u.size, seconds, peak_megabytes(task)])
        ratios = "" if first is None else " ({:.1f}, {:.1f} and {:.1f} times)".format(*now / first)
        figures = "{:.0f} functions, {:.3f} s, {:.1f} MB".format(*now)
        report(f"{name}, level {level}, {u.iterations} iterations", figures + ratios)
        first = now if first is None else first


def sparse(dim, level):
    """u is the product of x (1 - x) e^x, for which -u'' = x (3 + x) e^x."""
    names = [f"x{k + 1}" for k in range(dim)]
    terms = [
        "*".join(f"({x}*(3+{x}))" if x == y else f"({x}*(1-{x}))" for x in names) for y in names
    ]
    f = f"exp({'+'.join(names)}) * ({' + '.join(terms)})"
    return solve_elliptic(f, level, dim=dim, sparse=True)


def run():
    for waves in SET_UPS:
        against_scikit_fem(waves)
    growth("Square, a = exp(x y)", partial(ours, 3), (6, 7, 8, 9))
    growth("Square, a = 1 + x y", partial(solve_elliptic, 1, dim=2, diffusion="1+x*y"), (6, 8, 9))
    growth("Cube, a = 1 + x y z", partial(solve_elliptic, 1, dim=3, diffusion="1+x*y*z"), (5, 6))
    growth("Sparse, 2 dimensions", partial(sparse, 2), (9, 12))
    growth("Sparse, 5 dimensions", partial(sparse, 5), (5, 7))
    for dim in (5, 6):
        seconds, u = best_of(1, partial(sparse, dim, 6))
        error = abs(u([0.5] * dim) / (np.exp(0.5) / 4) ** dim - 1)
        figures = f"{u.size} functions, {seconds:.2f} s, error {error:.1e} at the centre"
        report(f"Sparse, {dim} dimensions, level 6", figures)


def tune(waves, degrees):
    k, cells = waves * np.pi, 1
    for degree in sorted(degrees, reverse=True):
        while (error := their_error(k, *finite_elements(k, degree, cells))) > GOAL:
            cells = max(cells + 1, int(cells * min(2, (error / GOAL) ** (1 / (degree + 1.5)))))
        report(f"k = {waves} pi, ElementQuadP({degree})", f"{cells} cells")


if __name__ == "__main__":
    if sys.argv[1:] == ["--tune"]:
        for waves, degrees in SET_UPS.items():
            tune(waves, degrees)
    else:
        run()
