"""Draw the pictures of the manual into docs/, or into the folder that is given."""

import sys
from fractions import Fraction
from pathlib import Path

from wavesym import Bank, Filter, Functions, derive, parameter, plot
from wavesym.plot.figures import COLOURS, panels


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


PICTURES = {
    "basis.png": lambda: plot.functions(derive("cdf3.3", "dirichlet")),
    "construction.png": construction,
    "family.png": family,
    "tutorial.png": lambda: plot.functions(
        derive("cdf3.5", "dirichlet", stabilize=True, norm="H1")
    ),
}

if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent / "docs"
    for name, make in PICTURES.items():
        plot.save(make(), folder / name)
