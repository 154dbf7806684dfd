"""The finitely many values of a parameter at which something changes, as roots of polynomials.

Each function here may name a value too many, but never misses one.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import Any

from flint import fmpq_poly

from wavesym.exact.domains.formulas import formula_text
from wavesym.exact.domains.functions import RationalFunction, RationalFunctions
from wavesym.exact.domains.quotients import Quotient, Quotients, cleared, interpolated
from wavesym.exact.domains.values import numbers_in
from wavesym.exact.field import ends, from_flint, real_balls, to_flint
from wavesym.exact.linear import kernel, rank
from wavesym.exact.matrix import Matrix, vstack
from wavesym.exact.polynomial import Polynomial
from wavesym.exact.precision import precisions, working_precision

_NONE = Polynomial([1])
_PROJECTIONS = 3


def poles(value: object) -> list[Polynomial]:
    """The denominators of the formulas in a value, such as a matrix or a basis."""
    formulas = (x for x in numbers_in(value) if isinstance(x, RationalFunction))
    return list(dict.fromkeys(Polynomial(x.coefficients[1]) for x in formulas))


def zeros(M: Matrix) -> Polynomial:
    """Where every entry vanishes. Nowhere, if they all vanish everywhere."""
    if not isinstance(domain := M.domain, RationalFunctions):
        return _NONE
    return Polynomial._of(reduce(fmpq_poly.gcd, (x.top for x in M.block(domain).cells)))


def rank_drop(M: Matrix) -> Polynomial:
    """Where the rank is lower than elsewhere, poles aside.

    There every minor of the usual rank vanishes, and so does every combination of them.
    """
    if not isinstance(domain := M.domain, RationalFunctions):
        return _NONE
    size, draw, found = rank(M), random.Random(0).randrange, list[fmpq_poly]()
    rows = [cleared(row)[0] for row in M.block(domain).tolist()]
    whole = Quotients(*M.shape, [Quotient(x) for row in rows for x in row])
    while len(found) < (1 if M.shape == (size, size) else _PROJECTIONS):
        square = whole
        for _ in range(2):
            if (height := square.height) > size:
                square = Quotients(size, height, [draw(999) for _ in range(size * height)]) * square
            square = square.transpose()
        tops = [[x.top for x in row] for row in square.tolist()]
        found += filter(None, interpolated(tops, lambda values: [values.det()]))
    return Polynomial._of(reduce(fmpq_poly.gcd, found))


def circle_crossings(p: Polynomial, squared_radius: Fraction) -> list[Polynomial]:
    """Where a root of the monic p lies on the circle |z|^2 = squared_radius.

    Such a root is its own mirror image in the circle, so it is also a root of the mirrored
    polynomial. At some value of the parameter, all roots must lie inside the circle.
    """
    if not isinstance(domain := p.domain, RationalFunctions):
        return []
    found = []
    for f in p.factors():
        mirrored = f.scaled(squared_radius).coefficients[::-1]
        first, second = (domain.in_two_variables(c) for c in (f.coefficients, mirrored))
        terms = {int(k): from_flint(c) for (_, k), c in first.resultant(second, "x").terms()}
        found.append(Polynomial(terms.get(k, 0) for k in range(max(terms, default=0) + 1)))
    return found


def without_poles(rows: Matrix, modulo: Matrix) -> Matrix:
    """Polynomial rows with the same span as `rows`, up to the independent rows `modulo`.

    Together with those they stay independent at every rational value of the parameter, so that
    the choice of a basis adds no pole there to its dual. Rows of numbers are left as they are.
    """
    both = vstack([rows, modulo])
    if not isinstance(domain := both.domain, RationalFunctions) or not rows.height:
        return rows
    table = [_primitive(row) for row in both.block(domain).tolist()]

    def matrix(part: slice = slice(None)) -> Matrix:
        cells = [Quotient(x) for row in table[part] for x in row]
        return Matrix.from_block(domain, Quotients(len(table[part]), both.width, cells))

    for root in real_roots([rank_drop(matrix())], rational=True):
        while True:
            values = Matrix([[from_flint(x(to_flint(root.low))) for x in row] for row in table])
            ties = kernel(values)
            if not (places := ties[:, : rows.height].nonzero()):
                break
            i = places[-1][0]
            longest = max((j for k, j in places if k == i), key=lambda j: _degree(table[j]))
            table[longest] = _primitive((ties[[i]] @ matrix()).block(domain).cells)
    return matrix(slice(rows.height))


def _degree(row: list[fmpq_poly]) -> int:
    return int(max(x.degree() for x in row))


def _primitive(row: list[Quotient]) -> list[fmpq_poly]:
    """The multiple of a row whose entries are integer polynomials with no common factor."""
    tops = cleared(row)[0]
    common = reduce(fmpq_poly.gcd, tops, fmpq_poly())
    tops = [x // common for x in tops]
    tops = [x * math.lcm(*(int(y.denom()) for y in tops)) for x in tops]
    return [x / math.gcd(*(int(y.numer().content()) for y in tops)) for x in tops]


@dataclass(frozen=True)
class Root:
    """The one root that the irreducible `polynomial` has from `low` to `high`.

    The two are equal if the root is rational.
    """

    low: Fraction
    high: Fraction
    polynomial: Polynomial

    def is_root_of(self, p: Polynomial) -> bool:
        return p.degree > 0 and not divmod(p, self.polynomial)[1].coefficients

    def equation(self, name: str) -> str:
        """The polynomial as text, with whole coefficients."""
        whole: Any = self.polynomial.norm().numer()
        return formula_text(Quotient(fmpq_poly(whole)), name)


def real_roots(
    polynomials: Iterable[Polynomial], avoid: Fraction | None = None, *, rational: bool = False
) -> list[Root]:
    """All their real roots, ascending, in disjoint intervals. A zero polynomial counts for none.

    The interval of an irrational root does not hold `avoid`.
    """
    factors = dict.fromkeys(f for p in polynomials if p.degree > 0 for f in p.factors())
    points = [-from_flint(f.norm()[0]) for f in factors if f.degree == 1]
    exact = [Root(x, x, Polynomial([-x, 1])) for x in points]

    def others() -> Iterator[Root]:
        for f in (f for f in factors if f.degree > 1 and not rational):
            yield from (Root(*ends(ball), f) for ball in real_balls(f.norm()))

    for precision in precisions():
        with working_precision(precision):
            found = sorted([*exact, *others()], key=lambda root: root.low)
        blurred = avoid is not None and any(x.low <= avoid <= x.high != x.low for x in found)
        if not blurred and all(x.high < y.low for x, y in pairwise(found)):
            break
    return found


def simplest_between(low: Fraction | None, high: Fraction | None) -> Fraction:
    """The rational of least denominator strictly between two bounds, where None is no bound.

    >>> simplest_between(Fraction(1, 2), Fraction(5, 8))
    Fraction(3, 5)
    """
    if (low is None or low < 0) and (high is None or high > 0):
        return Fraction(0)
    if low is None or low < 0:
        return -simplest_between(high and -high, low and -low)
    whole = math.floor(low)
    if high is None or whole + 1 < high:
        return Fraction(whole + 1)
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole) if low % 1 else None)
