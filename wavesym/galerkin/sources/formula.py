"""What a syntax tree means: a number, a closed form, or values at points."""

from __future__ import annotations

import numbers
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from wavesym import limits
from wavesym.errors import InputError, LimitError
from wavesym.floats.arrays import Array
from wavesym.galerkin.sources.closed_form import (
    SYMPY_LOCK,
    ClosedForm,
    Precise,
    Terms,
    added,
    collected,
    mp,
    multiplied,
    precise,
    rational,
    scaled,
)
from wavesym.text import expression as syntax
from wavesym.text.expression import Call, Expression, Negative, Power, Product, Sum, Symbol

DEGREE = 40
"""Of a polynomial in a closed form. A source past this or the next limit goes to quadrature."""

COEFFICIENTS = 256
"""On one piece of a closed form."""

BREAKS = 128
"""Different ends of indicator functions in one source."""

_ZERO, _ONE = mp.mpf(0), mp.mpf(1)
_CONSTANT_FUNCTIONS = {name: n for name, n in syntax.FUNCTIONS.items() if name != "chi"}


class _NotClosed(Exception):
    """The expression is no piecewise sum of polynomials times exponentials of moderate size."""


def constant(given: Any, name: str) -> Precise:
    """A finite number from Python, from sympy, or from a text such as "50*pi"."""
    try:
        if isinstance(given, str):
            found = _number(syntax.parse(given, ("pi", "I"), _CONSTANT_FUNCTIONS))
        elif isinstance(given, bool):
            raise TypeError
        elif isinstance(given, numbers.Rational):
            found = mp.mpf(int(given.numerator)) / int(given.denominator)
        elif hasattr(given, "evalf"):
            with SYMPY_LOCK:
                found = mp.mpc(*(mp.mpf(part) for part in given.evalf(mp.dps).as_real_imag()))
        elif hasattr(given, "_mpf_") or hasattr(given, "_mpc_"):
            found = mp.convert(given)
        else:
            found = mp.mpc(complex(given))
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number, not {given!r:.40}") from None
    if not abs(found) < 1e100:
        raise InputError(f"{name} must be finite and below 1e100, not {given!r:.40}")
    return found if mp.im(found) else mp.re(found)


def real_constant(given: Any, name: str) -> Precise:
    if mp.im(found := constant(given, name)):
        raise InputError(f"{name} must be real, not {given!r:.40}")
    return found


def _number(tree: Expression) -> Precise:
    return _linear(_closed(tree).pieces[0])[0]


def _depends_on_x(tree: Expression) -> bool:
    return any(
        (isinstance(part, Symbol) and part.name == "x")
        or (isinstance(part, Call) and part.function == "chi")
        for part in syntax.walk(tree)
    )


def _interval(call: Call) -> tuple[Fraction, Fraction]:
    if any(map(_depends_on_x, call.arguments)):
        raise InputError(f"column {call.column}: the ends of chi(a, b) are numbers, without x")
    low, high = map(_number, call.arguments)
    if mp.im(low) or mp.im(high) or mp.re(low) > mp.re(high):
        raise InputError(f"column {call.column}: chi(a, b) needs real a <= b")
    first, second = (rational(min(max(mp.re(end), -_ONE), 2 * _ONE)) for end in (low, high))
    return first, second


def break_points(tree: Expression) -> tuple[Fraction, ...]:
    """The ends of the indicator functions that lie inside (0, 1)."""
    calls = [part for part in syntax.walk(tree) if isinstance(part, Call)]
    ends = {x for call in calls if call.function == "chi" for x in _interval(call) if 0 < x < 1}
    limits.at_most(len(ends), BREAKS, "the number of break points")
    return tuple(sorted(ends))


def closed_form(tree: Expression) -> ClosedForm | None:
    """The expression as piecewise polynomials times exponentials, if it is of that kind."""
    try:
        return _closed(tree)
    except _NotClosed:
        return None


