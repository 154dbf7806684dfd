"""The Helmholtz solution at a few points by Green's function, to judge a Galerkin solution by."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from wavesym.floats.arrays import Array
from wavesym.galerkin.sources.filon import Rate
from wavesym.galerkin.sources.panels import Panel, exponential, overlaps, product_integral

_POINTS = 16
GOLDEN = Fraction(377, 610)


@dataclass(frozen=True)
class SpotCheck:
    """The true `values` at `points` that follow no mesh."""

    points: list[Fraction]
    values: Array

    @classmethod
    def of(cls, rate: Rate, f: Sequence[Panel], partition: Sequence[Fraction]) -> SpotCheck:
        """u(x) is i/2k times the integral of (exp(ik |x - y|) - exp(ik (x + y))) f(y).

        Each piece of the partition gets a point.
        """
        pieces = pairwise([Fraction(0), *partition, Fraction(1)])
        spread = {n * GOLDEN % 1 for n in range(1, _POINTS + 1)}
        points = sorted(spread | {low + GOLDEN * (high - low) for low, high in pieces})
        parts = [Panel(*ends, {}) for ends in pairwise([Fraction(0), *points, Fraction(1)])]
        integrals, i = np.zeros((2, len(parts)), complex), 0
        for g, _ in overlaps(f, parts):
            low, high = parts[i].low, parts[i].high
            for row, backwards, gap in ((0, True, high - g.high), (1, False, g.low - low)):
                wave = exponential(rate, g.low, g.high, backwards=backwards)
                integrals[row, i] += product_integral(g, wave) * (rate.exp(gap) if gap else 1)
            i += g.high == high
        steps = [rate.exp(part.high - part.low) for part in parts]
        below, above = integrals
        for i in range(1, len(parts)):
            below[i] += below[i - 1] * steps[i]
            above[-1 - i] += above[-i] * steps[-1 - i]
        mirrored = above[0] * np.array([rate.exp(x) for x in points])
        return cls(points, (mirrored - below[:-1] - above[1:]) / (2 * complex(rate)))

    def error(self, u: Callable[[list[Fraction]], Array]) -> float:
        """The relative error of a function over the points, in the mean square."""
        scale = float(abs(self.values).max()) or 1.0
        gap, size = (np.linalg.norm(x / scale) for x in (u(self.points) - self.values, self.values))
        return float(gap / size) if size else 0.0
