"""The values of a parameter at which a member of a certified family may fail its certificate.

Why there are no others. Call a mask tame if its transition operator T has the simple eigenvalue 1
and all others inside the unit circle, which is the check that phi is in L2. T preserves the
positive semidefinite symbols, so by Perron and Frobenius a mask can stop being tame only by
gaining a second eigenvalue 1. While the masks are tame and 2 rho(A_L)^2 < 1, every function
depends continuously on the parameter, in L2. So each identity between functions that holds for all
but finitely many values holds for all, and biorthogonal functions stay independent. What is left
are the checks whose demands grow at special values, and the matrices that must be invertible.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from wavesym.design.completion import complete
from wavesym.errors import MathError
from wavesym.exact import Matrix, Polynomial, characteristic_polynomial
from wavesym.exact.domains.exceptional import circle_crossings, poles, rank_drop, zeros
from wavesym.filters import Bank, Filter, mask_defect, vanishing_moments
from wavesym.filters.moments import moment
from wavesym.interval import Basis, End
from wavesym.interval.levels import Level
from wavesym.refinable import Refinable
from wavesym.refinable.smoothness import transition_operator

Event = tuple[str, Polynomial]
"""What may happen, and a polynomial whose roots are the values at which it may."""

POLE, PIVOT = "an entry has a pole", "a pivot vanishes"


def is_covered(subject: Bank | Basis) -> bool:
    """Whether the argument above applies: it needs a dual to keep the functions independent."""
    if isinstance(subject, Basis):
        return subject.has_dual and is_covered(subject.bank)
    return subject.orthogonal_derivative is None


def _second_eigenvalue_one(a: Filter) -> Polynomial:
    T = transition_operator(a, len(a.taps) - 1)
    rest = characteristic_polynomial(T) // Polynomial([-1, 1])
    return zeros(rest(Matrix([[1]])))


def _bank_events(bank: Bank) -> Iterator[Event]:
    if (bank.b or bank.dual_b) and len(bank.filters) < 4:
        with suppress(MathError):
            bank = complete(bank)
    yield from ((POLE, p) for p in poles(bank))
    masks = {"phi": bank.a} | ({"the dual phi": bank.dual_a} if bank.dual_a else {})
    for name, a in masks.items():
        yield f"{name} leaves L2", _second_eigenvalue_one(a)
    for a in (a for a in masks.values() if not mask_defect(a)):
        yield from ((PIVOT, p) for p in poles(moment(a, 0)))


def _next_moment(a: Filter, b: Filter) -> Polynomial:
    """Where the wavelet of b gains a vanishing moment, and so the other mask a sum rule."""
    order = vanishing_moments(a, b)
    return zeros(Refinable(a).moments(order + 1, range(b.start, b.end + 1))[[order]] @ b.row().T)


def _end_events(label: str, end: End) -> Iterator[Event]:
    for name, side in end.sides.items():
        crossings = circle_crossings(characteristic_polynomial(side.A_L), Fraction(1, 2))
        yield from ((f"a {name} function of the {label} end leaves L2", p) for p in crossings)
    cell = end.primal.phi.cell()
    for d in end.vanishing_derivatives:
        yield from ((PIVOT, p) for p in poles(cell.span))
        shifted = cell.reduced[0] * 2 ** (d + 1) - Matrix.identity(len(cell.kept))
        yield f"{PIVOT} in the values of derivative {d} at the {label} end", rank_drop(shifted)


def events(subject: Bank | Basis) -> Iterator[Event]:
    """Every exceptional value, the gravest kinds first. A basis must hold its identities."""
    if isinstance(subject, Bank):
        yield from _bank_events(subject)
        return
    bank = subject.bank
    yield from ((POLE, p) for p in poles(subject))
    yield from _bank_events(bank)
    for label, end in subject.ends.items():
        yield from _end_events(label, end)
    gain = _next_moment(bank.require("dual_a"), bank.require("dual_b"))
    yield "phi gains a sum rule that the ends lack", gain
    if any(end.moments is None for end in subject.ends.values()):
        gain = _next_moment(bank.a, bank.require("b"))
        yield "psi gains a vanishing moment that the boundary wavelets lack", gain
    for j in range(subject.coarsest, subject.dual_J_0 or 0):
        square = Level(subject.left, subject.right, subject.length << j).square()
        yield f"{PIVOT} in the matrix of level {j}", rank_drop(square)
    if subject.recombination is not None:
        yield f"{PIVOT} in the recombination", rank_drop(subject.recombination)
