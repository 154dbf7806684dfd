"""An expression in several variables as a sum of products of expressions in one variable each.

The expression is expanded as a polynomial whose unknowns, the atoms, are its parts that hold one
variable. Addition theorems take exp, sin, cos, sinh and cosh of a sum apart.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import product

from wavesym.galerkin.sources import formula
from wavesym.text.expression import (
    Call,
    Expression,
    Negative,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
    walk,
)

PRODUCTS = 256
"""Products in one expansion."""

_PAIRS = {"sin": ("sin", "cos", -1), "sinh": ("sinh", "cosh", 1)}
_PAIRS |= {pair[1]: pair for pair in _PAIRS.values()}
"""By function: the odd one, the even one, and the sign in the even one's addition theorem."""


class Inseparable(Exception):
    """No expansion was found. The argument says why."""


@dataclass(frozen=True, eq=False)
class _Atom:
    axis: int
    tree: Expression


_Monomial = frozenset[tuple[_Atom, int]]
_Polynomial = dict[_Monomial, complex]
_UNIT: _Monomial = frozenset()


def separated(tree: Expression) -> list[tuple[complex, dict[int, Expression]]]:
    """The weight of each product, and its factors by axis.

    Laws such as sqrt(x y) = sqrt(x) sqrt(y) are used without regard to signs, so the caller
    must compare the result with the expression.

    >>> from wavesym.text.expression import parse
    >>> [weight for weight, _ in separated(parse("(x + y)^2", ("x", "y")))]
    [1, 2, 1]
    """
    return [(weight, _factors(monomial)) for monomial, weight in _expanded(tree).items()]


def _axes(tree: Expression) -> set[int]:
    """Those on which it depends, but no more than two, which keeps the expansion's time linear."""
    found: set[int] = set()
    for part in walk(tree):
        if isinstance(part, Symbol) and part.name in formula.AXES:
            found.add(formula.AXES[part.name])
        elif isinstance(part, Call) and part.function == "chi" and not part.arguments[2:]:
            found.add(0)
        if len(found) > 1:
            break
    return found


def _number(x: complex) -> Expression:
    real, imaginary = (Number(Fraction(part), 0) for part in (x.real, x.imag))
    return Sum((real, Product((imaginary, Symbol("I", 0)), (), 0)), 0) if x.imag else real


def _factors(monomial: _Monomial) -> dict[int, Expression]:
    parts: dict[int, list[Expression]] = {}
    for atom, n in sorted(monomial, key=lambda item: item[0].tree.column):
        tree = atom.tree if n == 1 else Power(atom.tree, _number(n), 0)
        parts.setdefault(atom.axis, []).append(tree)
    return {axis: Product(tuple(trees), (), 0) for axis, trees in parts.items()}


def _collected(terms: Iterable[tuple[_Monomial, complex]]) -> _Polynomial:
    found: _Polynomial = {}
    for monomial, weight in terms:
        found[monomial] = found.get(monomial, 0) + weight
        if len(found) > PRODUCTS:
            raise Inseparable(f"it has more than {PRODUCTS} products")
    return {monomial: weight for monomial, weight in found.items() if weight}


def _plus(*parts: _Polynomial) -> _Polynomial:
    return _collected(term for part in parts for term in part.items())


def _times(*parts: _Polynomial) -> _Polynomial:
    def joined(first: _Monomial, second: _Monomial) -> _Monomial:
        powers = Counter(dict(first))
        powers.update(dict(second))
        return frozenset(item for item in powers.items() if item[1])

    def pair(p: _Polynomial, q: _Polynomial) -> _Polynomial:
        return _collected((joined(m, n), p[m] * q[n]) for m, n in product(p, q))

    return reduce(pair, parts, {_UNIT: 1})


def _expanded(tree: Expression) -> _Polynomial:
    if not (axes := _axes(tree)):
        return _collected([(_UNIT, formula.values(tree).item())])
    if len(axes) == 1:
        return {frozenset([(_Atom(min(axes), tree), 1)]): 1}
    match tree:
        case Negative(operand):
            return _times(_expanded(operand), {_UNIT: -1})
        case Sum(terms):
            return _plus(*map(_expanded, terms))
        case Product(factors, divisors):
            inverses = [Power(d, _number(-1), d.column) for d in divisors]
            return _times(*map(_expanded, [*factors, *inverses]))
        case Power(base, exponent, column) if not _axes(base):
            parts = _summands(exponent, column)
            return _times(*(_expanded(Power(base, part, column)) for part in parts))
        case Power(base, exponent, column) if not _axes(exponent):
            n = formula.values(exponent).item()
            if n in range(PRODUCTS):
                return _times(*[_expanded(base)] * int(n.real))
            return _times(*(_expanded(Power(f, exponent, column)) for f in _lone(base, column)))
        case Call("sqrt" | "abs" | "log" as name, (argument,), column):
            pieces = [_expanded(Call(name, (f,), column)) for f in _lone(argument, column)]
            return _plus(*pieces) if name == "log" else _times(*pieces)
        case Call("exp", (argument,), column):
            parts = _summands(argument, column)
            return _times(*(_expanded(Call("exp", (part,), column)) for part in parts))
        case Call(name, (argument,), column) if name in _PAIRS:
            return _addition_theorem(name, _summands(argument, column), column)
    raise _mixed(tree.column)


def _mixed(column: int) -> Inseparable:
    return Inseparable(f"the part at column {column} mixes variables" if column else "")


def _lone(tree: Expression, column: int) -> list[Expression]:
    """The factors of an expression that is one product."""
    if len(terms := separated(tree)) != 1:
        raise _mixed(column)
    ((weight, factors),) = terms
    first, *rest = *factors.values(), _number(1)
    return [Product((_number(weight), first), (), 0), *rest]


def _summands(tree: Expression, column: int) -> list[Expression]:
    """The terms, one for each variable, of a sum in which no term mixes variables."""
    parts: dict[int | None, list[Expression]] = {}
    for weight, factors in separated(tree):
        if len(factors) > 1:
            raise _mixed(column)
        term = Product((_number(weight), *factors.values()), (), 0)
        parts.setdefault(min(factors, default=None), []).append(term)
    constants = parts.pop(None, [])
    first, *rest = parts.values() or [[_number(0)]]
    return [Sum(tuple(terms), 0) for terms in (first + constants, *rest)]


def _addition_theorem(name: str, angles: list[Expression], column: int) -> _Polynomial:
    odd_name, even_name, sign = _PAIRS[name]
    odd: _Polynomial = {}
    even: _Polynomial = {_UNIT: 1}
    for angle in angles:
        s, c = (_expanded(Call(f, (angle,), column)) for f in (odd_name, even_name))
        odd, even = (
            _plus(_times(odd, c), _times(even, s)),
            _plus(_times(even, c), _times(odd, s, {_UNIT: sign})),
        )
    return odd if name == odd_name else even
