"""Integrals of a power of x times two or three shifted `Functions`, by the route that fits."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from math import comb, prod
from typing import TYPE_CHECKING

from wavesym import limits
from wavesym.errors import InputError
from wavesym.exact import Matrix, Scalar
from wavesym.filters import Filter
from wavesym.refinable.by_parts import Term, by_parts, require_existence
from wavesym.refinable.cell_products import cell_products, dyadic_cells
from wavesym.refinable.connection import Shifts, connection_coefficients, overlapping

if TYPE_CHECKING:
    from wavesym.refinable.functions import Functions

WEIGHT = 32
"""The highest power of x."""


def _term(factors: Sequence[Functions], derivatives: Sequence[int], weight: int) -> Term:
    if not isinstance(derivatives, tuple | list) or len(derivatives) != len(factors):
        form = "a pair such as (1, 1)" if len(factors) == 2 else "a triple such as (1, 0, 0)"
        raise InputError(f"the derivatives are {form}, not {derivatives!r:.40}")
    for f in factors:
        if not isinstance(f, type(factors[0])):
            raise InputError(f"expected Functions, such as Functions.of gives, not {f!r:.40}")
    orders = tuple(limits.whole(p, "a derivative", most=limits.FILTER_LENGTH) for p in derivatives)
    return orders, limits.whole(weight, "the power of x", most=WEIGHT)


def _is_whole(factors: Sequence[Functions]) -> bool:
    return all(f.low is None and f.high is None for f in factors)


def _is_scalar(factors: Sequence[Functions]) -> bool:
    """Whether each factor is like a scalar bank's phi or psi, on the whole line."""
    alone = all(len(f) == f.phi.multiplicity == 1 and f.level < 2 for f in factors)
    return alone and _is_whole(factors)


def _filter(f: Functions, level: int) -> Filter:
    """The g for which f is 2^level times the sum of g(k) phi(2^level x - k)."""
    if level > f.level:
        coarse = _filter(f, level - 1)
        spread = Filter.from_taps({2 * k: tap for k, tap in coarse.items()})
        return spread @ f.phi.mask
    if f.source is not None and f.source.row() * 2**level == f.coefficients:
        return f.source.shifted(f.start - f.source.start)
    return Filter.from_row(f.coefficients / 2**level, 1, f.start)


def _on_the_line(factors: Sequence[Functions], term: Term) -> dict[Shifts, Scalar]:
    functions, level = [f.phi for f in factors], max(f.level for f in factors)
    require_existence(functions, term[0])
    masks, filters = [phi.mask for phi in functions], [_filter(f, level) for f in factors]
    total: dict[Shifts, Scalar] = defaultdict(Fraction)
    for part, times in by_parts(term, [phi.sum_rules for phi in functions]).items():
        scale = prod((phi.scale for phi in functions), start=Fraction(times))
        for s, value in connection_coefficients(masks, filters, level, *part).items():
            total[s] += value * scale
    return total


def _by_cells(factors: Sequence[Functions], term: Term) -> Matrix:
    first, *others = factors
    functions, terms = tuple(f.phi for f in factors), {term: 1}
    if len(factors) > 2 or _is_whole(factors):
        require_existence(functions, term[0])
    if _is_whole(factors):
        most = [
            next(n for n in range(99) if not phi.smoothness.exceeds(n + 1)) for phi in functions
        ]
        terms = by_parts(term, most)
    lows, highs = zip(*(f.support for f in factors), strict=True)
    total = Matrix.zeros(len(first), prod(map(len, others)))
    for (derivatives, n), times in terms.items():
        moments = cell_products(functions, derivatives, n)
        for level, i in dyadic_cells(max(lows), min(highs), max(f.level for f in factors)):
            lower = (moments[t] * (comb(n, t) * i ** (n - t)) for t in range(n))
            rest = reduce(Matrix.kron, (f.on_cell(level, i) for f in others))
            scale = times * Fraction(2) ** (level * (sum(derivatives) - n - 1))
            total += first.on_cell(level, i) @ sum(lower, moments[n]) @ rest.T * scale
    return total


def integral(factors: Sequence[Functions], derivatives: Sequence[int], weight: int) -> Matrix:
    """A row for each function of the first factor, and a column for each choice from the others."""
    term = _term(factors, derivatives, weight)
    if _is_scalar(factors):
        return Matrix([[_on_the_line(factors, term).get((0,) * (len(factors) - 1), 0)]])
    return _by_cells(factors, term)


def by_shifts(
    factors: Sequence[Functions], derivatives: Sequence[int], weight: int
) -> dict[Shifts, Matrix]:
    """`integral`, for all shifts of the later factors at which the supports overlap."""
    term, (first, *others) = _term(factors, derivatives, weight), factors
    if _is_scalar(factors):
        return {s: Matrix([[x]]) for s, x in _on_the_line(factors, term).items()}
    shifts = overlapping([f.support for f in factors]) or [(0,) * len(others)]
    return {
        s: _by_cells([first, *(f.shifted(k) for f, k in zip(others, s, strict=True))], term)
        for s in shifts
    }
