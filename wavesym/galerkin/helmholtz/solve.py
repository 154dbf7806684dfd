"""The Helmholtz equation -u'' - k^2 u = f with u(0) = 0 and u'(1) = i k u(1) (Section 4.1)."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from wavesym.errors import InputError, LimitError, WavesymWarning
from wavesym.galerkin.gram.assembly import checked_level, checked_size
from wavesym.galerkin.helmholtz.partition import chosen_waves, cut_again, is_auto, may_resonate
from wavesym.galerkin.helmholtz.spot_check import SpotCheck
from wavesym.galerkin.helmholtz.system import HelmholtzSystem, helmholtz_solution
from wavesym.galerkin.helmholtz.waves import Waves
from wavesym.galerkin.solvers.defaults import fitted, helmholtz_basis, papers_basis
from wavesym.galerkin.solvers.solution import Solution
from wavesym.galerkin.solvers.splines import Splines
from wavesym.galerkin.sources.closed_form import ClosedForm, Precise, mp
from wavesym.galerkin.sources.filon import Rate
from wavesym.galerkin.sources.formula import constant
from wavesym.galerkin.sources.panels import combination, overlaps, rounded
from wavesym.galerkin.sources.source import as_source
from wavesym.interval import Basis
from wavesym.verify.gate import BasisLike

RADIATION = ("natural", "modified")
WAVE_NUMBERS = (1e-12, 1e12)

_LEAST_CHECKED = 1e-6
"""Below this k, Green's function cancels too much in floats."""

_ROUNDING, _NOTICEABLE, _WORTH_A_CUT = 1e-9, 0.05, 3


def solve_helmholtz(
    k: Any,
    source: Any,
    level: int,
    *,
    waves: str | Iterable[Any] = "auto",
    radiation: str = "natural",
    left_values: Any = None,
    right_values: Any = None,
    incoming: Any = None,
    basis: BasisLike | None = None,
) -> Solution:
    """The Galerkin solution of -u'' - k^2 u = f, with u(0) and u'(1) - i k u(1) given.

    Section 4.1 of the paper: waves on the pieces of a partition join the wavelets, so the mesh
    need not resolve k.

    Parameters
    ----------
    k : number or str
        The wave number. A positive imaginary part damps the waves.
    source : str, number, sympy expression or callable
        f.
    level : int
        The mesh width is 2^-level, with a level of at most 20.
    waves : str or iterable
        "none", the inner points of a partition, or "auto", which cuts where the source jumps.
    radiation : {"natural", "modified"}
        Impose the condition at 1 weakly, or by the paper's method, which takes a real k.
    left_values, right_values : number or str, optional
        u(0), and u'(1) - i k u(1). By default 0.
    incoming : number or str, optional
        The amplitude at 1 of a plane wave exp(-ik (x - 1)) that comes in from the right.
    basis : Basis, str or path, optional
        A basis of splines, a preset's name, a table or a bank. By default hats.

    Returns
    -------
    Solution

    Raises
    ------
    InputError
        If k has a negative real or imaginary part, or a modulus outside 1e-12 to 1e12.

    Warns
    -----
    WavesymWarning
        If a point is off the mesh, or a check by Green's function finds an error above 5%.

    Examples
    --------
    >>> u = solve_helmholtz(20000, "chi(3/16, 5/16)", 4)
    >>> u
    <solution of -u'' - k^2 u = f, k = 20000, at level 4: 16 functions and 6 waves>
    >>> u.relative_l2_error < 1e-12
    True
    """
    level, k = checked_level(level), wave_number(k)
    if radiation not in RADIATION:
        raise InputError(f"the radiation condition is natural or modified, not {radiation!r:.40}")
    modified = radiation == "modified"
    if modified and mp.im(k):
        raise InputError("the paper's modified method takes a real k: use the natural condition")
    given = {"the left value": left_values, "the right value": right_values, "incoming": incoming}
    left, right, plane = (0 if x is None else constant(x, name) for name, x in given.items())
    data = (left, right - 2 * mp.j * k * plane)
    basis = _fitting_basis(basis, modified)
    checked_size(basis, level)
    start, f = time.perf_counter(), as_source(source)
    rate, splines = Rate.of(mp.j * k), Splines(basis.phi, level)
    added = chosen_waves(waves, rate, f, splines, modified)

    def solved(added: Waves | None) -> Solution:
        system = HelmholtzSystem(basis, level, k, modified, added, data)
        single_scale, panels = system.solve(f)
        return Solution(
            source=f,
            method="banded LU" + " and the Schur complement of the waves" * bool(added),
            seconds=time.perf_counter() - start,
            is_real=False,
            k=system.k,
            partition=added.points if added else (),
            waves=len(added or ()),
            _system=system,
            _single_scale=single_scale,
            _added=panels,
        )

    u = solved(added)
    if added is None or abs(k) < _LEAST_CHECKED:
        return _with_data(u, k, data)
    check = SpotCheck.of(rate, f.panels, added.points)
    error = check.error(u)
    if is_auto(waves) and not modified and error > _ROUNDING and may_resonate(rate, splines):
        other = solved(cut_again(added, splines))
        if _WORTH_A_CUT * (less := check.error(other)) < error:
            u, error = other, less
        u = replace(u, seconds=other.seconds)
    if error > _NOTICEABLE:
        message = f"the solution is off by about {error:.0%} where Green's function checks it"
        warnings.warn(f"{message}: take a finer level", WavesymWarning, stacklevel=2)
    return _with_data(u, k, data)


def _with_data(u: Solution, k: Precise, data: tuple[Precise, Precise]) -> Solution:
    """Plus the two waves that solve the equation without a source, and have the data."""
    if not any(data):
        return u
    waves = rounded(helmholtz_solution(k, ClosedForm.smooth({}), data))
    both = tuple(combination((1, 1), pair) for pair in overlaps(u._added, waves))
    return replace(u, _added=both or waves)


def wave_number(given: Any) -> Precise:
    k, (least, most) = constant(given, "k"), WAVE_NUMBERS
    if not mp.im(k) and k <= 0:
        raise InputError(f"k must be positive, not {given!s:.40}")
    if mp.re(k) < 0 or mp.im(k) < 0:
        raise InputError(
            f"a complex k has no negative part, since waves go out as exp(ikx) and are damped: "
            f"not {given!s:.40}"
        )
    if not least <= float(abs(k)) <= most:
        raise LimitError(f"k is {given!s:.40}, past the limits of {least:g} and {most:g}")
    return k if mp.im(k) > 1e-300 else mp.re(k)


def _fitting_basis(basis: BasisLike | None, modified: bool) -> Basis:
    right = (0,) if modified else ()
    if basis is None:
        return papers_basis() if modified else helmholtz_basis()
    return fitted(basis, 1, (0,), right)
