"""Estimates of condition numbers, which tell good ends from bad ones while a basis is derived.

An estimate is a lower bound up to rounding, and is usually within one per cent.
`galerkin.condition_number` gives more digits.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from operator import mul

from wavesym.derivation.conditioning import MOST_RECOMBINED, Orthogonaliser
from wavesym.derivation.plain_floats import Rows, Vector, spread
from wavesym.exact import Banded, Matrix
from wavesym.filters import Filter
from wavesym.interval import Basis, Scaling
from wavesym.interval.levels import Level
from wavesym.refinable import Refinable, bracket

LEVEL = 10
"""The level at which a basis of [0, 1] is judged."""

POOR, _SUSPECT = 4.0, 2.5


@dataclass(frozen=True)
class Estimate:
    """The condition numbers of a basis and of its `interior` wavelets alone, at one level."""

    condition: float
    interior: float
    level: int

    @property
    def ratio(self) -> float:
        return self.condition / self.interior

    def __str__(self) -> str:
        own, interior = (
            f"{x:.0f}" if 100 <= x < 1e5 else f"{x:.1f}" if x < 100 else f"{x:.1e}"
            for x in (self.condition, self.interior)
        )
        return f"about {own} at level {self.level}, against {interior} for the interior wavelets"


@lru_cache(maxsize=16)
def estimate(
    basis: Basis, derivative: int, least: float = 0, most: float = math.inf, depth: int = LEVEL
) -> Estimate:
    """The condition numbers in the L2 norm of a derivative, on up to `depth` levels of wavelets.

    The work stops once their ratio is clearly below `least` or above `most`. A basis whose coarsest
    level is too large to be orthogonalised is judged by the same ends on a smaller one.
    """
    if basis.size(basis.coarsest) > MOST_RECOMBINED:
        basis = _shortened(basis, derivative)
    level = min(_judged_level(basis, derivative), basis.coarsest + depth)
    levels, side = range(basis.coarsest, level + 1), basis.left.primal
    interior = _interior(side.phi, side.b, basis.length, levels, derivative)
    ends = (Scaling(s.phi, s.n_phi, s.A_c, s.A_L, s.A) for s in (side, basis.right.primal))
    space = _Space(tuple(ends), basis.length, basis)
    grams = [_gram(space, j, derivative) for j in levels]
    steps = [[Rows.of(M) for M in basis.level_matrices(j)] for j in levels[:-1]]
    R = basis.recombination or Matrix.identity(basis.size(basis.coarsest))
    found = _condition(Rows.of(Banded.full(R)), steps, grams, least * interior, most * interior)
    return Estimate(found, interior, level)


@dataclass(frozen=True)
class _Space:
    """The scaling functions of a `basis`. Bases that differ in their wavelets share them."""

    ends: tuple[Scaling, ...]
    length: int
    basis: Basis = field(compare=False)


@lru_cache(maxsize=64)
def _gram(space: _Space, level: int, derivative: int) -> Rows:
    """The Gram matrix of Phi_level. Where the seminorm is no norm, the L2 product is added."""
    mesh = Level(space.basis.left, space.basis.right, space.length << level, space.length)
    weights = {derivative: Fraction(1)}
    if mesh.holds_polynomials(derivative):
        weights[0] = Fraction(1, space.length ** (2 * derivative))
    terms = [
        (mesh.gram((d, d)), w * Fraction(2) ** (level * (2 * d - 1))) for d, w in weights.items()
    ]

    def total(part: str) -> Matrix:
        first, *rest = (getattr(gram, part) * weight for gram, weight in terms)
        return sum(rest, first)  # type: ignore[no-any-return]

    return Rows.of(
        replace(terms[0][0], top=total("top"), stencil=total("stencil"), bottom=total("bottom"))
    )


def poor_estimate(basis: Basis, derivative: int) -> Estimate | None:
    """The estimate, if the basis is more than `POOR` times worse than its interior.

    Most bases are cleared on a few levels, at little cost.
    """
    if basis.squared_norms is not None or basis.has_robin_end:
        return None
    if estimate(basis, derivative, _SUSPECT, _SUSPECT, depth=3).ratio <= _SUSPECT:
        return None
    return found if (found := estimate(basis, derivative)).ratio > POOR else None


def _shortened(basis: Basis, derivative: int) -> Basis:
    shorter = Basis(basis.bank, basis.left, basis.right)
    while shorter.size(shorter.coarsest + 1) <= MOST_RECOMBINED:
        shorter = replace(shorter, coarsest=shorter.coarsest + 1)
    return replace(shorter, recombination=Orthogonaliser(derivative).recombination(shorter))


def _judged_level(basis: Basis, derivative: int) -> int:
    """The level with the cells of `LEVEL`, and at least four above the coarsest.

    A derivative cancels like the mesh width to twice its order, which floats must survive.
    """
    unit = basis.length.bit_length() - 1
    level = max(basis.coarsest + 4, LEVEL - unit)
    return max(basis.coarsest + 1, min(level, 21 // derivative - unit)) if derivative else level


def _condition(
    coarsest: Rows, steps: Sequence[Sequence[Rows]], grams: Sequence[Rows], *bounds: float
) -> float:
    """Of the rows `coarsest` over the first level and the wavelets of `steps`, each of norm 1."""
    norms = coarsest.squared_norms(grams[0])
    for (_, B), gram in zip(steps, grams[1:], strict=True):
        norms += B.squared_norms(gram)
    scales, steps = [abs(x) ** -0.5 for x in norms], [(A.doubled(), B) for A, B in steps]

    def apply(weights: Vector) -> Vector:
        weights, first = list(map(mul, weights, scales)), coarsest.height
        x, found = coarsest.combined(weights[:first]), list[float]()
        for A, B in steps:
            own, first = weights[first : first + B.height], first + B.height
            x = B.combined(own, A.combined(x))
        x = grams[-1].times(x)
        for A, B in reversed(steps):
            found, x = B.times(x) + found, A.times(x)
        return list(map(mul, coarsest.times(x) + found, scales))

    return spread(apply, len(scales), *bounds)


@lru_cache(maxsize=32)
def _interior(phi: Refinable, b: Filter, length: int, levels: range, derivative: int) -> float:
    """The condition number of the periodic wavelets of all these levels but the last."""

    def periodic(f: Filter, level: int, stride: int) -> Rows:
        r, count, nothing = f.multiplicity, length << level, Matrix.zeros(0, 0)
        M = Banded(r * stride * count, nothing, f.row(), r * f.start, r * stride, count, nothing)
        return Rows.of(M)

    taps = bracket(phi, derivatives=(derivative,) * 2)
    grams = [periodic(taps * Fraction(2) ** (j * (2 * derivative - 1)), j, 1) for j in levels]
    steps = [[periodic(f, j, 2) for f in (phi.mask, b)] for j in levels[:-1]]
    return _condition(Rows(grams[0].width, [], [], 0, 1, 0, []), steps, grams, 0, math.inf)
