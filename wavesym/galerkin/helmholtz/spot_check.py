"""The Helmholtz solution at a few points by Green's function, to judge a Galerkin solution by."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from wavesym.floats.arrays import Array
from wavesym.galerkin.sources.filon import Rate
from wavesym.galerkin.sources.panels import Panel, exponential, meetings, product_integral

GOLDEN = Fraction(377, 610)
_SPREAD = frozenset(n * GOLDEN % 1 for n in range(1, 17))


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
        points = sorted(_SPREAD | {low + GOLDEN * (high - low) for low, high in pieces})
        parts = [Panel(*ends, {}) for ends in pairwise([Fraction(0), *points, Fraction(1)])]
        integrals = np.zeros((2, len(parts)), complex)
        for i, j, low, high in meetings(f, parts):
            g = f[i].cut(low, high)
            for row, own, edge in ((0, high, parts[j].high), (1, low, parts[j].low)):
                found = product_integral(g, exponential(rate, low, high, backwards=not row))
                integrals[row, j] += found if own == edge else found * rate.exp(abs(edge - own))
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
