"""Draw the pictures of the manual into docs/, or into the folder that is given."""

import math
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np

from wavesym import Bank, Filter, Functions, derive, parameter, plot
from wavesym.galerkin import solve_elliptic
from wavesym.plot.figures import COLOURS, panels

FINEST = {(2, 2): (9, 12), (2, 4): (8, 8), (3, 2): (7, 11), (3, 4): (6, 8)}
"""By dimension and order, the last level of the full and of the sparse product."""


def construction():
    """The steps of docs/construction.md, from exact values of the splines."""
    basis = derive("cdf3.3", "dirichlet")
    end, phi, psi = basis.left.primal, *(Functions.of(basis.bank, f) for f in ("phi", "psi"))
    figure, grid = panels("", (1, 3), (10, 2.9))

    def draw(axes, f, low=0, high=5, **style):
        points = [Fraction(k, 32) for k in range(32 * low, 32 * high + 1)]
        axes.plot(list(map(float, points)), [float(f(x, side="right")[0]) for x in points], **style)

    shifts, scaling, wavelets = grid[0]
    for k in range(end.n_phi, 7):
        for axes in (shifts, scaling):
            draw(axes, phi.shifted(k), color="0.75", linewidth=1)
    draw(wavelets, psi.shifted(end.n_psi), color="0.75", linewidth=1)
    for k, label in enumerate((r"$\phi(x)$", r"$\phi(x + 1)$")):
        draw(shifts, phi.shifted(-k), -2, 0, color=COLOURS[k + 1], linestyle=":")
        draw(shifts, phi.shifted(-k), color=COLOURS[k + 1], label=label)
        draw(wavelets, end.psi_L[k], color=COLOURS[k + 1], label=rf"$\psi^L_{k + 1}$")
    draw(scaling, end.phi_L, color=COLOURS[1], label=r"$\phi(x) - \phi(x + 1)$")
    titles = (r"Cut-off shifts $\phi^c$", r"$\phi^L = A_c\, \phi^c$", r"Boundary wavelets $\psi^L$")
    for axes, title in zip(grid[0], titles, strict=True):
        axes.axvline(0, color="black", linewidth=0.8)
        axes.set_title(title, fontsize=11)
        axes.legend(frameon=False, loc="upper right")
    for axes in (shifts, scaling):
        axes.set_ylim(-0.03, 1.05)
    return figure


def family():
    """Burt and Adelson's family, as docs/families.md derives it."""
    t = parameter("t")
    outer = [(2 * t - 1) * (4 * t - 3), 4 * t - 3, -(8 * t**2 - 18 * t + 5)]
    a = Filter([1 - 2 * t, 1, 4 * t, 1, 1 - 2 * t], -2) / 4
    dual_a = Filter([*outer, 8 * t + 2, *outer[::-1]], -3) / (8 * (4 * t - 1))
    return plot.parameter(Bank(a, dual_a=dual_a), 7, near="3/5", bc="dirichlet")


def product_error(dim, order, level, sparse):
    """The size, and the relative root-mean-square error at 2000 seeded random points.

    The solution is the product of sin(pi x) e^x over the axes, which is no eigenfunction.
    """
    names = "xyz"[:dim]
    bent = "((pi^2 - 1)*sin(pi*{0}) - 2*pi*cos(pi*{0}))"
    terms = ["*".join(bent.format(x) if x == y else f"sin(pi*{x})" for x in names) for y in names]
    source = f"exp({'+'.join(names)}) * ({' + '.join(terms)})"
    u = solve_elliptic(source, level, dim=dim, sparse=sparse, basis=f"bspline{order}")
    points = np.random.default_rng(0).random((2000, dim))
    true = math.prod(np.sin(np.pi * x) * np.exp(x) for x in points.T)
    return u.size, np.linalg.norm(u(points) - true) / np.linalg.norm(true)


def products():
    """The error against the size, for full and sparse products in two and three dimensions."""
    figure, (row,) = panels("Error against size", (1, 2), (9, 4), sharey=True)
    for (dim, order), finest in FINEST.items():
        axes = row[dim - 2]
        for sparse, last in enumerate(finest):
            curve = [product_error(dim, order, j, bool(sparse)) for j in range(3, last + 1)]
            style = {"color": COLOURS[order // 2], "markerfacecolor": None if sparse else "white"}
            label = f"{'sparse' if sparse else 'full'}, order {order}"
            axes.loglog(*np.transpose(curve), "o-" if sparse else "s--", ms=4, label=label, **style)
        axes.set(title=("The square", "The cube")[dim - 2], xlabel="functions")
        axes.grid(color="0.92")
    row[0].set_ylabel("relative error")
    row[0].legend(frameon=False, fontsize=9)
    return figure


PICTURES = {
    "adaptivity.png": lambda: plot.solution(
        solve_elliptic("x^(-11/10)", tolerance=1e-4, diffusion="1 + 9*chi(1/sqrt(2), 1)")
    ),
    "basis.png": lambda: plot.functions(derive("cdf3.3", "dirichlet")),
    "construction.png": construction,
    "family.png": family,
    "products.png": products,
    "tutorial.png": lambda: plot.functions(
        derive("cdf3.5", "dirichlet", stabilize=True, norm="H1")
    ),
}

if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent / "docs"
    for name, make in PICTURES.items():
        plot.save(make(), folder / name)
