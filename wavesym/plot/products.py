"""Pictures of a solution in several dimensions: a surface or a slice, and the index set."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from wavesym.errors import InputError
from wavesym.plot.figures import COLOURS, panels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from wavesym.galerkin import Eigenpairs, ProductSolution

_DOTTED = 8
"""The finest level whose functions are drawn as dots."""


def held_coordinates(given: Any, dim: int) -> list[float | None]:
    """The coordinate at which each axis is held, and None for the one or two that run.

    >>> held_coordinates("x,1/4,z", 3), held_coordinates(None, 3)
    ([None, 0.25, None], [None, None, 0.5])
    """
    from wavesym.galerkin.sources.points import exact_point

    if given is None:
        return [None, None, *[0.5] * (dim - 2)]
    parts = given.split(",") if isinstance(given, str) else given if np.iterable(given) else []
    found = []
    for k, part in enumerate(parts):
        runs = part is None or str(part).strip() in ("xyz"[k : k + 1], f"x{k + 1}")
        found.append(None if runs else float(exact_point(part)))
    if len(found) != dim or found.count(None) not in (1, 2):
        example = ",".join(["x", "y", *["1/2"] * (dim - 2)])
        raise InputError(
            f"a slice names one or two variables and holds the others, such as {example}, "
            f"not {given!r:.40}"
        )
    return found


def _checked(solution: ProductSolution) -> tuple[str, list[str]]:
    """The title of a solution's pictures, and the names of its axes."""
    from wavesym.galerkin.tensor.solution import ProductSolution, variables

    if not isinstance(solution, ProductSolution):
        raise InputError(f"expected a solution in two or more dimensions, not {solution!r:.60}")
    title = repr(solution)[1:-1]
    return title[0].upper() + title[1:], variables(solution.dim)


def _sliced(solution: ProductSolution, given: Any) -> tuple[Any, Any, list[str], str]:
    """The points of a running axis, the values, the running axes' names, and the others' place."""
    held = dict(zip(_checked(solution)[1], held_coordinates(given, solution.dim), strict=True))
    running = [name for name, x in held.items() if x is None]
    fixed = ", ".join(f"{name} = {x:g}" for name, x in held.items() if x is not None)
    t = np.linspace(0, 1, 257 if running[1:] else 1025)
    u = solution.on_grid(*(t if x is None else x for x in held.values()))
    return t, u, running, fixed and f" at {fixed}"


