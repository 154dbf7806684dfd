"""Banded products and Lanczos' iteration on lists of floats.

Deriving loads neither numpy nor scipy, since importing them takes longer than most derivations.
What is computed here only chooses between exact bases, or describes one.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count
from operator import add, mul

from wavesym.exact import Banded, Matrix
from wavesym.exact.domains.functions import nearby

Vector = list[float]

_FIRST_CHECK, _MOST_STEPS, _SETTLED = 12, 700, 1.01


def dot(x: Vector, y: Vector) -> float:
    return float(sum(map(mul, x, y)))


def plus(x: Vector, *terms: tuple[float, Vector]) -> Vector:
    """x plus each factor times its vector. A pass takes several terms, to save on the loop."""
    while terms[3:]:
        (a, b, c, d), vectors = zip(*terms[:4], strict=True)
        x = [s + a * t + b * u + c * v + d * w for s, t, u, v, w in zip(x, *vectors, strict=True)]
        terms = terms[4:]
    if terms[1:]:
        ((a, y), (b, z)), terms = terms[:2], terms[2:]
        x = [s + a * t + b * u for s, t, u in zip(x, y, z, strict=True)]
    for a, y in terms:
        x = [s + a * t for s, t in zip(x, y, strict=True)]
    return x


@lru_cache(maxsize=64)
def _floats(M: Matrix) -> list[Vector]:
    return [[float(nearby(x)) for x in row] for row in M.tolist()]


@dataclass(frozen=True)
class Rows:
    """The float twin of `Banded`. Columns past `width` wrap around, as in a periodic system."""

    width: int
    top: list[Vector]
    stencil: list[Vector]
    offset: int
    stride: int
    repeats: int
    bottom: list[Vector]

    @classmethod
    def of(cls, M: Banded) -> Rows:
        stencil = _floats(M.stencil) if M.repeats else []
        offset = M.offset % M.width if M.repeats else 0
        return cls(M.width, _floats(M.top), stencil, offset, M.stride, M.repeats, _floats(M.bottom))

    @property
    def height(self) -> int:
        return len(self.top) + self.repeats * len(self.stencil) + len(self.bottom)

    @property
    def _turns(self) -> int:
        """How many times the columns are laid side by side to hold every copy of the stencil."""
        last = (
            self.offset + (self.repeats - 1) * self.stride + max(map(len, self.stencil), default=0)
        )
        return max(1, -(-last // self.width))

    def doubled(self) -> Rows:
        parts = self.top, self.stencil, self.bottom
        top, stencil, bottom = ([[2 * x for x in row] for row in part] for part in parts)
        return replace(self, top=top, stencil=stencil, bottom=bottom)

    def times(self, x: Vector) -> Vector:
        """The product with a column."""
        r, step, long = len(self.stencil), self.stride, x * self._turns
        middle, span = [0.0] * (r * self.repeats), self.repeats * step
        for i, row in enumerate(self.stencil):
            taps = enumerate(row, self.offset)
            terms = ((tap, long[j : j + span : step]) for j, tap in taps if tap)
            middle[i::r] = plus(middle[i::r], *terms)
        last = [dot(row, x[self.width - len(row) :]) for row in self.bottom]
        return [*(dot(row, x) for row in self.top), *middle, *last]

    def combined(self, weights: Vector, start: Sequence[float] = ()) -> Vector:
        """`start` plus the sum of the rows, each times its weight."""
        r, width, stop = len(self.stencil), self.width, len(weights) - len(self.bottom)
        step, long = self.stride, [*start, *[0.0] * (width * self._turns - len(start))]
        for i, row in enumerate(self.stencil):
            own = weights[len(self.top) + i : stop : r]
            for phase in range(min(step, len(row))):
                taps, first = row[phase::step], self.offset + phase
                zeros = [0.0] * (len(taps) - 1)
                terms = ((tap, zeros[:k] + own + zeros[k:]) for k, tap in enumerate(taps) if tap)
                columns = slice(first, first + (len(own) + len(zeros)) * step, step)
                long[columns] = plus(long[columns], *terms)
        total = long[:width]
        for first in range(width, len(long), width):
            total = list(map(add, total, long[first : first + width]))
        head = slice(max(map(len, self.top), default=0))
        total[head] = plus(total[head], *zip(weights, self.top, strict=False))
        tail = slice(width - max(map(len, self.bottom), default=0), width)
        total[tail] = plus(total[tail], *zip(weights[stop:], self.bottom, strict=True))
        return total

    def squared_norms(self, gram: Rows) -> Vector:
        """The diagonal of this matrix times `gram` times its transpose."""

        def of(row: Vector, column: int) -> float:
            x = Rows(self.width, [], [row], column, 1, 1, []).combined([1.0])
            return dot(x, gram.times(x))

        middle = [of(row, self.offset) for row in self.stencil] * self.repeats
        last = [of(row, self.width - len(row)) for row in self.bottom]
        return [*(of(row, 0) for row in self.top), *middle, *last]


def spread(apply: Callable[[Vector], Vector], size: int, least: float, most: float) -> float:
    """The condition number of a positive definite matrix, if it lies between `least` and `most`.

    Lanczos' estimates rise towards it. They stop above `most`, or once half as many steps again
    have added less than one per cent, or so little that four such gains would leave them below
    `least`. An end's eigenvalue below the interior's shows only after a pause, which grows like
    the square root of the estimate, and is waited out.
    """
    generator = random.Random(0)
    v, before = [generator.random() - 0.5 for _ in range(size)], [0.0] * size
    beta, diagonal, beside = math.sqrt(dot(v, v)), list[float](), list[float]()
    check, earlier = _FIRST_CHECK, 0.5
    for step in count(1):
        v = [x / beta for x in v]
        w = plus(apply(v), (-beta, before))
        diagonal.append(dot(v, w))
        beside.append(beta * (step > 1))
        before, v = v, plus(w, (-diagonal[-1], v))
        is_last = (beta := math.sqrt(dot(v, v))) < 1e-10 or step == _MOST_STEPS
        if is_last or step == check:
            found = _eigenvalue(diagonal, beside, step) / _eigenvalue(diagonal, beside, 1)
            gain = found / earlier
            is_settled = gain < _SETTLED or found * gain**4 < least
            is_late = step >= 8 + 6 * math.sqrt(min(found, 200))
            if is_last or found > most or (is_settled and is_late):
                break
            check, earlier = check * 3 // 2, found
    return found


def _eigenvalue(diagonal: Vector, beside: Vector, n: int) -> float:
    """The n-th least of a positive definite tridiagonal matrix, by Sturm's counts."""
    high = max(diagonal) + 2 * max(beside)
    low = high * 1e-16
    for _ in range(24):
        x, pivot, below = math.sqrt(low * high), 1.0, 0
        for a, b in zip(diagonal, beside, strict=True):
            pivot = a - x - b * b / pivot or 1e-300
            below += pivot < 0
        low, high = (low, x) if below >= n else (x, high)
    return high
