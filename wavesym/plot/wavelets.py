"""Pictures of scaling functions and wavelets, drawn through their averages over small cells."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from wavesym import limits
from wavesym.design.catalogue import as_bank
from wavesym.design.completion import completed_if_biorthogonal
from wavesym.design.lookup import opened
from wavesym.errors import InputError, LimitError, MathError, WavesymWarning
from wavesym.filters import Bank, Filter
from wavesym.galerkin.gram.assembly import checked_size
from wavesym.interval import Basis, Side
from wavesym.plot import averages
from wavesym.plot.averages import Averages
from wavesym.plot.figures import COLOURS, panels
from wavesym.refinable import Refinable
from wavesym.verify.gate import BasisLike, as_basis, sound

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DEPTH = 8
"""A generator is drawn through its averages over cells of width 2^-DEPTH."""

FUNCTIONS = 600
"""Functions in a picture of a whole basis."""

_PLAIN, _TILDE = (r"\phi", r"\psi"), (r"\tilde\phi", r"\tilde\psi")

Generator = tuple[str, Refinable, Filter | None]
"""A symbol, a refinable function, and the filter that makes a wavelet of it, if any."""


def _generators(subject: Bank | Basis) -> list[Generator]:
    """phi, psi and their duals, as far as they exist as functions."""
    if isinstance(subject, Basis):
        sides = [(side.phi, side.b) for side in subject.left.sides.values()]
        return _named(sides if subject.has_dual else sides[:1])
    bank, pairs = subject, []
    with suppress(MathError):
        bank = completed_if_biorthogonal(bank)
    pairs.append((Refinable(bank.a), bank.b))
    if bank.dual_a is not None:
        if (exponent := Refinable(bank.dual_a).smoothness).exceeds(0):
            pairs.append((Refinable.dual_of(bank), bank.dual_b))
        else:
            message = f"the dual is left out: its smoothness exponent, {exponent}, is not above 0"
            warnings.warn(message, WavesymWarning, stacklevel=3)
    return _named(pairs)


def _named(pairs: Sequence[tuple[Refinable, Filter | None]]) -> list[Generator]:
    found: list[Generator] = []
    for (phi, b), names in zip(pairs, (_PLAIN, _TILDE), strict=False):
        found += [(names[0], phi, None), (names[1], phi, b)][: 1 + (b is not None)]
    return found


def _subject(subject: Bank | BasisLike | Filter) -> tuple[Bank | Basis, str]:
    """The bank or basis, and its title."""
    if isinstance(found := opened(subject), Basis):
        return found if found is subject else sound(found, subject), found.title
    bank = as_bank(found)
    return bank, bank.name or "the bank"


def _trimmed(curves: Averages, margins: tuple[int, int]) -> tuple[Any, Any]:
    """The points and values where a function is not zero, with zeros added on either side."""
    size = abs(curves.values).max(axis=0)
    first, last = np.flatnonzero(size >= 1e-12 * size.max())[[0, -1]]
    first = first if margins[0] else 0
    x = curves.midpoints[0] + np.arange(first - margins[0], last + 1 + margins[1]) / 2**curves.depth
    return x, np.pad(curves.values[:, first : last + 1], [(0, 0), margins])


def _panel(axes: Any, symbol: str, curves: Averages, end: str = "") -> None:
    """The components of one vector function. Those of the right end are drawn up to N."""
    axes.set_title(f"${symbol}^{end}$" if end else f"${symbol}$", fontsize=11)
    if not len(curves.values):
        axes.text(0.5, 0.5, "none", ha="center", color="grey", transform=axes.transAxes)
        axes.set_axis_off()
        return
    x, values = _trimmed(curves, (0 if end else 2**DEPTH // 8, 2**DEPTH // 8))
    axes.axhline(0, color="0.85", linewidth=0.6)
    for i, y in enumerate(values):
        style = {"color": COLOURS[i % len(COLOURS)], "linestyle": "--" if i == 1 else "-"}
        axes.plot(-x if end == "R" else x, y, linewidth=0.9, label=str(i + 1), **style)
    axes.locator_params(axis="x", integer=True, nbins=5)
    if end:
        axes.set_xlim((-x[-1], 0) if end == "R" else (0, x[-1]))
    if end == "R":
        axes.xaxis.set_major_formatter(lambda x, _: f"$N{x:+g}$" if x else "$N$")
    if 1 < len(values) <= len(COLOURS):
        options = {"handlelength": 1.3, "columnspacing": 0.8, "labelspacing": 0.2}
        axes.legend(fontsize=7, frameon=False, ncols=1 + (len(values) > 3), **options)


def _caption(figure: Figure, phis: Sequence[Refinable], depth: int) -> None:
    """Say what is drawn where the function itself may be unbounded."""
    if not all(phi.is_spline or phi.smoothness.exceeds(Fraction(1, 2)) for phi in phis):
        text = f"Rough functions are shown by their averages over cells of width $2^{{-{depth}}}$."
        figure.supxlabel(text, fontsize=8, color="0.35")


def generators(subject: Bank | BasisLike | Filter) -> Figure:
    """Draw phi, psi and their duals, as in the paper's Figures 3 and 4.

    Parameters
    ----------
    subject : Bank, Basis, Filter, str or path
        For a basis, the boundary functions of each end stand beside them.

    Returns
    -------
    matplotlib.figure.Figure

    Warns
    -----
    WavesymWarning
        If the dual is left out, because it is not in L2.

    Examples
    --------
    >>> generators("cdf2.2")
    <picture: Generators of cdf2.2>
    """
    found, name = _subject(subject)
    listed, title = _generators(found), f"Generators of {'the ' * isinstance(found, Basis)}{name}"
    curves = [averages.on_the_line(phi, DEPTH, b) for _, phi, b in listed]
    if isinstance(found, Basis) and _has_boundary_functions(found):
        figure, grid = panels(title, (len(listed), 3), (10, 0.6 + 2.1 * len(listed)))
        for label, column, end in (("L", 0, found.left), ("R", 2, found.right)):
            s = end.s(found.coarsest)
            boundary = [f for side in end.sides.values() for f in _boundary_functions(side, s)]
            for axes, (symbol, *_), own in zip(grid[:, column], listed, boundary, strict=False):
                _panel(axes, symbol, own, label)
        middle = grid[:, 1]
    else:
        rows, columns = (2, 2) if len(listed) == 4 else (1, len(listed))
        figure, grid = panels(title, (rows, columns), (0.5 + 3.6 * columns, 0.5 + 2.5 * rows))
        middle = grid.flat
    for axes, (symbol, *_), own in zip(middle, listed, curves, strict=True):
        _panel(axes, symbol, own)
    _caption(figure, [phi for _, phi, _ in listed], DEPTH)
    return figure


def _has_boundary_functions(basis: Basis) -> bool:
    sides = (side for end in basis.ends.values() for side in end.sides.values())
    return any(side.count or side.wavelet_count for side in sides)


def _boundary_functions(side: Side, s: Fraction | None) -> tuple[Averages, Averages]:
    return averages.boundary_scaling(side, DEPTH, s), averages.boundary_wavelets(side, DEPTH, s)


def _power_of_two(n: Fraction | int) -> str:
    return "" if n == 0 else "2" if n == 1 else f"2^{{{n}}}"


def elements(
    subject: Bank | BasisLike | Filter,
    places: Sequence[tuple[int, int]] = ((0, 0), (1, 3), (2, 9)),
) -> Figure:
    """Draw 2^(j/2) phi(2^j x - k) and the same of psi, as in the paper's Figure 1.

    Parameters
    ----------
    subject : Bank, Basis, Filter, str or path
        A bank, a basis or a mask, or its name or file.
    places : list of (int, int)
        Up to eight pairs (j, k) of a level and a shift.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> elements("cdf2.2", [(0, 0), (2, 5)])
    <picture: Elements of cdf2.2>
    """
    try:
        pairs = [
            (limits.whole(j, "j", None, limits.LEVEL), limits.whole(k, "k", None, 2**limits.LEVEL))
            for j, k in places
        ]
    except LimitError:
        raise
    except (TypeError, ValueError):
        pairs = []
    if not pairs:
        raise InputError(f"places are pairs (j, k) of whole numbers, not {places!r:.60}")
    limits.at_most(len(pairs), len(COLOURS), "the number of places")
    found, name = _subject(subject)
    listed = [generator for generator in _generators(found) if generator[0] in _PLAIN]
    figure, grid = panels(f"Elements of {name}", (1, len(listed)), (0.5 + 4.2 * len(listed), 3.3))
    for axes, (symbol, phi, b) in zip(grid.flat, listed, strict=True):
        x, values = _trimmed(averages.on_the_line(phi, DEPTH, b), (1, 1))
        axes.axhline(0, color="0.85", linewidth=0.6)
        for colour, (j, k) in zip(COLOURS, pairs, strict=False):
            lines = axes.plot((x + k) / 2**j, values.T * 2 ** (j / 2), color=colour, linewidth=1)
            factor, dilation = (_power_of_two(n) for n in (Fraction(j, 2), j))
            lines[0].set_label(f"${factor}{symbol}({dilation}x{f'{-k:+}' if k else ''})$")
            for line in lines[1:]:
                line.set_linestyle("--")
        axes.legend(fontsize=8, frameon=False)
    _caption(figure, [listed[0][1]], DEPTH)
    return figure


def functions(basis: BasisLike, level: int | None = None, *, dual: bool = False) -> Figure:
    """Draw a whole basis: the coarsest scaling functions, then a row for each level of wavelets.

    The boundary functions are in colour.

    Parameters
    ----------
    basis : Basis, str or path
        A basis, a preset's name or a table.
    level : int, optional
        The functions are those of `basis.functions(level)`, by default up to three rows of
        wavelets.
    dual : bool
        Draw their duals instead.

    Returns
    -------
    matplotlib.figure.Figure

    Raises
    ------
    LimitError
        Past 600 functions.

    Examples
    --------
    >>> [axes.get_ylabel()[2:5] for axes in functions("hmw2019", 3).axes]
    ['Phi', 'Psi']
    """
    basis = as_basis(basis)
    if level is None:
        fitting = [j for j in range(1, 4) if basis.size(basis.coarsest + j) <= FUNCTIONS // 4]
        level = basis.coarsest + max(fitting, default=1)
    limits.at_most(checked_size(basis, level), FUNCTIONS, "the number of functions in a picture")
    depth = max(level + 4, 12 - basis.length.bit_length())
    curves = averages.on_the_interval(basis, level, depth, dual=dual)
    levels = range(basis.coarsest, level)
    title = f"The {'dual of the ' * dual}{basis.title}"
    figure, grid = panels(title, (1 + len(levels), 1), (8, 1.6 + 1.0 * len(levels)), sharex=True)
    ends = [0, *(basis.size(j) for j in range(basis.coarsest, level + 1))]
    for row, axes in enumerate(grid.flat):
        j, values = basis.coarsest + max(0, row - 1), curves.values[ends[row] : ends[row + 1]]
        left, right = (_own_functions(side, wavelets=row > 0) for side in _sides(basis, dual))
        for i, y in enumerate(values):
            shown = np.convolve(abs(y) > 1e-12 * abs(y).max(), [1, 1, 1], "same") > 0
            inward = i if i < left else len(values) - 1 - i if i >= len(values) - right else None
            if inward is None:
                style = {"color": ("0.25", "0.6")[i % 2], "linewidth": 0.7}
            else:
                style = {"color": COLOURS[1 + inward % 7], "linewidth": 1.1, "zorder": 3}
            axes.plot(curves.midpoints[shown], y[shown], **style)
        symbol = (r"\tilde" * dual) + (r"\Psi" if row else r"\Phi")
        axes.set_ylabel(f"${symbol}_{{{j}}}$", rotation=0, va="center", ha="right", fontsize=12)
        axes.set_xlim(0, basis.length)
    figure.align_ylabels()
    _caption(figure, [_sides(basis, dual)[0].phi], curves.depth)
    return figure


def _sides(basis: Basis, dual: bool) -> list[Side]:
    return [end.sides["dual" if dual else "primal"] for end in basis.ends.values()]


def _own_functions(side: Side, *, wavelets: bool) -> int:
    return side.wavelet_count if wavelets else side.count