def _closed(tree: Expression) -> ClosedForm:
    match tree:
        case syntax.Number(number):
            return ClosedForm.smooth({_ZERO: [precise(number)]})
        case Symbol(name):
            return ClosedForm.smooth(
                {_ZERO: {"x": [_ZERO, _ONE], "pi": [+mp.pi], "I": [mp.j]}[name]}
            )
        case Negative(operand):
            return _closed(operand).mapped(lambda f: scaled(f, -1))
        case Sum(terms):
            return reduce(lambda f, g: f.combined(g, added), map(_closed, terms))
        case Product(factors, divisors):
            parts = [*map(_closed, factors), *(_raised(d, -_ONE) for d in divisors)]
            return reduce(lambda f, g: f.combined(g, _product), parts)
        case Power(base, exponent, column):
            return _closed(base).combined(_closed(exponent), lambda f, g: _power(f, g, column))
        case Call("chi"):
            low, high = _interval(tree)
            breaks = sorted(
                {Fraction(0), Fraction(1), *(x for x in (low, high) if 0 < x < 1 and low < high)}
            )
            pieces = [{_ZERO: [_ONE]} if low <= x < high else {} for x in breaks[:-1]]
            return ClosedForm(tuple(breaks), tuple(pieces))
        case Call("sqrt", (radicand,)):
            return _raised(radicand, _ONE / 2)
        case Call(function, arguments, column):
            return _closed(arguments[0]).mapped(lambda f: _elementary(function, f, column))


def _raised(tree: Expression, exponent: Precise) -> ClosedForm:
    return _closed(tree).mapped(lambda f: _power(f, {_ZERO: [exponent]}, tree.column))


def _linear(f: Terms) -> tuple[Precise, Precise]:
    """The a and b of a + b x."""
    if any(f) or len(p := f.get(_ZERO, [])) > 2:
        raise _NotClosed
    a, b, *_ = (*p, _ZERO, _ZERO)
    return mp.convert(a), mp.convert(b)


def _product(f: Terms, g: Terms) -> Terms:
    def size(h: Terms) -> int:
        return sum(map(len, h.values()))

    if size(f) * size(g) > 16 * COEFFICIENTS:
        raise _NotClosed
    found = multiplied(f, g)
    if size(found) > COEFFICIENTS or any(len(p) > DEGREE + 1 for p in found.values()):
        raise _NotClosed
    return found


def _elementary(function: str, f: Terms, column: int) -> Terms:
    a, b = _linear(f)
    if max(abs(a), abs(b)) > 1e15:
        raise LimitError(f"column {column}: the argument is past the limit of 1e15")
    if not b:
        found = getattr(mp, function)(a)
        return collected(
            [(_ZERO, [0 if function != "exp" and abs(found) < 1e-80 * abs(a) else found])]
        )
    if function == "exp":
        return {b: [mp.exp(a)]}
    weights = {1j: 0.5, -1j: 0.5} if function == "cos" else {1j: -0.5j, -1j: 0.5j}
    return {s * b: [mp.exp(s * a) * weight] for s, weight in weights.items()}


def _power(base: Terms, exponent: Terms, column: int) -> Terms:
    n, slope = _linear(exponent)
    is_single = len(base) == 1 and len(next(iter(base.values()))) == 1
    if is_single:
        ((rate, (c,)),) = base.items()
        if slope and not rate:
            return _elementary("exp", scaled(exponent, mp.log(c)), column)
        if abs(n * mp.log(c)) > 1e15:
            raise LimitError(f"column {column}: this power is too large")
        if not slope and (mp.isint(n) or not rate or not (mp.im(rate) or mp.im(c))):
            return {rate * n: [mp.power(c, n)]}
    if slope:
        raise _NotClosed
    if not base and n:
        if mp.re(n) <= 0:
            raise InputError(f"column {column}: division by zero")
        return {}
    if not mp.isint(n) or not 0 <= mp.re(n) <= COEFFICIENTS:
        raise _NotClosed
    return reduce(_product, [base] * int(mp.re(n)), {_ZERO: [_ONE]})


def values(tree: Expression, x: Array) -> Array:
    """The expression at points, in complex floats. An indicator is 1 at both of its ends."""
    match tree:
        case Symbol("x"):
            return x.astype(complex)
        case syntax.Number() | Symbol():
            return np.full(x.shape, complex(_number(tree)))
        case Negative(operand):
            return 0 - values(operand, x)
        case Sum(terms):
            return reduce(np.add, (values(term, x) for term in terms))
        case Product(factors, divisors):
            parts = [values(factor, x) for factor in factors]
            whole = reduce(np.divide, (values(d, x) for d in divisors), reduce(np.multiply, parts))
            # An indicator switches off a formula also where that has no value.
            off = [p == 0 for f, p in zip(factors, parts, strict=True) if _is_indicator(f)]
            return np.where(np.any(off, axis=0), 0, whole)
        case Power(base, exponent):
            return np.asarray((values(base, x) + 0) ** values(exponent, x))
        case Call("chi"):
            low, high = _interval(tree)
            return ((float(low) <= x) & (x <= float(high))).astype(complex)
        case Call(function, arguments):
            return np.asarray(getattr(np, function)(values(arguments[0], x) + 0))


def _is_indicator(tree: Expression) -> bool:
    return isinstance(tree, Call) and tree.function == "chi"
