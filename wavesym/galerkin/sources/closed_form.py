"""Piecewise polynomials times exponentials on [0, 1], with coefficients of 96 digits."""

from __future__ import annotations

import copyreg
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, zip_longest
from threading import RLock
from typing import Any, TypeAlias

import mpmath


class _FixedContext(mpmath.MPContext):  # type: ignore[misc]
    """mpmath's routines raise the precision while they work, which other threads would see.

    Here it cannot be set, and the user's own `mpmath.mp` is neither read nor changed.
    """

    prec = property(lambda self: self._prec, lambda *_: None)
    dps = property(lambda self: self._dps, lambda *_: None)


mp: Any = _FixedContext()
mp._set_prec(320)

SYMPY_LOCK = RLock()
"""Held while sympy evaluates for us, as it sets mpmath's global precision and then restores it."""

NEGLIGIBLE = mp.mpf(2) ** -250
"""Where a power series is cut off."""

Precise: TypeAlias = Any
"""A real or complex number of `mp`."""

Terms: TypeAlias = dict[Precise, list[Precise]]
"""The sum of p(x) exp(rate x), as a map from each rate to the coefficients of 1, x, x^2, ..."""


def _unpickled(parts: tuple[Any, ...]) -> Precise:
    return mp.make_mpc(parts) if len(parts) == 2 else mp.make_mpf(parts)


# The classes of a private context cannot be found by name, as pickle would find them.
copyreg.pickle(mp.mpf, lambda x: (_unpickled, (x._mpf_,)))
copyreg.pickle(mp.mpc, lambda z: (_unpickled, (z._mpc_,)))


def precise(x: Fraction) -> Precise:
    return mp.mpf(x.numerator) / x.denominator


def rational(x: Precise) -> Fraction:
    """The simplest fraction that a real number is, to 60 digits."""
    close = Fraction(int(mp.nint(mp.ldexp(x, 240))), 2**240)
    return close.limit_denominator(10**30)


def _sum(a: Precise, b: Precise) -> Precise:
    if not (a and b):
        return a or b
    return 0 if abs(total := a + b) < NEGLIGIBLE * abs(a) else total


def collected(terms: Iterable[tuple[Precise, Sequence[Precise]]]) -> Terms:
    """The sum of some terms, without what cancels."""
    total: Terms = {}
    for rate, polynomial in terms:
        if rate in total:
            pairs = zip_longest(total[rate], polynomial, fillvalue=0)
            polynomial = [_sum(a, b) for a, b in pairs]
        total[rate] = list(polynomial)
    for polynomial in total.values():
        while polynomial and not polynomial[-1]:
            polynomial.pop()
    return {rate: polynomial for rate, polynomial in total.items() if polynomial}


def convolved(p: Sequence[Precise], q: Sequence[Precise]) -> list[Precise]:
    """The product of two polynomials."""
    if len(p) == 1 or len(q) == 1:
        return [a * b for a in p for b in q]
    return [
        mp.fdot((p[i], q[n - i]) for i in range(max(0, n + 1 - len(q)), min(n + 1, len(p))))
        for n in range(len(p) + len(q) - 1)
    ]


def added(f: Terms, g: Terms) -> Terms:
    return collected([*f.items(), *g.items()])


def multiplied(f: Terms, g: Terms) -> Terms:
    return collected((r + s, convolved(p, q)) for r, p in f.items() for s, q in g.items())


def scaled(f: Terms, factor: Precise) -> Terms:
    return collected((rate, [c * factor for c in p]) for rate, p in f.items())


def differentiated(f: Terms, times: int = 1) -> Terms:
    for _ in range(times):
        f = collected(
            (rate, [rate * c + n * d for n, (c, d) in enumerate(pairwise([*p, 0]), 1)])
            for rate, p in f.items()
        )
    return f


def value(f: Terms, x: Precise) -> Precise:
    return mp.fsum(mp.polyval(p[::-1], x) * mp.exp(rate * x) for rate, p in f.items())


@dataclass(frozen=True, repr=False, eq=False)
class ClosedForm:
    """`pieces[i]` between `breaks[i]` and `breaks[i + 1]`, which run from 0 to 1."""

    breaks: tuple[Fraction, ...]
    pieces: tuple[Terms, ...]

    @classmethod
    def smooth(cls, terms: Terms) -> ClosedForm:
        return cls((Fraction(0), Fraction(1)), (collected(terms.items()),))

    def mapped(self, change: Callable[[Terms], Terms]) -> ClosedForm:
        return ClosedForm(self.breaks, tuple(map(change, self.pieces)))

    def combined(self, other: ClosedForm, how: Callable[[Terms, Terms], Terms]) -> ClosedForm:
        """The two joined piece by piece. A break with the same formula on both sides goes."""
        if len(self.pieces) == len(other.pieces) == 1:
            return ClosedForm(self.breaks, (how(self.pieces[0], other.pieces[0]),))
        breaks: list[Fraction] = []
        pieces: list[Terms] = []
        for low in sorted({*self.breaks, *other.breaks})[:-1]:
            piece = how(self.right_of(low), other.right_of(low))
            if not pieces or piece != pieces[-1]:
                breaks.append(low)
                pieces.append(piece)
        return ClosedForm((*breaks, Fraction(1)), tuple(pieces))

    def right_of(self, x: Fraction) -> Terms:
        return self.pieces[bisect_right(self.breaks, x) - 1]

    @property
    def is_real(self) -> bool:
        """Whether it equals its complex conjugate."""
        return not any(
            added(f, {mp.conj(rate): [-mp.conj(c) for c in p] for rate, p in f.items()})
            for f in self.pieces
        )

    def __repr__(self) -> str:
        return f"<closed form in {len(self.pieces)} piece{'s' * (len(self.pieces) > 1)}>"
