"""Pictures of a solution with its source and its error."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from wavesym import limits
from wavesym.errors import InputError
from wavesym.plot.envelope import draw, points
from wavesym.plot.figures import COLOURS, panels
from wavesym.plot.products import modes, surface

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from wavesym.galerkin import AdaptiveSolution, Eigenpairs, FiniteDifferences, Solution

_TRUE = "0.55"


def solution(
    solution: Solution | AdaptiveSolution | FiniteDifferences, *others: Solution | FiniteDifferences
) -> Figure:
    """Draw the source, the solution and, where the true solution is known, that and the error.

    A complex solution has a panel for each part. A curve that turns too often to be drawn is shown
    as a band between its least and greatest values.

    Parameters
    ----------
    solution : Solution, AdaptiveSolution, FiniteDifferences or ProductSolution
        One in several dimensions is drawn by `surface`. An adaptive one is drawn above its
        wavelets, which stand by level and position.
    *others : Solution or FiniteDifferences
        Up to six other solutions of the same problem, which are drawn behind it.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> from wavesym.galerkin import solve_biharmonic
    >>> [axes.get_title() for axes in solution(solve_biharmonic(1, 3)).axes]
    ['Source $f$', 'Solution $u$', 'Error $u_h - u$']
    """
    from wavesym.galerkin import AdaptiveSolution, FiniteDifferences, ProductSolution, Solution

    if isinstance(solution, AdaptiveSolution):
        if others:
            raise InputError("an adaptive solution is drawn alone")
        return _adaptive(solution)
    if isinstance(solution, ProductSolution) and not others:
        return surface(solution)
    given = (solution, *others)
    for u in given:
        if not isinstance(u, Solution | FiniteDifferences):
            raise InputError(f"expected a solution, such as solve_helmholtz gives, not {u!r:.60}")
    limits.at_most(len(given), len(COLOURS) - 1, "the number of solutions in a picture")
    edges = [0.0, *map(float, solution.source.breaks), 1.0]
    x, true = points(edges, closed=True), solution.true_solution
    found = [(_label(u), colour, u(x)) for u, colour in zip(given, COLOURS[1:], strict=False)]
    exact = [] if true is None else [("true solution", _TRUE, true(x))]
    is_real = not any(np.iscomplexobj(values) for *_, values in found)

    count = 2 + (not is_real) + len(exact)
    shape, size = ((2, 2), (9, 6)) if count == 4 else ((1, count), (0.5 + 3.6 * count, 3.5))
    title = repr(solution)[1:-1]
    figure, grid = panels(title[0].upper() + title[1:], shape, size)
    first, *rest = grid.flat if count < 4 else grid.flat[[0, 2, 3, 1]]
    bands = [_source(first, solution, edges)]
    parts = {"Solution $u$": np.real} if is_real else {"Re $u$": np.real, "Im $u$": np.imag}
    for axes, (name, part) in zip(rest, parts.items(), strict=False):
        curves = [(label, colour, part(values)) for label, colour, values in found + exact]
        bands.append(_panel(axes, name, x, curves))
    for *_, values in exact:
        errors = [
            (_error_label(u), colour, own - values if is_real else abs(own - values))
            for u, (_, colour, own) in zip(given, found, strict=True)
        ]
        bands.append(
            _panel(rest[-1], f"Error ${'u_h - u' if is_real else '|u_h - u|'}$", x, errors)
        )
        _legend(rest[-1])
    _legend(rest[0])
    if any(bands):
        text = "A band is the envelope of a curve that turns too often to be drawn."
        figure.supxlabel(text, fontsize=8, color="0.35")
    return figure


def eigenfunctions(pairs: Eigenpairs) -> Figure:
    """The functions of the lowest eigenvalues, at most twelve, each in a panel of its own.

    Parameters
    ----------
    pairs : Eigenpairs
        What `solve_eigen` returns. In several dimensions each is drawn on the plane of the first
        two axes through the centre.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> from wavesym.galerkin import solve_eigen
    >>> eigenfunctions(solve_eigen(2, 4))
    <picture: Eigenfunctions>
    """
    from wavesym.galerkin import Eigenpairs, Solution

    if not isinstance(pairs, Eigenpairs):
        raise InputError(f"expected what solve_eigen gives, not {pairs!r:.60}")
    if not isinstance(pairs.functions[0], Solution):
        return modes(pairs)
    count, x = min(12, len(pairs.functions)), points([0.0, 1.0], closed=True)
    rows, columns = -(-count // 3), min(count, 3)
    figure, grid = panels(
        "Eigenfunctions", (rows, columns), (0.5 + 3.2 * columns, 0.6 + 2.2 * rows)
    )
    for i, axes in enumerate(grid.flat):
        if i < count:
            title = f"$\\lambda_{{{i + 1}}}$ = {pairs.eigenvalues[i]:.6g}"
            _panel(axes, title, x, [("", COLOURS[1], pairs.functions[i](x))])
        else:
            axes.set_axis_off()
    return figure


def _adaptive(u: AdaptiveSolution) -> Figure:
    title, middles = repr(u)[1:-1], u.supports.mean(axis=1)
    figure, ((above,), (below,)) = panels(
        title[0].upper() + title[1:], (2, 1), (7.5, 6), sharex=True
    )
    x = np.union1d(points([0.0, 1.0], closed=True), [*middles, *u.supports.ravel()])
    values = u(x)
    curves = [("real part", COLOURS[1], values.real), ("imaginary part", COLOURS[2], values.imag)]
    _panel(above, "Solution $u$", x, curves[: 2 - u.is_real])
    if not u.is_real:
        _legend(above)
    shade = np.log10(np.maximum(u.shares, u.tolerance / 100))
    order = np.argsort(shade)
    dots = below.scatter(
        middles[order], u.levels[order], 14, shade[order], linewidths=0, cmap="viridis_r"
    )
    below.set_title("Wavelets in use", fontsize=10)
    below.set(xlabel="position", ylabel="level", xlim=(-0.01, 1.01))
    below.locator_params(axis="y", integer=True)
    bar = figure.colorbar(dots, ax=below, format="$10^{{{x:g}}}$", label="share of the norm")
    bar.ax.tick_params(labelsize=8)
    return figure


def _label(u: Solution | FiniteDifferences) -> str:
    if not hasattr(u, "waves"):
        return f"finite differences, level {u.level}"
    return f"wavelets{f' and {u.waves} waves' if u.waves else ''}, level {u.level}"


def _error_label(u: Solution | FiniteDifferences) -> str:
    error = u.relative_l2_error
    return "" if error is None else f"relative $L_2$ error {error:.3g}"


def _source(axes: Any, u: Solution | FiniteDifferences, edges: Sequence[float]) -> bool:
    """It may be singular at an edge, so it is drawn from inside each piece, however short."""
    x = np.union1d(points(edges, closed=False), [(a + b) / 2 for a, b in pairwise(edges)])
    f = u.source(x)
    curves = [("real part", COLOURS[0], f.real), ("imaginary part", COLOURS[3], f.imag)]
    is_band = _panel(axes, "Source $f$", x, curves[: 1 + np.iscomplexobj(f)])
    if np.iscomplexobj(f):
        _legend(axes)
    return is_band


def _panel(axes: Any, title: str, x: Any, curves: Sequence[tuple[str, str, Any]]) -> bool:
    """The first curve lies on top. Returns whether any is a band."""
    axes.set_title(title, fontsize=10)
    axes.set_xlim(0, 1)
    axes.ticklabel_format(axis="y", scilimits=(-3, 4), useMathText=True)
    axes.yaxis.get_offset_text().set_fontsize(8)
    bands = [
        draw(axes, x, y, color=colour, label=label, zorder=2 - i / 10, wide=colour == _TRUE)
        for i, (label, colour, y) in enumerate(curves)
    ]
    return any(bands)


def _legend(axes: Any) -> None:
    """Above the curves, in room that is made for it."""
    rows, (low, high) = len(axes.get_legend_handles_labels()[0]), axes.get_ylim()
    axes.set_ylim(low, high + (high - low) * 0.09 * rows)
    axes.legend(fontsize=8, frameon=False, loc="upper left", labelspacing=0.2, borderpad=0)
