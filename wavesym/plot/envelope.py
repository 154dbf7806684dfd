"""Drawing a function on [0, 1] as a curve or, where it oscillates too fast, as its envelope.

The points are jittered. Equally spaced ones would alias a short wave to a long one, while these
meet it in every phase, so its extremes over a few hundred of them are those of the wave.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from wavesym.floats.arrays import Real

COLUMNS = 512
"""Steps of an envelope."""

SAMPLES = 128
"""Points in a column."""

TURNS = 240
"""A curve with more local extremes than this is drawn as a band."""


def points(edges: Sequence[float], *, closed: bool) -> Real:
    """Ascending points of (0, 1). If `closed`, also the edges and points ever nearer to them."""
    count = COLUMNS * SAMPLES
    x = (np.arange(count) + np.random.default_rng(0).uniform(0.01, 0.99, count)) / count
    if not closed:
        return x
    gaps = 4.0 ** -np.arange(1, 10) / count
    return np.union1d(x, np.add.outer(edges, [*-gaps, 0, *gaps]).clip(0, 1))


def turns(y: Real) -> int:
    """The number of local extremes, less those that rounding makes."""
    steps = np.diff(y)
    rising = steps[abs(steps) > 1e-12 * abs(y).max(initial=0)] > 0
    return int(np.count_nonzero(np.diff(rising)))


def envelope(x: Real, y: Real, period: float) -> tuple[Real, Real, Real]:
    """Points from 0 to 1, and the least and the greatest value within a period around each."""
    centres, width = np.linspace(0, 1, COLUMNS + 1), max(period, 3 / COLUMNS)
    starts = (centres - width / 2).clip(0, 1 - width)
    bounds = np.searchsorted(x, [starts, starts + width]).T
    windows = [y[first:stop] if first < stop else np.array([np.nan]) for first, stop in bounds]
    return centres, np.array([w.min() for w in windows]), np.array([w.max() for w in windows])


def draw(axes: Any, x: Real, y: Real, *, label: str, wide: bool, **style: Any) -> bool:
    """Draw the finite values, and return whether that took a band."""
    x, y = x[np.isfinite(y)], y[np.isfinite(y)]
    count, width = turns(y), 2.4 if wide else 1.0
    if count <= TURNS:
        axes.plot(x, y, label=label, linewidth=width, **style)
        return False
    centres, low, high = envelope(x, y, 2.1 / count)
    axes.fill_between(centres, low, high, alpha=0.12 if wide else 0.3, linewidth=0, **style)
    axes.plot(centres, low, linewidth=width, **style)
    axes.plot(centres, high, label=label, linewidth=width, **style)
    return True
