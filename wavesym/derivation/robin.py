"""Robin ends from Neumann ends.

A function f with f'(0) = 0 meets f'(0) = s f(0) once s f(0) g is added to it, for a fixed g with
g(0) = 0 and g'(0) = 1. The scaling functions take a g among the boundary functions, and the
wavelets one on the finer level that has their vanishing moments. Only one function of each kind is
left a value at 0, so that the others need no change and none lean together as s grows.
"""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count

from wavesym import limits
from wavesym.derivation.conditioning import TOLERANCE
from wavesym.derivation.ends import INVERSION
from wavesym.errors import InputError, MathError, WavesymWarning
from wavesym.exact import (
    RATIONALS,
    Matrix,
    Scalar,
    divide,
    dyadic_rows,
    hstack,
    kernel,
    nearest_multiple,
    rational_near,
    rounded_gram_schmidt,
    solve,
    vstack,
)
from wavesym.filters import Bank, vanishing_moments
from wavesym.filters.parameter import substituted
from wavesym.interval import Basis, End, Scaling, Side, dual_side
from wavesym.interval.robin import S, critical_values, singular_levels
from wavesym.interval.truncated import Truncated
from wavesym.refinable import Refinable
from wavesym.refinable.values import values_at

_SLACK = Fraction(33, 32)
"""How far rounding may raise the squared norm of the function g."""

_LARGE, _MOST_RAISED = 16, 2
"""Past this s a level is nearly one of Dirichlet's, which is worse conditioned than Neumann's. By
default, up to so many such levels are left to the coarsest functions.
"""

_CLEARANCE = 4
"""By default, s stays this factor short of a value at which the rows are singular."""


def require_robin(bank: Bank) -> None:
    """Refuse a bank that cannot have Robin ends."""
    phi, needs = Refinable(bank.a), "a Robin condition needs the derivative at the end point"
    if phi.sum_rules < 2:
        raise MathError(f"{needs}, but the mask has only one sum rule: phi is not smooth enough")
    if not phi.is_spline:
        try:
            values_at(phi, 1)
        except MathError as error:
            raise MathError(f"{needs}, but phi is not smooth enough: {error}") from None
    if bank.orthogonal_derivative is not None:
        raise MathError("Robin ends need a bank with a dual, not a derivative-orthogonal one")
    if bank.domain != RATIONALS:
        raise InputError("Robin ends need a bank whose taps are rational numbers")


def _jets(scaling: Scaling, stop: int) -> Matrix:
    """The value and the slope at 0 of each function below the shift `stop`."""
    functions = scaling.functions(Matrix.identity(scaling.size(stop)))
    return Matrix([functions(0), functions(0, 1)]).T


def _one_value(values: Matrix, gram: Matrix) -> Matrix:
    """Nearly orthogonal combinations of some functions, of which only the last has a value."""
    if values.is_zero():
        return Matrix.identity(values.height)
    sizes = [x * x / norm for x, norm in zip(values.entries(), gram.diagonal(), strict=True)]
    pivot = sizes.index(max(sizes))
    order = Matrix.identity(values.height)[sorted(range(len(sizes)), key=lambda i: i != pivot)]
    none = kernel(order @ values) @ order
    rows = vstack([dyadic_rows(none, [Fraction(1)] * none.height), order[:1]])
    return rounded_gram_schmidt(rows @ gram @ rows.T, gram[pivot, pivot], TOLERANCE) @ rows


def _slope_function(conditions: Matrix, gram: Matrix) -> Matrix | None:
    """A row of short fractions and nearly least norm, with slope 1 and all else in `conditions` 0.

    The slopes are the second column.
    """
    if (start := solve(conditions, Matrix([[0, 1]]).placed(0, conditions.width))) is None:
        return None
    if not (free := kernel(conditions)).height:
        return start
    weights = -divide(start @ gram @ free.T, free @ gram @ free.T)

    def squared_norm(weights: Matrix) -> Fraction:
        row = start + weights @ free
        return rational_near(row @ gram @ row.T).bound()

    most = squared_norm(weights) * _SLACK
    for bits in count():
        step = Fraction(1, 2**bits)
        rounded = Matrix([[nearest_multiple(x, step) for x in weights.entries()]])
        if squared_norm(rounded) <= most:
            break
    return start + rounded @ free


