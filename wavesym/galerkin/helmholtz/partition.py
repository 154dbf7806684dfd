"""Where to cut [0, 1] for the special waves, and what to warn of."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from wavesym import limits
from wavesym.errors import InputError, WavesymWarning
from wavesym.galerkin.gram.assembly import LEVEL
from wavesym.galerkin.helmholtz.spot_check import GOLDEN
from wavesym.galerkin.helmholtz.waves import Waves
from wavesym.galerkin.solvers.splines import Splines
from wavesym.galerkin.sources.filon import STILL, Rate, phase
from wavesym.galerkin.sources.formula import BREAKS
from wavesym.galerkin.sources.points import exact_points
from wavesym.galerkin.sources.source import Source

RESONANT = 1 / 4
"""The waves are exact at the partition's points. On a piece of length L that the mesh does not
resolve, they therefore magnify the splines' error by 1 / sin kL. Below this sine a piece is cut."""

NARROW_FROM = 9
"""The level from which a wide hat is too close to the splines for floats to tell the difference."""


def chosen_waves(
    request: Any, rate: Rate, f: Source, splines: Splines, modified: bool
) -> Waves | None:
    """The waves for "auto", "none" or a list of points, with the warnings that they call for."""
    _warn_of_fast_source(splines, f)
    if request is None or _word(request) == "none":
        _warn_of_jumps(splines, rate, f, None)
        return None
    if is_auto(request):
        # A kink of the source sends out waves too, k times weaker than those of a jump. It is
        # left alone in the paper's method, to which a cut off the mesh does harm.
        named, points = f.jumps, f.jumps if modified else f.breaks
    else:
        named = points = _listed_points(request)
    limits.at_most(len(points), BREAKS, "the number of partition points")
    # The paper's last piece ends in the radiation condition, and cannot resonate.
    pieces = list(pairwise([Fraction(0), *points, *[Fraction(1)] * (not modified)]))
    # On a piecewise linear source the splines' only error is rounding.
    least = RESONANT * (1e-4 if _is_linear(f) and {*f.breaks} <= {*points} else 1)
    resonant = [(a, b) for a, b in _unresolved(pieces, rate, splines) if _sine(rate, b - a) < least]
    if is_auto(request) and not modified:
        points = tuple(sorted({*points, *(_detuning_cut(*p, rate, splines) for p in resonant)}))
    elif strong := [(a, b) for a, b in resonant if _sine(rate, b - a) < least / 10]:
        _note(
            f"the piece between {_listed(strong[0]).replace(',', ' and')} is about a whole number "
            "of half waves long, which magnifies the error: cut it once more"
        )
    waves = _with_hats(Waves(rate, points, (), modified), splines)
    if off := _off_the_mesh(named, splines):
        effect = (
            "the partition's own hats make up for it" if waves.hats else "the error may be large"
        )
        _note(f"{_mesh_message('partition point', off)}; {effect}")
    _warn_of_jumps(splines, rate, f, waves)
    return waves


def _word(request: Any) -> str | None:
    return request.strip().lower() if isinstance(request, str) else None


def is_auto(request: Any) -> bool:
    return _word(request) == "auto"


def may_resonate(rate: Rate, splines: Splines) -> bool:
    """Whether k is among the frequencies that the splines carry with a wrong wavelength.

    The waves pin the solution at the partition's points, so such a spurious mode is not damped.
    """
    return splines.cells / 4 < complex(rate).imag < 16 * splines.cells


def cut_again(waves: Waves, splines: Splines) -> Waves:
    """Each piece cut once more, on the mesh, into parts that share no spurious mode with it."""
    n, points = 2**splines.level, set(waves.points)
    for low, high in pairwise([Fraction(0), *waves.points, Fraction(1)]):
        near = round((low + GOLDEN * (high - low)) * n)
        inside = [x for i in (0, 1, -1) if low < (x := Fraction(near + i, n)) < high]
        sines = {x: min(_sine(waves.rate, x - low), _sine(waves.rate, high - x)) for x in inside}
        points |= {max(inside, key=sines.__getitem__)} if inside else set()
    return _with_hats(replace(waves, points=tuple(sorted(points))), splines)


def _listed_points(request: Any) -> tuple[Fraction, ...]:
    try:
        return tuple(sorted({x for x in exact_points(request) if 0 < x < 1}))
    except InputError as error:
        raise InputError(f"the waves are auto, none or a list of points: {error}") from None