def modes(pairs: Eigenpairs, slice: Any = None) -> Figure:
    """The first twelve eigenfunctions on a slice, all on one scale of colours."""
    slices = [_sliced(u, slice) for u in pairs.functions[:12]]
    rows, columns = -(-len(slices) // 4), min(len(slices), 4)
    size = (max(4, 2.5 * columns), 0.5 + 2.6 * rows)
    figure, grid = panels(f"Eigenfunctions{slices[0][3]}", (rows, columns), size)
    largest = max(abs(u).max() for _, u, *_ in slices)
    for i, (axes, (t, u, running, _)) in enumerate(zip(grid.flat, slices, strict=False)):
        axes.set_title(f"$\\lambda_{{{i + 1}}}$ = {pairs.eigenvalues[i]:.6g}", fontsize=10)
        axes.set(**dict(zip(("xlabel", "ylabel"), running, strict=False)))
        if running[1:]:
            colours = {"cmap": "RdBu_r", "vmin": -largest, "vmax": largest}
            axes.imshow(u.T, origin="lower", extent=(0, 1, 0, 1), **colours)
        else:
            axes.plot(t, u, color=COLOURS[1])
    for axes in grid.flat[len(slices) :]:
        axes.set_axis_off()
    return figure


def surface(solution: ProductSolution, slice: Any = None) -> Figure:
    """Draw a solution in several dimensions on a plane or a line.

    Parameters
    ----------
    solution : ProductSolution
        A complex one has a row of panels for each part. A sparse one also shows its index set.
    slice : str or sequence, optional
        For each axis its variable's name or None if it runs, and else the coordinate at which it
        is held: "x,1/4,z" is a plane and "x,1/2" a line. By default the first two axes run and
        the others are held at 1/2.

    Returns
    -------
    matplotlib.figure.Figure

    Raises
    ------
    InputError
        If the slice has no running axis or more than two.

    Examples
    --------
    >>> from wavesym.galerkin import solve_elliptic
    >>> surface(solve_elliptic(1, 3, dim=3), "x,1/4,z").axes[0].get_title()
    '$u$ at y = 0.25'
    """
    title, names = _checked(solution)
    t, u, running, fixed = _sliced(solution, slice)
    parts = {"Re $u$": u.real, "Im $u$": u.imag} if np.iscomplexobj(u) else {"$u$": u}
    shape = len(parts), len(running) + solution.sparse
    figure, grid = panels(title, shape, (max(6.5, 4.4 * shape[1]), 0.4 + 3.7 * shape[0]))
    for row, (name, values) in zip(grid, parts.items(), strict=True):
        row[0].set_title(name + fixed, fontsize=10)
        row[0].set(xlabel=running[0], xlim=(0, 1))
        if not running[1:]:
            row[0].plot(t, values, color=COLOURS[1])
            continue
        image = row[0].imshow(values.T, origin="lower", extent=(0, 1, 0, 1), cmap="viridis")
        row[0].set_ylabel(running[1])
        figure.colorbar(image, ax=row[0], shrink=0.85).ax.tick_params(labelsize=8)
        relief = figure.add_subplot(row[1].get_subplotspec(), projection="3d")
        row[1].remove()
        relief.plot_surface(*np.meshgrid(t, t, indexing="ij"), values, cmap="viridis")
        relief.set(xlabel=running[0], ylabel=running[1])
        relief.set_box_aspect(None, zoom=0.88)
        relief.tick_params(labelsize=7)
    if solution.sparse:
        _blocks(grid[0, -1], solution, names)
        for axes in grid[1:, -1]:
            _dots(axes, solution, names)
    return figure


def index_set(solution: ProductSolution) -> Figure:
    """Draw which products of levels a solution's space holds, along its first two axes.

    One panel counts the functions of each pair of levels, over all levels of the other axes. The
    other has a dot for each function up to level 8, evenly spaced within its level.

    Parameters
    ----------
    solution : ProductSolution
        A solution in two or more dimensions.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> from wavesym.galerkin import solve_elliptic
    >>> index_set(solve_elliptic(1, 5, dim=2, sparse=True)).axes[0].get_title()
    'Index set: functions by level'
    """
    title, names = _checked(solution)
    figure, ((left, right),) = panels(title, (1, 2), (8.8, 4.4))
    _blocks(left, solution, names)
    _dots(right, solution, names)
    return figure


def _blocks(axes: Any, solution: ProductSolution, names: list[str]) -> None:
    blocks = solution.index_set
    counts = np.zeros((max(blocks)[0] + 1,) * 2, int)
    for key, shape in blocks.items():
        counts[key[:2]] += math.prod(shape)
    axes.set_facecolor("0.93")
    shades = np.ma.log(counts.T)
    axes.imshow(shades, origin="lower", cmap="Blues", vmin=-shades.max(), vmax=2 * shades.max())
    for (i, j), count in np.ndenumerate(counts):
        if count and len(counts) <= 10:
            axes.text(i, j, count, ha="center", va="center", fontsize=min(9, 48 / len(counts)))
    for name, axis in zip(names, (axes.xaxis, axes.yaxis), strict=False):
        axis.set(ticks=range(len(counts)), label_text=f"levels above the coarsest in {name}")
    axes.set_title("Index set: functions by level", fontsize=10)


def _dots(axes: Any, solution: ProductSolution, names: list[str]) -> None:
    blocks = solution.index_set
    coarsest = solution.level - max(blocks)[0]
    for key, shape in blocks.items():
        if not any(key[2:]) and (not any(key) or coarsest + max(key) <= _DOTTED):
            x, y = np.meshgrid(*((np.arange(n) + 0.5) / n for n in shape[:2]))
            axes.plot(x.ravel(), y.ravel(), ".", color=COLOURS[2], markersize=2)
    axes.set(xlabel=names[0], ylabel=names[1], xlim=(0, 1), ylim=(0, 1), aspect="equal")
    axes.set_title("Where the functions lie", fontsize=10)
