"""A sympy expression as a syntax tree, or failing that as a function of arrays."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import sympy

from wavesym.errors import InputError
from wavesym.galerkin.sources.closed_form import SYMPY_LOCK, mp
from wavesym.galerkin.sources.formula import AXES
from wavesym.text.expression import Call, Expression, Number, Power, Product, Sum, Symbol

_VARIABLES = sympy.symbols("x x2:7", real=True)
_STEPS = (sympy.Abs, sympy.Heaviside, sympy.Max, sympy.Min, sympy.sign)


class _Inexpressible(Exception):
    """EXPR has no such function."""


def _renamed(expression: Any, what: str, dim: int) -> Any:
    """In one dimension the variable may have any name."""
    if not isinstance(expression, sympy.Expr):
        raise InputError(f"{what} must be an expression, not {expression!s:.60}")
    symbols = expression.free_symbols
    axes = {s: AXES.get(str(s), dim) if dim > 1 else i for i, s in enumerate(symbols)}
    if max(axes.values(), default=0) >= dim:
        allowed = "one variable" if dim == 1 else f"the variables x1 to x{dim}, or x, y and z"
        raise InputError(f"{what} may have {allowed}, and has {', '.join(sorted(map(str, axes)))}")
    return expression.xreplace({s: _VARIABLES[axis] for s, axis in axes.items()}).doit()


def tree(expression: Any, what: str, dim: int) -> Expression | None:
    """None if it uses a function that EXPR cannot express."""
    try:
        with SYMPY_LOCK:
            return _tree(_renamed(expression, what, dim))
    except (_Inexpressible, NotImplementedError):  # The second is sympy's, for a hard condition.
        return None


def function(expression: Any, what: str, dim: int) -> Any:
    try:
        with SYMPY_LOCK:
            renamed = _renamed(expression, what, dim)
            return sympy.lambdify(_VARIABLES[:dim], renamed, ["scipy", "numpy"])
    except NotImplementedError:
        raise InputError(f"{what} {expression!s:.60} has no numerical values") from None


def _tree(e: Any) -> Expression:
    if e.is_Rational:
        return Number(Fraction(int(e.p), int(e.q)), 0)
    if e in (*_VARIABLES, sympy.pi, sympy.I):
        return Symbol(str(e), 0)
    if e.is_Add:
        return Sum(tuple(map(_tree, e.args)), 0)
    if e.is_Mul:
        return Product(tuple(map(_tree, e.args)), (), 0)
    if e.is_Pow:
        return Power(_tree(e.base), _tree(e.exp), 0)
    if isinstance(e, sympy.exp | sympy.log | sympy.sin | sympy.cos | sympy.tanh):
        return Call(e.func.__name__, (_tree(e.args[0]),), 0)
    if isinstance(e, sympy.sinh | sympy.cosh):
        return _tree(e.rewrite(sympy.exp))
    if e.is_number and e.is_real:
        return _tree(sympy.Rational(e if e.is_Float else e.evalf(mp.dps)))
    if isinstance(e, _STEPS):
        e = e.rewrite(sympy.Piecewise)
    if not isinstance(e, sympy.Piecewise) or e.free_symbols - {_VARIABLES[0]}:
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