def _with_hats(waves: Waves, splines: Splines) -> Waves:
    """A wave has kinks at the ends of its piece. Where the splines have none, hats cancel them."""
    on_hats = splines.has_kink(Fraction(0))
    if on_hats and waves.robin:
        return waves
    hats, n = tuple(x for x in waves.points if not splines.has_kink(x)), 2**splines.level
    points = set(waves.points)
    if on_hats and splines.level >= NARROW_FROM:
        points |= {Fraction(math.floor(x * n) + side, n) for x in hats for side in (0, 1)}
    return replace(waves, points=tuple(sorted(points - {0, 1})), hats=hats)


def _is_linear(f: Source) -> bool:
    return all(rate == STILL and len(p) <= 2 for g in f.panels for rate, p in g.terms.items())


def _sine(rate: Rate, length: Fraction) -> float:
    """|sin(k length)|, or near enough where damping makes it large."""
    return math.hypot(phase(rate.turns * length).imag, rate.growth * float(length))


def _unresolved(
    pieces: Sequence[tuple[Fraction, Fraction]], rate: Rate, splines: Splines
) -> list[tuple[Fraction, Fraction]]:
    if complex(rate).imag < splines.cells:
        return []
    return [(a, b) for a, b in pieces if rate.turns * (b - a) > 1 / 4]


def _detuning_cut(low: Fraction, high: Fraction, rate: Rate, splines: Splines) -> Fraction:
    """A point near the middle that leaves neither part resonant, on the mesh if that can be."""
    n = 2**splines.level
    middle = math.floor((low + high) / 2 * n)
    candidates = (Fraction(middle + i, n) for i in (0, 1, -1, 2, -2, 4, -4, 8))
    for x in candidates:
        if low < x < high and min(_sine(rate, x - low), _sine(rate, high - x)) > 2 * RESONANT:
            return x
    half_waves = math.floor(rate.turns * (high - low))
    return low + (Fraction(half_waves, 2) + Fraction(1, 4)) / rate.turns


def _warn_of_jumps(splines: Splines, rate: Rate, f: Source, waves: Waves | None) -> None:
    """Of the jumps that the waves do not take up, and of a mesh that is left alone with k."""
    uncut = [x for x in f.jumps if waves is None or x not in waves.points]
    if off := _off_the_mesh(uncut, splines):
        _note(_mesh_message("source's jump", off))
    k = abs(complex(rate))
    if (waves is None or uncut) and splines.level < (needed := splines.resolving_level(k)):
        cause = "without waves" if waves is None else f"without a cut at {_listed(uncut)}"
        cure = f"level {needed} can" if needed <= LEVEL else f"no level up to {LEVEL} can"
        _note(f"{cause}, the mesh of level {splines.level} cannot resolve k = {k:g}; {cure}")


def _warn_of_fast_source(splines: Splines, f: Source) -> None:
    """The waves do not take up the source's own oscillation, which is left to the mesh."""
    turns = max((abs(rate.turns) for panel in f.panels for rate in panel.terms), default=0)
    if splines.cells < 2 * turns:
        needed = splines.level + math.ceil(math.log2(6 * turns / splines.cells))
        _note(
            f"the source oscillates too fast for the mesh of level {splines.level}: "
            f"six cells a period take level {needed}"
        )


def _off_the_mesh(points: Sequence[Fraction], splines: Splines) -> list[Fraction]:
    return [x for x in points if (x * 2**splines.level).denominator > 1]


def _listed(points: Sequence[Fraction]) -> str:
    shown = [str(x) if x.denominator < 10**7 else f"{float(x):.9g}" for x in points[:6]]
    return ", ".join(shown) + ", ..." * (len(points) > 6)


def _mesh_message(what: str, points: list[Fraction]) -> str:
    held = [x for x in points if (x * 2**LEVEL).denominator == 1]
    lost, many = [x for x in points if x not in held], len(points) > 1
    level = max((x.denominator.bit_length() - 1 for x in held), default=0)
    if held and lost:
        cure = f"level {level} holds {_listed(held)}, and no level holds {_listed(lost)}"
    else:
        cure = f"{f'level {level}' if held else 'no level'} holds {'them' if many else 'it'}"
    subject = (
        f"the {what}s at {_listed(points)} are" if many else f"the {what} at {_listed(points)} is"
    )
    return f"{subject} off the mesh ({cure})"


def _note(message: str) -> None:
    warnings.warn(message, WavesymWarning, stacklevel=4)
