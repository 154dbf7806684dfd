"""The Helmholtz equation -u'' - k^2 u = f with u(0) = 0 and u'(1) = i k u(1) (Section 4.1)."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from wavesym.derivation import derive
from wavesym.errors import InputError, LimitError, MathError, WavesymWarning
from wavesym.galerkin.gram.assembly import checked_level, checked_size
from wavesym.galerkin.helmholtz.partition import chosen_waves, cut_again, is_auto, may_resonate
from wavesym.galerkin.helmholtz.spot_check import SpotCheck
from wavesym.galerkin.helmholtz.system import HelmholtzSystem
from wavesym.galerkin.helmholtz.waves import Waves
from wavesym.galerkin.solvers.defaults import helmholtz_basis, papers_basis
from wavesym.galerkin.solvers.solution import Solution
from wavesym.galerkin.solvers.splines import Splines, spline_basis
from wavesym.galerkin.sources.closed_form import Precise, mp
from wavesym.galerkin.sources.filon import Rate
from wavesym.galerkin.sources.formula import real_constant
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
    basis: BasisLike | None = None,
) -> Solution:
    """The Galerkin solution on the mesh of width 2^-level.

    `waves` is "none", the inner points of a partition, or "auto", which cuts where the source
    jumps. The `radiation` condition is "natural", which imposes it weakly, or "modified", which
    is the paper's method.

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
    basis = _fitting_basis(basis, modified)
    checked_size(basis, level)
    start, f = time.perf_counter(), as_source(source)
    rate, splines = Rate.of(mp.j * k), Splines(basis.phi, level)
    added = chosen_waves(waves, rate, f, splines, modified)

    def solved(added: Waves | None) -> Solution:
        system = HelmholtzSystem(basis, level, k, modified, added)
        single_scale, panels = system.solve(f)
        return Solution(
            source=f,
            method="banded LU" + " and the Schur complement of the waves" * bool(added),
            seconds=time.perf_counter() - start,
            is_real=False,
            k=float(k),
            partition=added.points if added else (),
            waves=len(added or ()),
            _system=system,
            _single_scale=single_scale,
            _added=panels,
        )

    u = solved(added)
    if added is None or k < _LEAST_CHECKED:
        return u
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
    return u


def wave_number(given: Any) -> Precise:
    k, (least, most) = real_constant(given, "k"), WAVE_NUMBERS
    if k <= 0:
        raise InputError(f"k must be positive, not {given!s:.40}")
    if not least <= float(k) <= most:
        raise LimitError(f"k is {given!s:.40}, past the limits of {least:g} and {most:g}")
    return k


def _fitting_basis(basis: BasisLike | None, modified: bool) -> Basis:
    right = (0,) if modified else ()
    if basis is None:
        return papers_basis() if modified else helmholtz_basis()
    basis = spline_basis(basis, 1)
    if (basis.left.vanishing_derivatives, basis.right.vanishing_derivatives) == ((0,), right):
        return basis
    ends = "dirichlet ends" if modified else "a dirichlet left end and a free right end"
    try:
        fitting = _with_ends(basis, right)
    except MathError as error:
        raise MathError(f"this method needs a basis with {ends}: {error}") from None
    message = f"this method needs {ends}, so it uses such a basis of the same bank"
    warnings.warn(message, WavesymWarning, stacklevel=3)
    return fitting


@lru_cache(maxsize=16)
def _with_ends(basis: Basis, right: tuple[int, ...]) -> Basis:
    norm = None if basis.bank.orthogonal_derivative else "H1"
    return derive(basis.bank, left=(0,), right=right, norm=norm)
