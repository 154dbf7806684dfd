"""Robin ends, whose rows are formulas in s = alpha h, where h is the width of the mesh.

In the variable x / h, the condition u'(0) = alpha u(0) reads u'(0) = s u(0). So the functions of
one level have s, and the finer functions in their refinement equations have s / 2.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from wavesym.exact import Polynomial, RationalFunctions, Scalar
from wavesym.exact.domains.exceptional import poles, real_roots
from wavesym.filters.parameter import substituted
from wavesym.interval.halfline import End, Side

S = RationalFunctions("s").parameter
_MATRICES = ("A_c", "A_L", "A", "B_L", "B")


@lru_cache(maxsize=256)
def side_at(side: Side, s: Scalar) -> Side:
    """The side at one value of s. A pole raises `MathError`."""
    return substituted(side, s)


def limit(end: End) -> End:
    """The Neumann end to which the levels of a Robin end tend, as s falls to 0."""
    sides = {name: side_at(side, Fraction(0)) for name, side in end.sides.items()}
    return replace(end, vanishing_derivatives=(1,), robin=None, **sides)  # type: ignore[arg-type]


def critical_values(end: End) -> list[Fraction]:
    """The rational s at which an entry has a pole, and so the rows may be singular."""
    return [root.low for root in real_roots(poles(end), rational=True)]


def singular_levels(end: End) -> list[int]:
    """The levels j for which alpha 2^-j is critical."""
    if end.robin is None:
        return []
    ratios = [end.robin / s for s in critical_values(end) if s]
    powers = [x.numerator for x in ratios if x.denominator == 1 and x > 0]
    return sorted(n.bit_length() - 1 for n in powers if n.bit_count() == 1)


def in_powers(side: Side) -> tuple[list[Scalar], list[Side]]:
    """The coefficients of a common denominator q with q(0) = 1, and of q times the side."""
    q = Polynomial([1])
    for p in poles(side):
        q *= p // p.gcd(q)
    denominator = [c / q.coefficients[0] for c in q.coefficients]
    factor = sum((c * S**n for n, c in enumerate(denominator)), Fraction(0))
    rest = {name: M * factor for name in _MATRICES if (M := getattr(side, name)) is not None}
    sides: list[Side] = []
    while not sides or not all(M.is_zero() for M in rest.values()):
        constants = substituted(rest, Fraction(0))
        sides.append(replace(side, **constants))
        rest = {name: (M - constants[name]) / S for name, M in rest.items()}
    return denominator, sides
