"""Stabilized ends: the lowest level and the smallest windows whose projections reach a target."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache

from wavesym import progress
from wavesym.derivation.conditioning import MOST_RECOMBINED, Orthogonaliser
from wavesym.derivation.ends import Spaces
from wavesym.derivation.estimates import estimate
from wavesym.derivation.projection import Window, projected
from wavesym.interval import Basis, End, Side
from wavesym.interval.halfline import ceil_half

LOOSE, TIGHT = 2.0, 1.15
"""The targets, as multiples of the interior's condition number."""

MOST_CELLS = 64
"""The coarsest level is raised until it has this many cells, and no further."""

MARGIN = 0.975
"""An estimate may be too low, so it must be this far below the target."""

_WORTHWHILE, _NEGLIGIBLE = 1.05, 1.02
"""Short of the target: the gain that is worth a level, and the loss allowed to a window."""

_SHARES = (Fraction(1, 4), Fraction(1), Fraction(4), Fraction(64))
"""The weights of the L2 product beside that of a derivative, in the order in which they are tried.

Smooth functions cost little in a derivative's norm. The projection may then use so much of them
that the dual leaves L2.
"""

Windows = tuple[Window, ...]


def target_for(moments: str | int) -> float:
    """Only complementary moments let a short window come close to the interior."""
    return TIGHT if str(moments).strip().lower() == "complementary" else LOOSE


def stabilized(
    found: Sequence[Spaces],
    derivative: int,
    target: float,
    length: int,
    coarsest: int | None = None,
    width: int | None = None,
) -> tuple[Basis | None, bool]:
    """The basis that reaches the target or comes nearest, and whether it is known to reach it.

    Its boundary wavelets lie within `width` cells. There is none if the level `coarsest` has no
    room for them, or if none have a dual in L2.
    """
    with progress.step("stabilizing the ends") as report:
        levels, goal = [], target * MARGIN
        for base in _bases(found, length, coarsest):
            levels.append(level := _Level(found, derivative, base, width, report))
            if level.ratio(level.widest, goal, goal) <= goal and (basis := level.reaching(goal)):
                return basis, True
        while levels:
            *coarser, finest = levels
            last = finest.ratio(finest.widest)
            ratios = [(each.ratio(each.widest, most=last * _WORTHWHILE), each) for each in coarser]
            ratios.append((last, finest))
            least = min(ratio for ratio, _ in ratios)
            ratio, level = next(pair for pair in ratios if pair[0] <= least * _WORTHWHILE)
            if basis := level.nearest(ratio, target):
                return basis, False
            levels = [each for each in levels if each is not level]
    return None, False


def improved(basis: Basis, found: Sequence[Spaces], derivative: int) -> Basis:
    """The better of a basis and the stabilized one of the same coarsest level and width."""
    width = support_width(basis)
    other = stabilized(found, derivative, TIGHT, basis.length, basis.coarsest, width)[0]
    if other is None or support_width(other) > width:
        return basis
    return min(basis, other, key=lambda each: estimate(each, derivative).condition)


def _bases(found: Sequence[Spaces], length: int, coarsest: int | None) -> Iterator[Basis]:
    """The levels to try, on each of which the two ends have their own wavelets."""
    left, right = (End(space.vanishing, space.primal(None), None) for space in found)
    base = Basis(found[0].bank, left, right, length)
    while spare_wavelets(base) < 0:
        base = replace(base, coarsest=base.coarsest + 1)
    if coarsest is not None:
        if (chosen := replace(base, coarsest=coarsest)).coarsest >= base.coarsest:
            yield chosen
        return
    yield base
    while length << base.coarsest < MOST_CELLS and base.size(base.coarsest + 1) <= MOST_RECOMBINED:
        yield (base := replace(base, coarsest=base.coarsest + 1))


def support_width(basis: Basis) -> int:
    """The number of cells of its own level, from the end, that hold every boundary wavelet."""
    sides = basis.left.primal, basis.right.primal
    return max(1, *(ceil_half(s.reach(s.psi_rows()) - 1 + s.phi.support[1]) for s in sides))


def spare_wavelets(basis: Basis) -> int:
    """The shifts of psi on the coarsest level. It is negative where the ends share wavelets."""
    taken = basis.left.primal.n_psi + basis.right.primal.n_psi
    return (basis.length << basis.coarsest) + 1 - taken


