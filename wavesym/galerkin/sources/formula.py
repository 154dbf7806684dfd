"""What a syntax tree means: a number, a closed form, or values at points."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import pairwise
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

AXES = {"x": 0, "y": 1, "z": 2} | {f"x{axis + 1}": axis for axis in range(6)}
"""The names of the variables."""

_ZERO, _ONE = mp.mpf(0), mp.mpf(1)
_CONSTANT_FUNCTIONS = {name: n for name, n in syntax.FUNCTIONS.items() if name != "chi"}
_EXPONENTIALS: dict[str, dict[complex, complex]] = {
    "exp": {1: 1},
    "cos": {1j: 0.5, -1j: 0.5},
    "sin": {1j: -0.5j, -1j: 0.5j},
    "cosh": {1: 0.5, -1: 0.5},
    "sinh": {1: 0.5, -1: -0.5},
}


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


def axes_of(tree: Expression) -> frozenset[int]:
    """The axes on which an expression depends. Without a third argument, chi is in x."""
    parts = list(syntax.walk(tree))
    named = {AXES[part.name] for part in parts if isinstance(part, Symbol) and part.name in AXES}
    return frozenset(named | {0 for part in parts if _indicated_axis(part) == 0})


def _indicated_axis(tree: Expression) -> int | None:
    """The axis of an indicator function of one plain variable."""
    match tree:
        case Call("chi", (_, _)):
            return 0
        case Call("chi", (_, _, Symbol(name))):
            return AXES.get(name)
    return None


@lru_cache(maxsize=1024)
def _interval(call: Call) -> tuple[Fraction, Fraction]:
    if any(map(axes_of, call.arguments[:2])):
        raise InputError(f"column {call.column}: the ends of chi(a, b) are numbers, without x")
    low, high = map(_number, call.arguments[:2])
    if mp.im(low) or mp.im(high) or mp.re(low) > mp.re(high):
        raise InputError(f"column {call.column}: chi(a, b) needs real a <= b")
    far = mp.mpf(1e100)
    first, second = (rational(min(max(mp.re(end), -far), far)) for end in (low, high))
    return first, second


def break_points(tree: Expression, axis: int = 0) -> tuple[Fraction, ...]:
    """The points inside (0, 1) at which an indicator ends, or the abs of a line has its kink."""
    ends: set[Fraction] = set()
    for call in (part for part in syntax.walk(tree) if isinstance(part, Call)):
        if _indicated_axis(call) == axis:
            ends.update(_interval(call))
        elif call.function == "abs" and axes_of(call) == {axis}:
            line = closed_form(call.arguments[0])
            ends.update(_roots(line) if line else ())
    inside = sorted(x for x in ends if 0 < x < 1)
    limits.at_most(len(inside), BREAKS, "the number of break points")
    return tuple(inside)


def _roots(f: ClosedForm) -> list[Fraction]:
    """Those of the pieces that are real lines."""
    lines = [p for g in f.pieces if [*g] == [_ZERO] and len(p := g[_ZERO]) == 2]
    return [rational(mp.re(-a / b)) for a, b in lines if not mp.im(a / b) and abs(a) < abs(b)]


def closed_form(tree: Expression) -> ClosedForm | None:
    """An expression in one variable as piecewise polynomials times exponentials, if it is that."""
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
                {_ZERO: {"pi": [+mp.pi], "I": [mp.j]}.get(name, [_ZERO, _ONE])}
            )
        case Negative(operand):
            return _closed(operand).mapped(lambda f: scaled(f, -1))
        case Sum(terms):
            return reduce(lambda f, g: f.combined(g, added), map(_closed, terms))
        case Product((syntax.Number(p),), (syntax.Number(q),)) if q:
            return ClosedForm.smooth({_ZERO: [precise(p / q)]})
        case Product(factors, divisors):
            parts = [*map(_closed, factors), *(_raised(d, -_ONE) for d in divisors)]
            return reduce(lambda f, g: f.combined(g, _product), parts)
        case Power(base, exponent, column):
            return _closed(base).combined(_closed(exponent), lambda f, g: _power(f, g, column))
        case Call("chi", arguments):
            low, high = _interval(tree)
            if not axes_of(tree):
                inside = precise(low) <= mp.re(_number(arguments[2])) <= precise(high)
                return ClosedForm.smooth({_ZERO: [_ONE * inside]})
            if _indicated_axis(tree) is None:
                raise _NotClosed
            breaks = sorted(
                {Fraction(0), Fraction(1), *(x for x in (low, high) if 0 < x < 1 and low < high)}
            )
            pieces = [{_ZERO: [_ONE]} if low <= x < high else {} for x in breaks[:-1]]
            return ClosedForm(tuple(breaks), tuple(pieces))
        case Call("sqrt", (radicand,)):
            return _raised(radicand, _ONE / 2)
        case Call("abs", (argument,)):
            return _modulus(_closed(argument))
        case Call(function, arguments, column):
            return _closed(arguments[0]).mapped(lambda f: _elementary(function, f, column))


def _raised(tree: Expression, exponent: Precise) -> ClosedForm:
    return _closed(tree).mapped(lambda f: _power(f, {_ZERO: [exponent]}, tree.column))


def _modulus(f: ClosedForm) -> ClosedForm:
    """That of a piecewise linear function, which is cut at its roots."""
    breaks, pieces = sorted({*f.breaks, *(x for x in _roots(f) if 0 < x < 1)}), []
    for low, high in pairwise(breaks):
        a, b = _linear(f.right_of(low))
        if b and mp.im(a / b):
            raise _NotClosed
        sign = mp.conj(mp.sign(a + b * precise((low + high) / 2)))
        pieces.append(collected([(_ZERO, [mp.re(a * sign), mp.re(b * sign)])]))
    return ClosedForm(tuple(breaks), tuple(pieces))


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
    if not (f and g):
        return {}
    found = multiplied(f, g)
    if size(found) > COEFFICIENTS or any(len(p) > DEGREE + 1 for p in found.values()):
        raise _NotClosed
    return found


def _elementary(function: str, f: Terms, column: int) -> Terms:
    a, b = _linear(f)
    if function in ("log", "tanh"):
        if b:
            raise _NotClosed
        if function == "log" and not a:
            raise InputError(f"column {column}: the logarithm of zero")
        return collected([(_ZERO, [getattr(mp, function)(a)])])
    if max(abs(a), abs(b)) > 1e15:
        raise LimitError(f"column {column}: the argument is past the limit of 1e15")
    if not b:
        found = getattr(mp, function)(a)
        return collected(
            [(_ZERO, [0 if function != "exp" and abs(found) < 1e-80 * abs(a) else found])]
        )
    return {s * b: [mp.exp(s * a) * weight] for s, weight in _EXPONENTIALS[function].items()}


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


def values(tree: Expression, *x: Array) -> Array:
    """The expression at the points with these coordinates, in real floats where they serve.

    The coordinates broadcast against each other, and the result has only the axes that it needs.
    An indicator is 1 at both of its ends.
    """
    with np.errstate(all="ignore"):
        return np.asarray(_values(tree, x))


def _values(tree: Expression, x: Sequence[Array]) -> Any:
    match tree:
        case syntax.Number(number):
            return np.float64(precise(number))
        case Symbol(name):
            return x[AXES[name]] if name in AXES else np.array({"pi": np.pi, "I": 1j}[name])
        case Negative(operand):
            return 0 - _values(operand, x)
        case Sum(terms):
            return reduce(np.add, (_values(term, x) for term in terms))
        case Product(factors, divisors):
            parts = [_values(factor, x) for factor in factors]
            whole = reduce(np.divide, (_values(d, x) for d in divisors), reduce(np.multiply, parts))
            # An indicator switches off a formula also where that has no value.
            off = [p == 0 for f, p in zip(factors, parts, strict=True) if _is_indicator(f)]
            return np.where(reduce(np.logical_or, off), 0, whole) if off else whole
        case Power(base, exponent):
            b, n = _values(base, x) + 0, _values(exponent, x)
            return b**n if np.isrealobj(n) and np.all(n % 1 == 0) else np.emath.power(b, n)
        case Call("chi", arguments):
            low, high = _interval(tree)
            t = np.real(_values(arguments[2], x)) if arguments[2:] else x[0]
            return ((float(low) <= t) & (t <= float(high))) * 1.0
        case Call(function, arguments):
            module = np.emath if function in ("sqrt", "log") else np
            return getattr(module, function)(_values(arguments[0], x) + 0)


def peaks(tree: Expression) -> list[float]:
    """Where an expression in one variable may have a spike that no grid would see.

    That is where the argument of an exponential is nearest to 0, or that of chi to its interval.
    """
    found, grid, zoom = [], np.linspace(0, 1, 1025), np.linspace(-1, 1, 33)
    for part in syntax.walk(tree):
        match part:
            case Call("exp" | "cosh" | "sinh" | "tanh", (inner,)) | Power(_, inner):
                middle = 0.0
            case Call("chi", (_, _, inner)):
                middle = float(sum(_interval(part))) / 2
            case _:
                continue
        if not axes_of(inner):
            continue
        gaps = np.r_[np.inf, abs(values(inner, grid) - middle), np.inf]
        x = grid[(gaps[1:-1] < gaps[:-2]) & (gaps[1:-1] <= gaps[2:])]
        for width in 2.0 ** -np.arange(10, 52, 4):
            near = np.clip(x[:, None] + width * zoom, 0, 1)
            x = near[np.arange(len(x)), abs(values(inner, near) - middle).argmin(axis=1)]
        found += x[(x > 0) & (x < 1)].tolist()
    return found


def _is_indicator(tree: Expression) -> bool:
    return isinstance(tree, Call) and tree.function == "chi"
