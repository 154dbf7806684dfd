"""A sympy expression as a syntax tree, or failing that as a function of arrays."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import sympy

from wavesym.errors import InputError
from wavesym.galerkin.sources.closed_form import SYMPY_LOCK, mp
from wavesym.text.expression import Call, Expression, Number, Power, Product, Sum, Symbol

_X = sympy.Symbol("x", real=True)
_STEPS = (sympy.Abs, sympy.Heaviside, sympy.Max, sympy.Min, sympy.sign)


class _Inexpressible(Exception):
    """EXPR has no such function."""


def _in_x(expression: Any) -> Any:
    if not isinstance(expression, sympy.Expr):
        raise InputError(f"the source must be an expression, not {expression!s:.60}")
    if len(symbols := expression.free_symbols) > 1:
        names = ", ".join(sorted(map(str, symbols)))
        raise InputError(f"the source may have one variable, and has {names}")
    return expression.xreplace(dict.fromkeys(symbols, _X)).doit()


def tree(expression: Any) -> Expression | None:
    """None if it uses a function that EXPR cannot express."""
    try:
        with SYMPY_LOCK:
            return _tree(_in_x(expression))
    except (_Inexpressible, NotImplementedError):  # The second is sympy's, for a hard condition.
        return None


def function(expression: Any) -> Any:
    try:
        with SYMPY_LOCK:
            return sympy.lambdify(_X, _in_x(expression), ["scipy", "numpy"])
    except NotImplementedError:
        raise InputError(f"the source {expression!s:.60} has no numerical values") from None


def _tree(e: Any) -> Expression:
    if e.is_Rational:
        return Number(Fraction(int(e.p), int(e.q)), 0)
    if e in (_X, sympy.pi, sympy.I):
        return Symbol(str(e), 0)
    if e.is_Add:
        return Sum(tuple(map(_tree, e.args)), 0)
    if e.is_Mul:
        return Product(tuple(map(_tree, e.args)), (), 0)
    if e.is_Pow:
        return Power(_tree(e.base), _tree(e.exp), 0)
    if isinstance(e, sympy.exp | sympy.sin | sympy.cos):
        return Call(e.func.__name__, (_tree(e.args[0]),), 0)
    if isinstance(e, sympy.sinh | sympy.cosh):
        return _tree(e.rewrite(sympy.exp))
    if e.is_number and e.is_real:
        return _tree(sympy.Rational(e if e.is_Float else e.evalf(mp.dps)))
    if isinstance(e, _STEPS):
        e = e.rewrite(sympy.Piecewise)
    if not isinstance(e, sympy.Piecewise):
        raise _Inexpressible
    terms: list[Expression] = [Number(Fraction(0), 0)]
    for branch, where in e.as_expr_set_pairs(sympy.Interval(0, 1)):
        for part in where.args if where.is_Union else (where,):
            if part.is_Interval:
                indicator = Call("chi", (_tree(part.start), _tree(part.end)), 0)
                terms.append(Product((indicator, _tree(branch)), (), 0))
            elif not part.is_FiniteSet:
                raise _Inexpressible
    return Sum(tuple(terms), 0)
