"""The smoothness and the condition numbers of a family, against its parameter."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from wavesym import progress
from wavesym.derivation import derive
from wavesym.design.lookup import opened
from wavesym.errors import InputError, MathError
from wavesym.exact import RationalFunctions
from wavesym.exact.domains.exceptional import simplest_between
from wavesym.exact.domains.formulas import name_latex
from wavesym.filters import Bank, Filter
from wavesym.filters.parameter import Setting, placed_near, substituted
from wavesym.galerkin.gram.assembly import limited_size
from wavesym.galerkin.gram.condition import condition_number
from wavesym.interval import Basis
from wavesym.interval.conditions import Condition
from wavesym.plot.figures import COLOURS, panels
from wavesym.refinable import Refinable
from wavesym.verify import certify
from wavesym.verify.gate import BasisLike
from wavesym.verify.validity import ValidInterval

if TYPE_CHECKING:
    from matplotlib.figure import Figure

POINTS = 40
"""Members that are drawn in the proved interval."""


def _interval(subject: Bank | Basis) -> ValidInterval:
    (certificate := certify(subject)).require()
    if not isinstance(found := getattr(certificate, "interval", None), ValidInterval):
        raise MathError("no interval is proved for a family with no dual, so none is drawn")
    return found


def _span(interval: ValidInterval, near: Fraction | None) -> tuple[Fraction, Fraction]:
    """The interval, cut off some way past `near` where it has no end."""
    low, high = interval.inside
    near = simplest_between(low, high) if near is None else near
    reach = 2 * max([Fraction(1), *(abs(end - near) for end in (low, high) if end is not None)])
    return near - reach if low is None else low, near + reach if high is None else high


def _short(low: Fraction, high: Fraction, n: int, parts: int) -> Fraction:
    """A short fraction near the middle of part n, for n from 0 to `parts` - 1 or beyond."""
    middle, step = low + (high - low) * (2 * n + 1) / (2 * parts), (high - low) / (8 * parts)
    return simplest_between(middle - step, middle + step)


def _smoothness(mask: Filter, value: Fraction) -> float:
    with suppress(MathError):
        return float(Refinable(substituted(mask, value)).smoothness.enclosure[0])
    return np.nan


def _draw_smoothness(axes: Any, bank: Bank, values: list[Fraction]) -> None:
    for name, label, colour in (("a", r"$\phi$", 0), ("dual_a", r"$\tilde\phi$", 1)):
        found = [_smoothness(bank.require(name), value) for value in values]
        axes.plot(np.array(values, float), found, color=COLOURS[colour], label=label)
    axes.axhline(0, color="0.6", linewidth=0.8)
    axes.set_title("Smoothness exponent", fontsize=10)


def _draw_conditions(axes: Any, basis: Basis, values: list[Fraction], level: int) -> None:
    found = []
    with progress.step("measuring the members") as report:
        for n, value in enumerate(values):
            report(f"{n} of {len(values)}")
            member = substituted(basis, value)
            found.append([condition_number(member, level, d) or np.nan for d in (0, 1)])
    for label, colour, curve in zip(
        ("mass", "stiffness"), (2, 3), np.transpose(found), strict=True
    ):
        if not np.isnan(curve).all():
            axes.semilogy(np.array(values, float), curve, ".-", color=COLOURS[colour], label=label)
    axes.set_title(f"Condition number at level {level}", fontsize=10)


def parameter(
    family: Bank | BasisLike,
    level: int | None = None,
    *,
    near: Setting | None = None,
    bc: Condition | None = None,
) -> Figure:
    """Draw the smoothness and the condition numbers of a family against its parameter.

    Parameters
    ----------
    family : Bank, Basis or path
        A basis in a parameter, or a bank from which one is derived.
    level : int, optional
        The level of the condition numbers. The default gives about 130 functions.
    near : str or Fraction, optional
        The value, such as "t=3/5", around which the proved interval is drawn. The default is the
        family's own, or else the middle of the first interval in which the bank is valid.
    bc : str, optional
        The ends of a bank's basis. The default is "free".

    Returns
    -------
    Figure
        Two panels, in which the values that are not proved valid are shaded. The stiffness matrix
        is drawn where phi has a derivative in L2 and the ends make that matrix invertible.

    Raises
    ------
    MathError
        If the family fails its certificate.

    Examples
    --------
    >>> from wavesym import design
    >>> parameter(design.dual("haar", 1, parameter="t"), 3).axes[1].get_title()
    'Condition number at level 3'
    """
    subject = opened(family)
    if not isinstance(subject, Bank | Basis) or not isinstance(subject.domain, RationalFunctions):
        raise InputError(f"expected a bank or a basis in a parameter, not {subject!r:.60}")
    if isinstance(subject := placed_near(subject, near), Bank):
        if getattr(subject.domain, "near", None) is None:
            subject = placed_near(subject, _short(*_span(_interval(subject), None), 0, 1))
        subject = derive(subject, "free" if bc is None else bc)
    elif bc is not None:
        raise InputError("bc goes with a bank: a basis has its ends already")
    domain: Any = subject.domain
    if level is None:
        level = next(j for j in range(subject.coarsest + 1, 41) if subject.size(j) >= 120)
    limited_size(subject, level)
    low, high = _span(interval := _interval(subject), domain.near)
    values = [_short(low, high, n, POINTS) for n in range(-POINTS // 10, POINTS * 11 // 10)]
    title = f"The {subject.title}: valid for {interval}"
    figure, grid = panels(title, (1, 2), (9, 3.8), sharex=True)
    _draw_smoothness(grid[0, 0], subject.bank, values)
    _draw_conditions(grid[0, 1], subject, [value for value in values if value in interval], level)
    for axes in grid.flat:
        for end, edge in ((interval.lower, values[0]), (interval.upper, values[-1])):
            if end is not None:
                axes.axvspan(float(end), float(edge), color="0.92", zorder=0)
        if domain.near is not None:
            axes.axvline(float(domain.near), color="0.6", linewidth=0.8, linestyle=":")
        axes.set(xlabel=f"${name_latex(domain.name)}$", xlim=(float(values[0]), float(values[-1])))
        axes.legend(fontsize=9, frameon=False)
    return figure
