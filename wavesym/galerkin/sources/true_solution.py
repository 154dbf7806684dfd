"""The true solution of P(d/dx) u = f for a source in closed form, in high precision."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wavesym.galerkin.sources.closed_form import (
    NEGLIGIBLE,
    ClosedForm,
    Precise,
    Terms,
    added,
    collected,
    differentiated,
    mp,
    precise,
    scaled,
    value,
)


class Constraint(NamedTuple):
    """At the `end` 0 or 1, the sum of the derivatives of u, each times its weight, is `value`."""

    end: int
    weights: Mapping[int, Precise]
    value: Precise = 0

    def of(self, f: Terms) -> Precise:
        return mp.fsum(w * value(differentiated(f, d), self.end) for d, w in self.weights.items())


def homogeneous(roots: Sequence[Precise]) -> list[Terms]:
    """Independent solutions without a source. Each exponential is at most 1 on [0, 1]."""
    return [
        {root: [mp.mpf(0)] * roots[:i].count(root) + [mp.exp(-max(0, mp.re(root)))]}
        for i, root in enumerate(roots)
    ]


def boundary_matrix(functions: Sequence[Terms], constraints: Sequence[Constraint]) -> Precise:
    return mp.matrix([[constraint.of(f) for f in functions] for constraint in constraints])


def fitted(
    functions: Sequence[Terms], constraints: Sequence[Constraint], values: Sequence[Precise]
) -> Terms:
    """The combination of the functions on which the constraints take these values."""
    matrix = boundary_matrix(functions, constraints)
    scale = mp.diag([1 / mp.norm(matrix[i, :]) for i in range(matrix.rows)])
    weights = mp.lu_solve(scale * matrix, scale * mp.matrix(values))
    return collected(
        term
        for f, weight in zip(functions, weights, strict=True)
        for term in scaled(f, weight).items()
    )


def lifting(constraints: Sequence[Constraint]) -> ClosedForm:
    """A polynomial that meets the constraints, in the lowest monomials that are free to."""
    if not any(values := [constraint.value for constraint in constraints]):
        return ClosedForm.smooth({})
    kept: list[Terms] = []
    for monomial in homogeneous([mp.mpf(0)] * (2 * len(constraints) + 8)):
        matrix = np.array(boundary_matrix([*kept, monomial], constraints).tolist(), float)
        if np.linalg.matrix_rank(matrix) > len(kept):
            kept.append(monomial)
        if len(kept) == len(constraints):
            break
    return ClosedForm.smooth(fitted(kept, constraints, values))


def true_solution(
    roots: Sequence[Precise], f: ClosedForm, constraints: Sequence[Constraint]
) -> ClosedForm:
    """The u for which the product of the (d/dx - root) gives f, and the constraints hold."""
    for root in roots:
        f = _first_order(root, f)
    missing = [c.value - c.of(f.pieces[-c.end]) for c in constraints]
    correction = fitted(homogeneous(roots), constraints, missing)
    return f.mapped(lambda piece: added(piece, correction))


def _first_order(root: Precise, f: ClosedForm) -> ClosedForm:
    """A continuous u with u' - root u = f, joined up in the direction in which nothing grows."""
    pieces = [{rate: _amplitude(rate - root, p) for rate, p in g.items()} for g in f.pieces]
    joints = [(i - 1, i) for i in range(1, len(pieces))]
    for known, new in joints if mp.re(root) <= 0 else [pair[::-1] for pair in joints[::-1]]:
        x = precise(f.breaks[max(known, new)])
        gap = value(pieces[known], x) - value(pieces[new], x)
        pieces[new] = added(pieces[new], {root: [gap * mp.exp(-root * x)]})
    return ClosedForm(f.breaks, tuple(pieces))


def _amplitude(gap: Precise, p: list[Precise]) -> list[Precise]:
    """A q with q' + gap q = p.

    The polynomial one has terms of the size n! / gap^n, which cancel against the solutions without
    a source. Where those would be large, q is a power series.
    """
    q = [mp.mpf(0)]
    if abs(gap) >= max(1, min(len(p) / 8, 4)):
        for n in reversed(range(len(p))):
            q.append((p[n] - (n + 1) * q[-1]) / gap)
        return q[:0:-1]
    least = NEGLIGIBLE * max(map(abs, p))
    while (n := len(q) - 1) < len(p) or abs(gap * q[-1]) > least:
        q.append(((p[n] if n < len(p) else 0) - gap * q[-1]) / (n + 1))
    return q
