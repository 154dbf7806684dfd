"""Adaptive quadrature: a source without a closed form is replaced by piecewise polynomials.

Those are then integrated exactly against splines and waves, so the number of evaluations
depends on the source alone, and neither on the level nor on the wave number.
"""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre

from wavesym.errors import InputError, WavesymWarning
from wavesym.floats.arrays import Array, Map
from wavesym.galerkin.sources.filon import STILL, gauss
from wavesym.galerkin.sources.panels import Panel

TOLERANCE = 1e-12
"""The estimated integral of the error's modulus, over that of the source's."""

NODES = 16
PANELS = 4096
PROBES = 2**14

_FIRST_PANELS = 32


def interpolated(
    f: Map,
    breaks: Sequence[Fraction],
    what: str,
    pinned: Sequence[int] = (),
    hints: Sequence[float] = (),
) -> tuple[tuple[Panel, ...], float]:
    """Polynomials through f at Gauss' nodes, and their estimated relative error.

    Panels are halved until the last terms of Legendre's series are small and the polynomial also
    fits just inside both ends, where a jump could hide from the nodes. It must also fit at the
    points of a fine grid and at the `hints`, where a spike could. If f only meets functions that
    vanish at the ends `pinned`, its error is weighed by the distance from those.
    """
    nodes, weights, to_series = gauss(NODES)
    edges = sorted({*breaks, *(Fraction(i, _FIRST_PANELS) for i in range(_FIRST_PANELS + 1))})
    waiting = list(pairwise(edges))
    done: list[tuple[Fraction, Fraction, Array]] = []
    settled, errors = 0.0, []
    rough, graded = np.array([0, 1, *breaks], float), 0.7 * 2.0 ** -np.arange(14, 48)
    probes = np.unique(np.r_[(np.arange(PROBES) + 0.382) / PROBES, graded, 1 - graded, hints])
    probed = f(probes)
    probes, probed = probes[np.isfinite(probed)], probed[np.isfinite(probed)]
    while waiting:
        low, high = np.array(waiting, float).T
        width, middle = high - low, (low + high) / 2
        # At an end or a break f may be singular, so the outer samples keep further off.
        outer = np.array([-1, 1]) * (1 - 2.0**-30 * np.isin([low, high], rough).T)
        x = middle[:, None] + width[:, None] / 2 * np.c_[np.tile(nodes, (len(low), 1)), outer]
        x = np.clip(x, np.nextafter(low, 1)[:, None], np.nextafter(high, 0)[:, None])
        samples = _finite(f, x, what)
        measure = width * np.prod([abs(middle - end) for end in pinned], axis=0)
        series = samples[:, :NODES] @ to_series.T
        areas = abs(samples[:, :NODES]) @ weights * measure / 2
        tail = abs(series[:, -3:]).max(axis=1)
        fitted = legendre.legval(outer.T, series.T, False).T
        misfit = np.maximum(tail, abs(fitted - samples[:, NODES:]).max(axis=1) / 100)
        panel = np.searchsorted(low, probes) - 1
        inside = (panel >= 0) & (probes < high[panel])
        probes, probed, panel = probes[inside], probed[inside], panel[inside]
        t = (probes - middle[panel]) / width[panel] * 2
        np.maximum.at(misfit, panel, abs(legendre.legval(t, series[panel].T, False) - probed) / 100)
        allowed = TOLERANCE / 4 * (areas + (settled + areas.sum()) * np.maximum(width, 1 / PANELS))
        split = (misfit * measure > allowed) & (width > 1e-14 * (1 if pinned else middle) + 1e-30)
        # The rounding of the nodes is no reason to halve.
        split &= misfit * width > 2e-16 * middle * abs(series[:, 1])
        split &= len(done) + len(waiting) + split.sum() <= PANELS
        for i in np.flatnonzero(~split):
            done.append((*waiting[i], series[i]))
            errors.append(tail[i] * measure[i])
        settled += areas[~split].sum()
        halved = [waiting[i] for i in np.flatnonzero(split)]
        waiting = [pair for a, b in halved for pair in pairwise((a, (a + b) / 2, b))]
    error = float(sum(errors) / settled) if settled else 0.0
    if error > 1e-4:
        raise InputError(
            f"{what} cannot be integrated near x = {float(done[np.argmax(errors)][0]):.6g}: "
            f"it is singular there, or varies too fast for {PANELS} panels"
        )
    done.sort(key=lambda panel: panel[0])
    return tuple(Panel(a, b, {STILL: legendre.leg2poly(series)}) for a, b, series in done), error


def _finite(f: Map, x: Array, what: str) -> Array:
    samples = f(x.ravel()).reshape(x.shape)
    if not (fine := abs(samples) < 1e100).all():
        raise InputError(f"{what} is not finite and below 1e100 at x = {x[~fine][0]:.6g}")
    return samples if abs(samples.imag).max() > 1e-15 * abs(samples).max() else samples.real


def warn_of_error(error: float, what: str) -> None:
    if error > 100 * TOLERANCE:
        message = f"{what}'s quadrature reached {error:.1g}, not its tolerance of {TOLERANCE:g}"
        warnings.warn(message, WavesymWarning, stacklevel=2)


def jumps(panels: Sequence[Panel], share: float) -> tuple[Fraction, ...]:
    """Where a function jumps by more than a `share` of its size.

    Panels narrower than 1e-11 are passed over, as halving leaves them round a jump. The place is
    then the simplest fraction among them.
    """
    wide = [panel for panel in panels if panel.half > 5e-12]
    sizes = [panel.bound for panel in wide]
    usual = sum(size * float(2 * panel.half) for size, panel in zip(sizes, wide, strict=True))
    found = []
    for (f, g), size in zip(pairwise(wide), pairwise(sizes), strict=True):
        if abs(f.ends()[1] - g.ends()[0]) > share * max(usual, *size):
            inside = [panel for panel in panels if f.high <= panel.low and panel.high <= g.low]
            found.append(_simplest(inside) if inside else f.high)
    return tuple(found)


def _simplest(panels: Sequence[Panel]) -> Fraction:
    """The place of a jump among some very narrow panels."""
    steps = [(abs(f.ends()[1] - g.ends()[0]), f.high) for f, g in pairwise(panels)]
    steps += [(abs(np.diff(f.ends())[0]), f.low + f.half) for f in panels]
    place = max(steps)[1]
    simple = place.limit_denominator(10**6)
    return simple if abs(simple - place) < 1e-13 else place
