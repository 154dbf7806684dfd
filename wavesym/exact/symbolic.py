"""Exact values as sympy objects. sympy is imported on first use."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from wavesym.exact.domains.balls import Ball
from wavesym.exact.domains.base import Scalar
from wavesym.exact.domains.formulas import factored
from wavesym.exact.domains.functions import RationalFunction
from wavesym.exact.matrix import Matrix
from wavesym.exact.number import scalar


def to_sympy(value: Scalar | Matrix) -> Any:
    """Convert a number or a matrix to sympy.

    An algebraic number is written with a square root if its field has degree 2, and otherwise with
    `CRootOf`. A ball becomes a `Float`. A formula in a parameter becomes a factored expression in
    the `Symbol` of that name.

    Parameters
    ----------
    value : number or Matrix
        An entry or a matrix, as a bank or a basis holds them.

    Returns
    -------
    sympy.Expr or sympy.ImmutableMatrix

    Examples
    --------
    >>> from wavesym.exact import sqrt
    >>> to_sympy((1 + sqrt(3)) / 2)
    1/2 + sqrt(3)/2
    """
    import sympy

    if isinstance(value, Matrix):
        return sympy.ImmutableMatrix(*value.shape, [to_sympy(x) for x in value.entries()])
    if isinstance(value := scalar(value), Fraction):
        return sympy.Rational(value.numerator, value.denominator)
    if isinstance(value, Ball):
        return sympy.Float(str(value) if value else 0, value.domain.digits)
    if isinstance(value, RationalFunction):
        constant, top, bottom = factored(value.domain.cell(value))
        t = sympy.Symbol(value.domain.name)
        powers = [
            sympy.Poly([*map(int, p.coeffs())][::-1], t).as_expr() ** n
            for p, n in (*top, *((p, -n) for p, n in bottom))
        ]
        return sympy.Mul(sympy.Rational(int(constant.p), int(constant.q)), *powers)
    minimal = sympy.Poly([to_sympy(c) for c in reversed(value.field.polynomial)], sympy.Symbol("t"))
    theta = sympy.rootof(minimal, value.field.root)
    return sympy.Add(*(to_sympy(c) * theta**n for n, c in enumerate(value.coordinates)))
