"""Pictures of the Galerkin matrices: where their entries are, and how well conditioned they are."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from wavesym import limits
from wavesym.galerkin.gram.assembly import checked_size, limited_size, multilevel_matrix
from wavesym.galerkin.gram.condition import condition_number, unit_diagonal
from wavesym.interval import Basis
from wavesym.plot.figures import COLOURS, panels
from wavesym.verify.gate import BasisLike, as_basis

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PATTERN_SIZE = 4200
"""Rows of a matrix whose pattern is drawn."""


def _level(basis: Basis, level: int | None, size: int) -> int:
    """The level that is given; else the last with about `size` functions, above the coarsest."""
    if level is None:
        level = basis.coarsest + 1
        while basis.size(level + 1) <= size:
            level += 1
    return level


def _matrices(basis: Basis) -> dict[int, str]:
    """Derivatives and names: the stiffness matrix of the basis's order, and the mass matrix."""
    m = basis.bank.orthogonal_derivative or 1
    stiffness = {m: "Stiffness" if m == 1 else f"Stiffness of derivative {m}"}
    return (stiffness if basis.phi.smoothness.exceeds(m) else {}) | {0: "Mass"}


def sparsity(basis: BasisLike, level: int | None = None) -> Figure:
    """Draw the entries of the stiffness and the mass matrix, as in the paper's Figure 2.

    The stiffness matrix is of derivative m for an m-th order derivative-orthogonal basis, and else
    of the first. Entries are shaded by their size once the diagonal is scaled to 1.

    Parameters
    ----------
    basis : Basis, str or path
        A basis, a preset's name or a table.
    level : int, optional
        The matrices are those of `basis.functions(level)`, by default with at most 160 rows.

    Returns
    -------
    matplotlib.figure.Figure

    Raises
    ------
    LimitError
        Past 4200 rows.

    Examples
    --------
    >>> from wavesym import derive
    >>> sparsity(derive("haar"), 3).axes[0].get_title()
    'Mass: 8 entries'
    """
    level = _level(basis := as_basis(basis), level, 160)
    size, names = checked_size(basis, level), _matrices(basis)
    limits.at_most(size, PATTERN_SIZE, "the size of a matrix in a picture")
    title = f"Level {level} of the {basis.title}"
    figure, grid = panels(title, (1, len(names)), (1.4 + 4 * len(names), 4.6))
    for axes, (derivative, name) in zip(grid.flat, names.items(), strict=True):
        matrix = unit_diagonal(multilevel_matrix(basis, level, (derivative, derivative))).tocoo()
        shade = np.log10(np.maximum(abs(matrix.data), 1e-300))
        order = np.argsort(shade)
        dots = axes.scatter(
            *(index[order] + 1 for index in (matrix.col, matrix.row)),
            c=shade[order],
            s=max(0.4, (260 / size) ** 2),
            marker="s",
            linewidths=0,
            cmap="viridis_r",
            vmin=-6,
            vmax=0,
            rasterized=size > 300,
        )
        for j in range(basis.coarsest, level):
            for line in (axes.axhline, axes.axvline):
                line(basis.size(j) + 0.5, color="0.85", linewidth=0.5, zorder=0)
        axes.set(xlim=(0.5, size + 0.5), ylim=(size + 0.5, 0.5), aspect="equal")
        axes.locator_params(integer=True, nbins=6)
        axes.spines[:].set_visible(True)
        axes.set_title(f"{name}: {matrix.nnz} entries", fontsize=10)
    bar = figure.colorbar(dots, ax=grid, shrink=0.7, extend="min", format="$10^{{{x:g}}}$")
    bar.ax.tick_params(labelsize=8)
    return figure


def condition(basis: BasisLike, level: int | None = None) -> Figure:
    """Draw the condition numbers of the stiffness and the mass matrix against the level.

    Those of the scaling functions of the finest level alone stand beside them. Each function has
    norm 1 in the norm at hand. A singular matrix is said to be so.

    Parameters
    ----------
    basis : Basis, str or path
        A basis, a preset's name or a table.
    level : int, optional
        The last level, by default the last with at most 1100 functions.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> [axes.get_title() for axes in condition("hmw2019", 4).axes]
    ['Stiffness', 'Mass']
    """
    level = _level(basis := as_basis(basis), level, 1100)
    limited_size(basis, level)
    levels, names = range(basis.coarsest, level + 1), _matrices(basis)
    title = f"Condition numbers of the {basis.title}"
    figure, grid = panels(title, (1, len(names)), (1.4 + 3.6 * len(names), 3.6))
    for axes, (derivative, name) in zip(grid.flat, names.items(), strict=True):
        axes.set_title(name, fontsize=10)
        if condition_number(basis, basis.coarsest, derivative) is None:
            axes.text(0.5, 0.5, "singular with these ends", ha="center", transform=axes.transAxes)
            axes.set_axis_off()
            continue
        top = 10.0
        for label, marker, colour in (("wavelets", "o-", 1), ("single scale", "s--", 0)):
            found = [
                condition_number(basis, j, derivative, single_scale=not colour) or np.nan
                for j in levels
            ]
            label += f": {found[-1]:.4g} at level {level}"
            axes.semilogy(levels, found, marker, color=COLOURS[colour], markersize=4, label=label)
            top = max(top, *found)
        axes.set(xlabel="level", ylim=(top**-0.05, top**1.25))
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
        axes.grid(color="0.92")
        axes.legend(fontsize=8, frameon=False, loc="upper left")
    return figure
