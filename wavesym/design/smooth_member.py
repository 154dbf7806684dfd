"""Choosing a smooth member of a family of dual masks, in exact arithmetic.

The smoothness exponent is the rate at which the transition operator T shrinks sequences that
polynomials do not see. The search lowers the size of such a sequence after a fixed number of
steps. With all steps but the middle one held fixed that size is quadratic in the mask, so each
round is one linear solve and a line search.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from wavesym.design.dual_masks import DualFamily
from wavesym.exact import Laurent, Matrix, Scalar, kernel, nearest_multiple, solve, vstack
from wavesym.refinable import Refinable
from wavesym.refinable.smoothness import transition_operator

_STEPS, _ROUNDS, _FINEST_BITS = 6, 30, 40
_SLACK = Fraction(11, 10)
"""Sizes within this factor stand for exponents within 0.006."""


@dataclass(frozen=True)
class _Point:
    """Values of the parameters, the sequences met halfway, and the size that they give."""

    values: list[Scalar]
    forward: Laurent
    backward: Laurent
    size: Scalar


def _spread(f: Laurent) -> Laurent:
    """f(k / 2) at even k, and zero between."""
    return Laurent.from_taps({2 * k: tap for k, tap in f.items()})


def _products(first: list[Laurent], second: list[Laurent]) -> Matrix:
    """The sums of the products of like entries, for each pair."""
    both = Laurent.stacked([*first, *second]).row()
    rows = both.reshaped(len(first) + len(second), both.width * first[0].shape[0])
    return rows[: len(first)] @ rows[len(first) :].T


def _point(family: DualFamily, start: Laurent, values: list[Scalar], bits: int) -> _Point:
    values = [nearest_multiple(t, Fraction(1, 2**bits)) for t in values]
    r, length = family.a.multiplicity, max(start.end, family.support[1] - family.support[0])
    window, T = range(-length, length + 1), transition_operator(family.mask(values), length)
    forward, backward = (
        vstack([f[k] for k in window]).reshaped(1, T.width)
        for f in (start, Laurent([Matrix.identity(r)]))
    )
    for _ in range(_STEPS):
        forward, backward = (T @ forward.T).T, backward @ T
    first, second = (
        Laurent([row[:, j : j + r * r].reshaped(r, r) for j in range(0, T.width, r * r)], -length)
        for row in (forward, backward)
    )
    return _Point(values, first, second, (forward @ backward.T)[0, 0])


def _least_squares(family: DualFamily, forward: Laurent, backward: Laurent) -> list[Scalar]:
    filters = [family.base, *family.directions]
    form = _products([_spread(backward) @ f for f in filters], [f @ forward for f in filters])
    found = solve(form[1:, 1:], -form[:1, 1:])
    return (Matrix.zeros(1, len(family.directions)) if found is None else found).entries()


def smooth_member(family: DualFamily) -> list[Scalar]:
    """Short dyadic values of the parameters at which the dual is about as smooth as it gets."""
    if not family.directions:
        return []
    r, order = family.a.multiplicity, family.sum_rules
    blind = kernel(Refinable(family.a).moments(order, range(order + 1)).T)
    differences = Laurent.from_row(blind, r, 0)
    start = differences.adjoint() @ differences
    first = _least_squares(family, start, Laurent([Matrix.identity(r)]))
    best = _point(family, start, first, _FINEST_BITS)
    for _ in range(_ROUNDS):
        aim, last = _least_squares(family, best.forward, best.backward), best
        for step in (Fraction(1, 2**n) for n in range(6)):
            values = [t + (u - t) * step for t, u in zip(last.values, aim, strict=True)]
            trial = _point(family, start, values, _FINEST_BITS)
            if trial.size < best.size:
                best = trial
            elif best is not last:
                break
        if best.size * 101 > last.size * 100:
            break
    rounded = (_point(family, start, best.values, bits) for bits in range(2, _FINEST_BITS + 1))
    return next(point.values for point in rounded if point.size <= best.size * _SLACK)
