"""How a matrix is stored: as parts, which are blocks in its domain's own type.

Over Q(theta) there is one rational part for each power of theta. Any other domain has one part.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from flint import fmpq_mat, fmpq_poly

from wavesym.exact.domains.balls import Balls
from wavesym.exact.domains.base import Block, Domain, Overdomain, Scalar
from wavesym.exact.field import RATIONALS, Field, from_flint, to_flint
from wavesym.exact.number import element_of, from_element

Parts: TypeAlias = tuple[Block, ...]


def parts_of(domain: Domain, height: int, width: int, flat: Sequence[Any]) -> Parts:
    """The parts of the matrix with these entries, in a domain that holds them."""
    if isinstance(domain, Overdomain):
        return (domain.block(height, width, [domain.cell(x) for x in flat]),)
    if domain.field.degree == 1:
        return (fmpq_mat(height, width, [to_flint(x) for x in flat]),)
    return from_elements(domain.field, height, width, [element_of(x, domain.field) for x in flat])


def from_elements(field: Field, height: int, width: int, flat: Sequence[fmpq_poly]) -> Parts:
    return tuple(fmpq_mat(height, width, [x[i] for x in flat]) for i in range(field.degree))


def elements(parts: Parts) -> list[list[fmpq_poly]]:
    """The rows over a number field, with each entry as a polynomial in its generator."""
    tables = zip(*(part.tolist() for part in parts), strict=True)
    return [[fmpq_poly(list(x)) for x in zip(*row, strict=True)] for row in tables]


def numbers(domain: Domain, cells: Sequence[Sequence[Any]]) -> list[Scalar]:
    """The entries that have these cells in each of the parts."""
    if isinstance(domain, Overdomain):
        return [domain.number(x) for x in cells[0]]
    if len(cells) == 1:
        return [from_flint(x) for x in cells[0]]
    return [from_element(domain.field, fmpq_poly(list(c))) for c in zip(*cells, strict=True)]


def lifted(parts: Parts, own: Domain, domain: Domain) -> Parts:
    """The same matrix in a domain that holds its own."""
    if domain is own or domain == own or (isinstance(own, Balls) and isinstance(domain, Balls)):
        return parts
    height, width = parts[0].nrows(), parts[0].ncols()
    if own == RATIONALS:
        if isinstance(domain, Overdomain):
            return (domain.lifted(parts[0]),)
        return parts + (fmpq_mat(height, width),) * (domain.field.degree - 1)
    return parts_of(domain, height, width, numbers(own, [part.entries() for part in parts]))


def lowest(domain: Domain, parts: Parts) -> tuple[Domain, Parts]:
    """A matrix whose entries turn out to be rational goes back to the rationals."""
    if isinstance(domain, Overdomain):
        rational = domain.rational(parts[0])
        return (domain, parts) if rational is None else (RATIONALS, (rational,))
    if len(parts) > 1 and all(part == parts[0] * 0 for part in parts[1:]):
        return RATIONALS, parts[:1]
    return domain, parts


def reduce_powers(field: Field, parts: Sequence[fmpq_mat]) -> Parts:
    """Coefficients of the powers of theta, with those past the field's degree folded back."""
    folded = list(parts)
    while len(folded) > field.degree:
        top = folded.pop()
        for i in range(field.degree):
            if field.modulus[i]:
                folded[i - field.degree] = folded[i - field.degree] - top * field.modulus[i]
    return tuple(folded)


def product(domain: Domain, left: Parts, right: Parts, times: Callable[[Any, Any], Any]) -> Parts:
    """A bilinear product. Over a number field, a rational factor may come as its one part."""
    if len(left) == 1 or len(right) == 1:
        with domain.arithmetic():
            return tuple(times(x, y) for x in left for y in right)
    sums: dict[int, fmpq_mat] = {}
    for i, x in enumerate(left):
        for j, y in enumerate(right):
            sums[i + j] = sums[i + j] + times(x, y) if i + j in sums else times(x, y)
    return reduce_powers(domain.field, [sums[i] for i in sorted(sums)])


def matrix_product(domain: Domain, left: Parts, right: Parts) -> Parts:
    if len(left) == 1 or len(right) == 1:
        return product(domain, left, right, lambda x, y: x * y)
    # Entry by entry, zeros cost nothing and one long entry does not slow the others.
    field, width, flat = domain.field, right[0].ncols(), []
    columns = [[(j, y) for j, y in enumerate(row) if y] for row in elements(right)]
    for row in elements(left):
        sums = [fmpq_poly()] * width
        for x, terms in zip(row, columns, strict=True):
            for j, y in terms if x else ():
                sums[j] += x * y
        flat += [total % field.modulus for total in sums]
    return from_elements(field, left[0].nrows(), width, flat)
