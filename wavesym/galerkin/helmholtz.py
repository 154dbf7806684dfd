"""The Helmholtz equation -u'' - k^2 u = f with u(0) = 0 and u'(1) = i k u(1) (Section 4.1)."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

from wavesym import limits
from wavesym.derivation import derive
from wavesym.errors import InputError, LimitError, MathError, WavesymWarning
from wavesym.galerkin.assembly import LEVEL, checked_level, checked_size
from wavesym.galerkin.closed_form import Precise, mp
from wavesym.galerkin.defaults import default_basis, papers_basis
from wavesym.galerkin.formula import BREAKS, real_constant
from wavesym.galerkin.helmholtz_system import HelmholtzSystem
from wavesym.galerkin.oscillation import Rate
from wavesym.galerkin.points import exact_points
from wavesym.galerkin.solution import Solution
from wavesym.galerkin.source import Source, as_source
from wavesym.galerkin.splines import Splines, require_splines
from wavesym.galerkin.waves import Waves
from wavesym.interval import Basis

RADIATION = ("natural", "modified")
WAVE_NUMBERS = (1e-12, 1e12)


def solve_helmholtz(
    k: Any,
    source: Any,
    level: int,
    *,
    waves: str | Iterable[Any] = "auto",
    radiation: str = "natural",
    basis: Basis | None = None,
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
    checked_level(level)
    k = wave_number(k)
    if radiation not in RADIATION:
        raise InputError(f"the radiation condition is natural or modified, not {radiation!r:.40}")
    modified = radiation == "modified"
    basis = _fitting_basis(basis, modified)
    checked_size(basis, level)
    start, f = time.perf_counter(), as_source(source)
    splines, points = Splines(basis.phi, level), _partition(waves, f, modified)
    added = None
    if points is not None:
        # A wave has kinks. The paper's method on hats has none to offer between mesh points.
        hats = [] if modified and splines.has_kink(Fraction(0)) else points
        needed = tuple(x for x in hats if not splines.has_kink(x))
        added = Waves(Rate.of(mp.j * k), points, needed, modified)
    _warn(splines, float(k), f, added, chosen=not (isinstance(waves, str) and waves == "auto"))
    system = HelmholtzSystem(basis, level, k, modified, added)
    single_scale, panels = system.solve(f)
    return Solution(
        source=f,
        method="banded LU" + " and the Schur complement of the waves" * bool(added),
        seconds=time.perf_counter() - start,
        is_real=False,
        k=float(k),
        partition=points or (),
        waves=len(added or ()),
        _system=system,
        _single_scale=single_scale,
        _added=panels,
    )


def wave_number(given: Any) -> Precise:
    k, (least, most) = real_constant(given, "k"), WAVE_NUMBERS
    if k <= 0:
        raise InputError(f"k must be positive, not {given!s:.40}")
    if not least <= float(k) <= most:
        raise LimitError(f"k is {given!s:.40}, past the limits of {least:g} and {most:g}")
    return k


def _fitting_basis(basis: Basis | None, modified: bool) -> Basis:
    right = (0,) if modified else ()
    if basis is None:
        return papers_basis() if modified else default_basis(1, (0,), right)
    require_splines(basis, 1)
    if (basis.left.vanishing_derivatives, basis.right.vanishing_derivatives) == ((0,), right):
        return basis
    ends = "dirichlet ends" if modified else "a dirichlet left end and a free right end"
    try:
        fitting = _with_ends(basis, right)
    except MathError as error:
        raise MathError(f"this method needs a basis with {ends}: {error}") from None
    _note(f"this method needs {ends}, so it uses such a basis of the same bank")
    return fitting


@lru_cache(maxsize=16)
def _with_ends(basis: Basis, right: tuple[int, ...]) -> Basis:
    norm = None if basis.bank.orthogonal_derivative else "H1"
    return derive(basis.bank, left=(0,), right=right, norm=norm)


def _partition(waves: Any, f: Source, modified: bool) -> tuple[Fraction, ...] | None:
    """The inner points, or None for no waves.

    A kink in the source sends out waves too, 1/k times weaker than a jump. It gets a cut unless
    that might harm, as one off the mesh does to the paper's method.
    """
    if waves is None or (isinstance(waves, str) and waves == "none"):
        return None
    if isinstance(waves, str) and waves == "auto":
        points = f.jumps if modified else f.breaks
    else:
        try:
            points = tuple(sorted({x for x in exact_points(waves) if 0 < x < 1}))
        except InputError as error:
            raise InputError(f"the waves are auto, none or a list of points: {error}") from None
    limits.at_most(len(points), BREAKS, "the number of partition points")
    return points


def _warn(splines: Splines, k: float, f: Source, waves: Waves | None, *, chosen: bool) -> None:
    points = waves.points if waves else ()
    level, needed = splines.level, splines.resolving_level(k)
    cuts = [x for x in points if chosen or x in f.jumps]
    if off := [x for x in cuts if (x * 2**level).denominator > 1]:
        effect = "the error may be large"
        if waves and waves.hats:
            effect = "the partition's own hat functions make up for that"
        _note(_off_the_mesh("partition point", off, level) + f"; {effect}")
    uncut = [x for x in f.jumps if x not in points]
    if off := [x for x in uncut if (x * 2**level).denominator > 1]:
        _note(_off_the_mesh("source's jump", off, level))
    if level < needed and (waves is None or uncut):
        cause = "no waves" if waves is None else f"no cut at the jump at {_listed(uncut)}"
        cure = f"level {needed} can" if needed <= LEVEL else f"no level up to {LEVEL} can"
        _note(
            f"with {cause}, the mesh of level {level} cannot resolve k = {k:g}: {cure}, and so can waves on every piece of the source"
        )


def _listed(points: list[Fraction]) -> str:
    shown = [str(x) if x.denominator < 10**7 else f"{float(x):.9g}" for x in points[:6]]
    return ", ".join(shown) + ", ..." * (len(points) > 6)


def _off_the_mesh(what: str, points: list[Fraction], level: int) -> str:
    def first_level(x: Fraction) -> int | None:
        return next((j for j in range(LEVEL + 1) if (x * 2**j).denominator == 1), None)

    held = {x: j for x in points if (j := first_level(x)) is not None}
    lost, many = [x for x in points if x not in held], len(points) > 1
    remarks = [f"level {max(held.values())} holds {_listed(list(held))}"] if held else []
    remarks += [f"no level holds {_listed(lost)}"] if lost else []
    return (
        f"the {what}{'s' * many} at {_listed(points)} {'are' if many else 'is'} off the mesh of "
        f"level {level} ({'; '.join(remarks)})"
    )


def _note(message: str) -> None:
    warnings.warn(message, WavesymWarning, stacklevel=4)
