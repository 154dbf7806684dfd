"""The limits of the cell vector at the ends of [0, 1], and the proof that they exist."""

from __future__ import annotations

from collections import deque
from fractions import Fraction
from functools import lru_cache

from wavesym.errors import MathError
from wavesym.exact import Matrix, characteristic_polynomial, circle_count, divide, kernel
from wavesym.refinable.cell import Cell
from wavesym.refinable.refinable import Refinable

_MOST_PRODUCTS = 3000


@lru_cache(maxsize=128)
def values_at(phi: Refinable, derivative: int, end: int = 0) -> Matrix:
    """The column phi^(d)(x - k) over the cell's shifts, as x tends to 0 or 1 from inside.

    It is refused unless phi^(d) is continuous, apart from jumps at dyadic points.
    """
    cell = phi.cell(derivative)
    if not phi.smoothness.exceeds(derivative + Fraction(1, 2)):
        _prove_continuous(cell, f"its smoothness exponent is {phi.smoothness}")
    jet = cell.jets(0, end)
    return jet * (phi.scale / (cell.unit @ jet[list(cell.kept)])[0, 0])


def _prove_continuous(cell: Cell, evidence: str) -> None:
    """Show that long products of 2 A_0 and 2 A_1 shrink differences of values, or refuse.

    Every infinite product must begin with one whose Frobenius norm is below 1. That gives limits
    from either side, which may differ at dyadic points, as those of the derivative of `dghm` do.
    """
    differences = kernel(cell.unit.T)
    steps = [divide(differences @ half.T * 2, differences) for half in cell.reduced]
    what = f"derivative {cell.derivative} of the function" if cell.derivative else "the function"
    for step in (*steps, steps[0] @ steps[1]):
        if any(circle_count(characteristic_polynomial(step), Fraction(1))):
            raise MathError(f"{what} has no point values: it is not continuous ({evidence})")
    open_products = deque(steps)
    for _ in range(_MOST_PRODUCTS):
        product = open_products.popleft()
        if sum((product @ product.T).diagonal(), Fraction(0)) >= 1:
            open_products.extend(product @ step for step in steps)
        if not open_products:
            return
    raise MathError(f"{what} cannot be shown to be continuous, so no values are given ({evidence})")