def _primal(neumann: Side, degrees: Sequence[int]) -> Side:
    """All rows are first written over the `free` functions, which have one more: that of x."""
    truncated, n = Truncated(neumann.phi, neumann.n_phi), neumann.count
    assert neumann.A_c is not None
    free = truncated.scaling(vstack([neumann.A_c[:, truncated.kept], truncated.polynomials[[1]]]))

    def tilted(rows: Matrix, stop: int, s: Scalar, g: Matrix) -> Matrix:
        values, gram = _jets(free, stop)[:, :1], free.gram(stop)
        rows = rows.placed(0, gram.width)
        rows = _one_value(rows @ values, rows @ gram @ rows.T) @ rows
        return rows + rows @ values @ g * s

    g = _slope_function(_jets(free, free.n_phi), free.gram(free.n_phi))
    assert g is not None
    C = tilted(Matrix.identity(n), free.n_phi, S, g)
    for stop in count(neumann.boundary_reach):
        moments = free.moments(max(degrees, default=0) + 1, stop)[list(degrees)]
        conditions = hstack([_jets(free, stop), moments.T])
        if (fine := _slope_function(conditions, free.gram(stop))) is not None:
            break
    assert fine is not None
    psi = tilted(hstack([neumann.B_L.placed(0, n + 1), neumann.B]), stop, S / 2, fine)
    (A_L, A), (B_L, B) = free.split(C @ free.phi_rows()), free.split(psi)
    A_L, B_L = (divide(M, substituted(C, S / 2)) for M in (A_L, B_L))
    assert free.A_c is not None
    return replace(neumann, A_c=C @ free.A_c, A_L=A_L, A=A, B_L=B_L, B=B)


def robin_end(neumann: End, bank: Bank, alpha: Fraction) -> End:
    """The left end with u'(0) = alpha u(0), whose wavelets have the moments of the Neumann end."""
    degrees = neumann.moments
    if degrees is None:
        degrees = tuple(range(vanishing_moments(bank.a, bank.require("b"))))
    primal = _primal(neumann.primal, degrees)
    return End((), primal, dual_side(primal, bank), INVERSION, neumann.moments, robin=alpha)


def _clear_level(end: End) -> int:
    """The first level from which s keeps clear of the values at which the rows are singular."""
    ratios = [end.robin / s for s in critical_values(end)] if end.robin else []
    return next(j for j in count() if all(_CLEARANCE * x <= 2**j for x in ratios))


def with_robin_ends(basis: Basis, alphas: Sequence[Fraction | None], coarsest: int | None) -> Basis:
    """The basis with a Robin end in place of each Neumann end whose alpha is not 0 or None."""
    banks = basis.bank, basis.bank.reflected()
    left, right = ends = [
        robin_end(end, bank, alpha) if alpha else end
        for end, bank, alpha in zip(basis.ends.values(), banks, alphas, strict=True)
    ]
    basis = Basis(basis.bank, left, right, basis.length, basis.coarsest)
    clear = max(map(_clear_level, ends))
    if coarsest is None:
        limits.at_most(clear, limits.LEVEL, "the coarsest level that this ALPHA needs")
        lowest, largest = max(basis.coarsest, basis.J_0), max(map(abs, filter(None, alphas)))
        raised = lowest + sum(largest > _LARGE * 2**j for j in range(lowest, lowest + _MOST_RAISED))
        return replace(basis, coarsest=max(raised, clear))
    if coarsest < basis.J_0:
        singular = [j for end in ends for j in singular_levels(end) if j >= coarsest]
        why = f"level {max(singular)} is singular for this Robin condition, so " if singular else ""
        raise MathError(
            f"there is no level {coarsest}: {why}the ends fit from J_0 = {basis.J_0} on"
        )
    if coarsest < clear:
        advice = f"below level {clear} this Robin condition is close to a singular one"
        warnings.warn(f"{advice}, so the condition numbers may be large", WavesymWarning, 3)
    return basis
