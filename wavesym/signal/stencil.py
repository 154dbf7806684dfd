"""The product with a long level matrix, which is never formed.

Away from the ends it is a few sums of shifted vectors. The even and the odd entries are first
copied apart, a cache's worth at a time, so that every sum runs over adjacent numbers. Entries
whose taps are equal up to sign are added before they are multiplied.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from wavesym.floats.arrays import Real

_CHUNK = 2**15
"""Steps worked on at a time."""

Lane = tuple[int, int]
"""An input vector, and the remainder of its indices on division by its stride."""

Sum = dict[float, list[tuple[float, Lane, int]]]
"""For each modulus of a tap, the taps with their lanes and their places in them."""


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """A matrix in blocks, from input vectors to output vectors, at any length.

    A step moves on by `across` entries in each input and by `down` entries in each output. An
    output begins with the rows of `heads`, ends with those of `tails`, and repeats `sums` between.
    """

    across: int
    down: int
    heads: list[list[Real]]
    tails: list[list[Real]]
    sums: list[list[Sum]]
    reach: dict[Lane, tuple[int, int]]

    @classmethod
    def of(cls, blocks: Sequence[Sequence[Real]], across: int, down: int, margin: int) -> Sweep:
        """From the shortest such matrix, by output and input, whose step `margin` meets no end."""
        first, stop = margin * down, (margin + 1) * down
        heads = [[_cut(M[:first]) for M in row] for row in blocks]
        tails = [[_cut(M[stop:, ::-1])[:, ::-1].copy() for M in row] for row in blocks]
        sums = [[_sum([M[i] for M in row], across) for i in range(first, stop)] for row in blocks]
        reach: dict[Lane, tuple[int, int]] = {}
        for _, lane, place in (t for row in sums for s in row for ts in s.values() for t in ts):
            low, high = reach.get(lane, (place, place))
            reach[lane] = min(low, place), max(high, place)
        return cls(across, down, heads, tails, sums, reach)

    def apply(self, inputs: Sequence[Real], outputs: Sequence[Real]) -> None:
        """Write the product to `outputs`. Each row of the arrays is one signal."""
        middles = []
        for out, heads, tails in zip(outputs, self.heads, self.tails, strict=True):
            first, stop = len(heads[0]), out.shape[1] - len(tails[0])
            ends = list(zip(inputs, heads, tails, strict=True))
            out[:, :first] = sum(x[:, : M.shape[1]] @ M.T for x, M, _ in ends)
            out[:, stop:] = sum(x[:, x.shape[1] - M.shape[1] :] @ M.T for x, _, M in ends)
            middles.append(out[:, first:stop])
        signals, steps = len(middles[0]), middles[0].shape[1] // self.down
        together = max(1, _CHUNK // steps)
        for i, start in product(range(0, signals, together), range(0, steps, _CHUNK)):
            rows, count = slice(i, i + together), min(_CHUNK, steps - start)
            columns = slice(start * self.down, (start + count) * self.down)
            self._chunk([x[rows] for x in inputs], [y[rows, columns] for y in middles], start)

    def _chunk(self, inputs: list[Real], targets: list[Real], start: int) -> None:
        count = targets[0].shape[1] // self.down
        lanes = {}
        for (i, phase), (low, high) in self.reach.items():
            view = inputs[i][:, phase :: self.across][:, start + low : start + high + count]
            lanes[i, phase] = (view if self.across == 1 else view.copy()), low
        buffer, part = np.empty((2, len(targets[0]), count))

        def shifted(lane: Lane, place: int) -> Real:
            values, low = lanes[lane]
            return values[:, place - low : place - low + count]

        for target, sums in zip(targets, self.sums, strict=True):
            for phase, groups in enumerate(sums):
                total = target if self.down == 1 else buffer
                for n, ((tap, lane, place), *rest) in enumerate(groups.values()):
                    found, into = shifted(lane, place), part if n else total
                    for other, lane, place in rest:
                        join = np.add if other == tap else np.subtract
                        found = join(found, shifted(lane, place), out=into)
                    np.multiply(found, tap, out=into)
                    if n:
                        total += part
                if self.down > 1:
                    target[:, phase :: self.down] = total


def _cut(block: Real) -> Real:
    """Without the columns of zeros on its right."""
    return block[:, : 1 + max(np.flatnonzero(block.any(axis=0)), default=-1)]


def _sum(rows: Sequence[Real], stride: int) -> Sum:
    groups: Sum = {}
    for i, row in enumerate(rows):
        for j in np.flatnonzero(row).tolist():
            groups.setdefault(abs(row[j]), []).append((row[j], (i, j % stride), j // stride))
    return groups
