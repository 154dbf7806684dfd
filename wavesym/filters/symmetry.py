"""The symmetry of the functions that filters define."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from wavesym.exact import Matrix, solve
from wavesym.filters.filter import Filter
from wavesym.filters.moments import moment


@dataclass(frozen=True)
class Symmetry:
    """Component i satisfies f_i(2 centres[i] - x) = signs[i] f_i(x)."""

    centres: tuple[Fraction, ...]
    signs: tuple[int, ...]

    def __str__(self) -> str:
        pairs = zip(self.signs, self.centres, strict=True)
        return ", ".join(f"{'even' if sign > 0 else 'odd'} about {c}" for sign, c in pairs)


def _entry_symmetries(f: Filter) -> dict[tuple[int, int], tuple[int, int]] | None:
    """For each entry that is not zero, (s, sign) with f_ij(s - k) = sign f_ij(k)."""
    found = {}
    for place in {place for tap in f for place in tap.nonzero()}:
        entry = Filter([tap[place] for tap in f], f.start)
        s = entry.start + entry.end
        signs = [e for e in (1, -1) if entry.reflected().shifted(s) == entry * e]
        if not signs:
            return None
        found[place] = s, signs[0]
    return found


def mask_symmetry(a: Filter) -> Symmetry | None:
    """The symmetry of each component of phi, or None.

    Entry (i, j) of the mask must have the sign e_i e_j about (2 c_i - c_j).

    >>> print(mask_symmetry(Filter(["1/8", "3/8", "3/8", "1/8"], -1)))
    even about 1/2
    """
    if (entries := _entry_symmetries(a)) is None:
        return None
    r = a.multiplicity
    weights = Matrix([[4 * (c == i) - 2 * (c == j) for i, j in entries] for c in range(r)])
    centres = solve(weights, Matrix([[s for s, _ in entries.values()]]))
    signs = {i: 1 for i, _ in moment(a, 0).nonzero()}
    for _ in range(r):
        for (i, j), (_, sign) in entries.items():
            if (i in signs) != (j in signs):
                signs[j if i in signs else i] = sign * signs[i if i in signs else j]
    if centres is None or len(signs) < r:
        return None
    if any(signs[i] * signs[j] != sign for (i, j), (_, sign) in entries.items()):
        return None
    rational = tuple(c for c in centres.entries() if isinstance(c, Fraction))
    return Symmetry(rational, tuple(signs[i] for i in range(r)))


def wavelet_symmetry(a: Filter, b: Filter) -> Symmetry | None:
    """The symmetry of each component of psi, or None."""
    phi, entries = mask_symmetry(a), _entry_symmetries(b)
    if phi is None or entries is None:
        return None
    rows = [
        {
            ((s + 2 * phi.centres[j]) / 4, sign * phi.signs[j])
            for (row, j), (s, sign) in entries.items()
            if row == i
        }
        for i in range(b.shape[0])
    ]
    if any(len(row) != 1 for row in rows):
        return None
    centres, signs = zip(*(row.pop() for row in rows), strict=True)
    return Symmetry(centres, signs)
