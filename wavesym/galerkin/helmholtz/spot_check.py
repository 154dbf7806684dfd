"""The Helmholtz solution at a few points by Green's function, to judge a Galerkin solution by."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from wavesym.floats.arrays import Array
from wavesym.galerkin.sources.filon import Rate, phase
from wavesym.galerkin.sources.panels import Panel, overlaps, product_integral

_POINTS = 16
GOLDEN = Fraction(377, 610)


@dataclass(frozen=True)
class SpotCheck:
    """The true `values` at `points` that follow no mesh."""

    points: list[Fraction]
    values: Array

    @classmethod
    def of(cls, rate: Rate, f: Sequence[Panel], partition: Sequence[Fraction]) -> SpotCheck:
        """k u(x) = exp(ikx) times the integral of sin(ky) f below x, plus sin(kx) times that of
        exp(iky) f above x. Each piece of the partition gets a point.
        """
        pieces = pairwise([Fraction(0), *partition, Fraction(1)])
        spread = {n * GOLDEN % 1 for n in range(1, _POINTS + 1)}
        points = sorted(spread | {low + GOLDEN * (high - low) for low, high in pieces})
        parts = [Panel(*ends, {}) for ends in pairwise([Fraction(0), *points, Fraction(1)])]
        integrals, i = np.zeros((2, len(parts)), complex), 0
        for g, part in overlaps(f, parts):
            for row, own in zip(integrals, (rate, rate.conjugate()), strict=True):
                row[i] += product_integral(g, Panel(g.low, g.high, {own: np.ones(1)}))
            i += part.high == parts[i].high
        below = np.cumsum((integrals[0] - integrals[1]) / 2j)[:-1]
        above = np.cumsum(integrals[0][::-1])[::-1][1:]
        wave = np.array([phase(rate.turns * x) for x in points])
        return cls(points, (wave * below + wave.imag * above) / complex(rate).imag)

    def error(self, u: Callable[[list[Fraction]], Array]) -> float:
        """The relative error of a function over the points, in the mean square."""
        scale = float(abs(self.values).max()) or 1.0
        gap, size = (np.linalg.norm(x / scale) for x in (u(self.points) - self.values, self.values))
        return float(gap / size) if size else 0.0