@dataclass(frozen=True)
class _Level:
    """The bases that begin at the level of `base`, and have its scaling functions."""

    spaces: Sequence[Spaces]
    derivative: int
    base: Basis
    width: int | None
    report: Callable[[str], None]

    @cached_property
    def _recombined(self) -> Basis:
        R = Orthogonaliser(self.derivative).recombination(self.base)
        return replace(self.base, recombination=R)

    @cached_property
    def widest(self) -> Windows:
        """The windows that fill the level, with the interior wavelets that meet boundary ones."""
        windows, cells = [], self.base.length << self.base.coarsest
        sides = self.base.left.primal, self.base.right.primal
        for side, other in (sides, sides[::-1]):
            high, b = side.phi.support[1], side.b
            fine = 2 * cells + 1 - other.n_phi
            if self.width is not None:
                fine = min(fine, 2 * self.width + 1 - high)
            stop = min(cells + 1 - other.n_phi, (fine + 1 - side.phi.mask.end) // 2)
            n_psi = min(ceil_half(side.boundary_reach - b.start) + 2, ceil_half(fine - b.end))
            psi = min(n_psi - side.n_psi, spare_wavelets(self.base))
            phi = min(stop - side.n_phi, MOST_RECOMBINED // side.r)
            windows.append(Window(max(0, psi), max(0, phi) * (self.spaces[0].dual is not None)))
        return tuple(windows)

    @cached_property
    def _shares(self) -> list[Fraction]:
        """For each end, the least share of L2 with which its widest window has a dual in L2."""
        if not (self.derivative and self.spaces[0].dual):
            return [Fraction(0)] * 2
        return [
            next(
                (s for s in _SHARES if _with_dual(space, projected(space, w, self.derivative, s))),
                _SHARES[-1],
            )
            for space, w in zip(self.spaces, self.widest, strict=True)
        ]

    def _sides(self, windows: Windows) -> list[Side]:
        ends = zip(self.spaces, windows, self._shares, strict=True)
        return [projected(space, window, self.derivative, share) for space, window, share in ends]

    def _basis(self, sides: Sequence[Side]) -> Basis:
        ends = zip(self.base.ends.values(), sides, strict=True)
        left, right = (replace(end, primal=side) for end, side in ends)
        return replace(self._recombined, left=left, right=right)

    def ratio(self, windows: Windows, least: float = 0, most: float = math.inf) -> float:
        """The condition number over the interior's, if that lies between `least` and `most`."""
        self.report(f"level {self.base.coarsest}, windows of {windows[0].phi} and {windows[1].phi}")
        return estimate(self._basis(self._sides(windows)), self.derivative, least, most).ratio

    @cached_property
    def _plain(self) -> Basis | None:
        """The basis with the wavelets of Algorithm 4, if they fit."""
        orthogonaliser = Orthogonaliser(self.derivative)
        sides = [space.primal(orthogonaliser.V(space.wavelets, 1)) for space in self.spaces]
        plain = self._basis(sides)
        is_narrow = self.width is None or support_width(plain) <= self.width
        return plain if is_narrow and plain.coarsest >= plain.J_0 else None

    def unspoiled(self, most: float) -> float:
        """`most`, or about the ratio of Algorithm 4's wavelets if they do better than that."""
        if self._plain is None:
            return most
        return min(most, estimate(self._plain, self.derivative, most=most).ratio * _NEGLIGIBLE)

    def reaching(self, goal: float) -> Basis | None:
        """The best basis of a level whose widest windows reach the goal.

        Algorithm 4's wavelets are kept if they are as good as the interior ones.
        """
        most = self.unspoiled(goal)
        if most <= _NEGLIGIBLE and (basis := self._plain_with_duals()):
            return basis
        return self.smallest(most)

    def nearest(self, ratio: float, target: float) -> Basis | None:
        """The best basis of a level whose widest windows have that ratio, and miss the target."""
        if self.unspoiled(ratio) < ratio:
            return self._plain_with_duals()
        return self.smallest(ratio * (_NEGLIGIBLE if ratio > target else 1))

    def smallest(self, most: float) -> Basis | None:
        """The basis with the smallest windows that keep the ratio below `most`, and a dual in L2.

        They are found by bisection. Ends that mirror each other shrink together, and stay alike.
        """
        passed = [self.widest]
        alike = self.widest[0] == self.widest[1] and _mirrored(*self.spaces)
        for ends in [(0, 1)] if alike else [(0,), (1,)]:
            for kind, coarse in (("phi", 12), ("psi", 2)):
                failed = -1
                while (size := getattr(passed[-1][ends[0]], kind)) - failed > 1 + size // coarse:
                    middle = (failed + size) // 2
                    smaller = tuple(
                        window._replace(**{kind: middle}) if end in ends else window
                        for end, window in enumerate(passed[-1])
                    )
                    if self.ratio(smaller, most, most) <= most:
                        passed.append(smaller)
                    else:
                        failed = middle
        bases = (self._with_duals(self._sides(windows)) for windows in reversed(passed))
        return next(filter(None, bases), None)

    def _plain_with_duals(self) -> Basis | None:
        return self._plain and self._with_duals([end.primal for end in self._plain.ends.values()])

    def _with_duals(self, sides: Sequence[Side]) -> Basis | None:
        left, right = map(_with_dual, self.spaces, sides)
        return replace(self._recombined, left=left, right=right) if left and right else None


@lru_cache(maxsize=8)
def _with_dual(space: Spaces, primal: Side) -> End | None:
    end = space.inverted(primal)
    return end if end.dual is None or end.dual.contracts else None


def _mirrored(left: Spaces, right: Spaces) -> bool:
    """Whether the conditions agree, and the reflected mask is the mask up to signs and a shift."""
    a, reflected = ([abs(x) for x in space.bank.a.row().entries()] for space in (left, right))
    return left.vanishing == right.vanishing and a == reflected
