"""Algorithm 2 with a power of x as weight, and with a third factor."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache, reduce
from math import comb, prod

from wavesym.exact import Matrix, divide
from wavesym.refinable.integrals import cell_gram, half_steps, transition_system
from wavesym.refinable.refinable import Refinable


@lru_cache(maxsize=32)
def cell_products(
    functions: tuple[Refinable, ...], derivatives: tuple[int, ...], weight: int
) -> list[Matrix]:
    """`cell_gram` for two or three factors, with the weights 1, x, ..., x^weight.

    With three factors, the columns run over the entries of the second and, faster, of the third.
    """
    if len(functions) == 2 and not weight:
        return [cell_gram(functions[0], functions[1], (derivatives[0], derivatives[1]))]
    cells = tuple(f.cell(p) for f, p in zip(functions, derivatives, strict=True))
    (left, right), (system, unit) = half_steps(cells), transition_system(*cells)
    rows = [divide(unit, system)]
    for n in range(1, weight + 1):
        lower = sum((rows[t] * comb(n, t) for t in range(1, n)), rows[0])
        rows.append(divide(lower @ right, Matrix.identity(left.height) * 2**n - left - right))
    down = cells[0].span.T * prod((f.scale for f in functions), start=Fraction(1))
    across = reduce(Matrix.kron, (cell.span for cell in cells[1:]))
    return [down @ row.reshaped(down.width, across.height) @ across for row in rows]


def dyadic_cells(low: Fraction, high: Fraction, level: int) -> Iterator[tuple[int, int]]:
    """Dyadic cells (level, number) that tile [low, high], none coarser than `level`."""
    while low < high:
        j = max(level, low.denominator.bit_length() - 1)
        while low + Fraction(1, 2**j) > high:
            j += 1
        yield j, int(low * 2**j)
        low += Fraction(1, 2**j)
