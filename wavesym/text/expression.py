"""The one parser of numbers and expressions: from a user's text to a small syntax tree.

Only the names that the caller lists are known, and no text is ever run as code. The grammar is

    sum     = product (("+" | "-") product)*
    product = signed (("*" | "/") signed)*
    signed  = ("+" | "-")* power
    power   = atom (("^" | "**") signed)?
    atom    = number | symbol | function "(" sum ("," sum)* ")" | "(" sum ")"

Decimals are read exactly: 1e-4 is 1/10000. Columns count from 1.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

from wavesym import limits
from wavesym.errors import InputError
from wavesym.exact import RationalFunction, RationalFunctions, Scalar, sqrt

LENGTH = 10_000
"""Characters of one expression."""

FORMULA_LENGTH = 200_000
"""Characters of a formula in a parameter, which a table holds as one entry."""

DIGITS = 1000
"""Decimal digits of a number as it is written, and of every constant met on the way to a value."""

POWER = 1000
"""Size of a constant exponent, also of the one in 1e-4."""

SYMBOLS = ("x", "pi", "I")
FUNCTIONS: Mapping[str, int] = MappingProxyType(
    dict.fromkeys(("sqrt", "exp", "log", "abs", "sin", "cos", "sinh", "cosh", "tanh"), 1)
    | {"chi": 2}
)
"""The functions of a source term, each with its number of arguments. chi may have a third."""


@dataclass(frozen=True)
class Number:
    """`unit` is the worth of a decimal's last written digit, and 0 for a plain integer."""

    value: Fraction
    column: int
    unit: Fraction = Fraction(0)


@dataclass(frozen=True)
class Symbol:
    name: str
    column: int


@dataclass(frozen=True)
class Negative:
    operand: Expression
    column: int


@dataclass(frozen=True)
class Sum:
    """Two or more terms. One that is subtracted is a `Negative`."""

    terms: tuple[Expression, ...]
    column: int


@dataclass(frozen=True)
class Product:
    """The product of the factors, of which there is at least one, over that of the divisors."""

    factors: tuple[Expression, ...]
    divisors: tuple[Expression, ...]
    column: int


@dataclass(frozen=True)
class Power:
    base: Expression
    exponent: Expression
    column: int


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple[Expression, ...]
    column: int


Expression: TypeAlias = Number | Symbol | Negative | Sum | Product | Power | Call

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[A-Za-z_][A-Za-z_0-9]*)|(?P<sign>\*\*|[-+*/^(),])|(?P<stray>\S)"
)
_SIGNS = str.maketrans("\u2212\u2013\u2010\u2011\u00d7\u00b7\u22c5\u2044\u2215", "----***//")


class _Token(NamedTuple):
    kind: str
    text: str
    column: int

    def unexpected(self, wanted: str) -> InputError:
        found = f"{self.text!r:.40}" if self.text else "the end of the text"
        return InputError(f"column {self.column}: expected {wanted}, not {found}")


def _number(token: _Token) -> Number:
    mantissa, _, exponent = token.text.lower().partition("e")
    whole, point, decimals = mantissa.partition(".")
    limits.at_most(len(token.text), DIGITS, f"column {token.column}: the number of digits")
    limits.at_most(abs(int(exponent or 0)), POWER, f"column {token.column}: the exponent")
    unit = Fraction(10) ** (int(exponent or 0) - len(decimals))
    return Number(int(whole + decimals) * unit, token.column, unit * bool(point or exponent))


@dataclass
class _Parser:
    tokens: list[_Token]
    """What is left to read, the next token last."""
    symbols: Collection[str]
    functions: Mapping[str, int]

    def take(self, *signs: str) -> _Token | None:
        return self.tokens.pop() if self.tokens[-1].text in signs else None

    def expect(self, sign: str, wanted: str) -> None:
        if not self.take(sign):
            raise self.tokens[-1].unexpected(wanted)

    def sum(self, depth: int) -> Expression:
        column, terms = self.tokens[-1].column, [self.product(depth)]
        while sign := self.take("+", "-"):
            term = self.product(depth)
            terms.append(Negative(term, sign.column) if sign.text == "-" else term)
        return Sum(tuple(terms), column) if terms[1:] else terms[0]

    def product(self, depth: int) -> Expression:
        column, factors = self.tokens[-1].column, [self.signed(depth)]
        divisors: list[Expression] = []
        while sign := self.take("*", "/"):
            (factors if sign.text == "*" else divisors).append(self.signed(depth))
        if factors[1:] or divisors:
            return Product(tuple(factors), tuple(divisors), column)
        return factors[0]

    def signed(self, depth: int) -> Expression:
        column, negative = self.tokens[-1].column, False
        limits.at_most(depth, limits.NESTING, f"column {column}: the depth of nesting")
        while sign := self.take("+", "-"):
            negative ^= sign.text == "-"
        tree = self.atom(depth)
        if sign := self.take("^", "**"):
            tree = Power(tree, self.signed(depth + 1), sign.column)
            if all(isinstance(part, _ARITHMETIC) for part in walk(tree.exponent)):
                _exponent(tree, {})
        return Negative(tree, column) if negative else tree

    def atom(self, depth: int) -> Expression:
        token = self.tokens.pop()
        if token.kind == "number":
            return _number(token)
        if token.text == "(":
            inner = self.sum(depth + 1)
            self.expect(")", f"an operator, or ')' to close the '(' of column {token.column}")
            return inner
        if token.text in self.symbols:
            return Symbol(token.text, token.column)
        if token.text in self.functions:
            return self.call(token, depth + 1)
        names = ", ".join([*self.symbols, *self.functions])
        raise token.unexpected(f"a number, '(' or one of: {names}" if names else "a number")

    def call(self, name: _Token, depth: int) -> Call:
        self.expect("(", f"'(' after {name.text}")
        arguments = [self.sum(depth)]
        while self.take(","):
            arguments.append(self.sum(depth))
        self.expect(")", f"an operator, or ')' to close {name.text} of column {name.column}")
        count = self.functions[name.text]
        if len(arguments) not in (count, count + (name.text == "chi")):
            takes = f"{name.text} takes {count} argument{'s' * (count > 1)}"
            raise InputError(f"column {name.column}: {takes}, not {len(arguments)}")
        return Call(name.text, tuple(arguments), name.column)


_ARITHMETIC = (Number, Negative, Sum, Product, Power)


def parse(
    text: str,
    symbols: Collection[str] = SYMBOLS,
    functions: Mapping[str, int] = FUNCTIONS,
    length: int = LENGTH,
) -> Expression:
    """The syntax tree of a text, in which only the given names may stand.

    >>> parse("-x")
    Negative(operand=Symbol(name='x', column=2), column=1)
    >>> parse("2 x")
    Traceback (most recent call last):
    wavesym.errors.InputError: column 3: expected an operator such as *, not 'x'
    """
    limits.at_most(len(text), length, "the length of the expression")
    found = _TOKEN.finditer(text.translate(_SIGNS))
    tokens = [_Token(m.lastgroup or "", m[0], m.start() + 1) for m in found]
    parser = _Parser([_Token("end", "", len(text) + 1), *reversed(tokens)], symbols, functions)
    tree = parser.sum(0)
    parser.expect("", "an operator such as *")
    return tree


def walk(tree: Expression) -> Iterator[Expression]:
    """A tree and all the trees inside it."""
    waiting = [tree]
    while waiting:
        yield (part := waiting.pop())
        match part:
            case Negative(operand):
                waiting.append(operand)
            case Power(base, exponent):
                waiting += exponent, base
            case Sum(parts) | Call(_, parts):
                waiting += reversed(parts)
            case Product(factors, divisors):
                waiting += reversed((*factors, *divisors))


@contextmanager
def _at(tree: Expression) -> Iterator[None]:
    try:
        yield
    except ZeroDivisionError:
        raise InputError(f"column {tree.column}: division by zero") from None
    except InputError as error:
        if str(error).startswith("column "):
            raise
        raise type(error)(f"column {tree.column}: {error}") from None


def _digits(x: Scalar) -> int:
    if isinstance(x, RationalFunction):
        return 0  # Its domain limits its degree and its size at every step.
    parts = (x,) if isinstance(x, Fraction) else (*x.coordinates, *x.field.polynomial)
    return max(max(abs(c.numerator), c.denominator).bit_length() for c in parts) * 3 // 10


def _small(x: Scalar) -> Scalar:
    limits.at_most(_digits(x), DIGITS, "the number of digits of this value")
    return x


def _exponent(tree: Power, values: Mapping[str, Scalar]) -> Fraction:
    exponent = exact_value(tree.exponent, values)
    if not isinstance(exponent, Fraction):
        raise InputError(f"column {tree.column}: the exponent must be rational")
    limits.at_most(int(abs(exponent)), POWER, f"column {tree.column}: the exponent")
    return exponent


def _power(tree: Power, values: Mapping[str, Scalar]) -> Scalar:
    exponent, base = _exponent(tree, values), exact_value(tree.base, values)
    if exponent.denominator not in (1, 2):
        raise InputError("the exponent must be a whole number or half of one")
    if exponent.denominator == 2 and isinstance(base, RationalFunction):
        raise InputError(f"a formula in {base.domain.name} may hold no square root of it")
    limits.at_most(int(_digits(base) * abs(exponent)), 2 * DIGITS, "the size of this power")
    return (sqrt(base) if exponent.denominator == 2 else base) ** exponent.numerator


def exact_value(tree: Expression, values: Mapping[str, Scalar] = MappingProxyType({})) -> Scalar:
    """The value of a tree of numbers, arithmetic, real square roots and the symbols in `values`."""
    with _at(tree):
        match tree:
            case Number(value):
                return _small(value)
            case Negative(operand):
                return -exact_value(operand, values)
            case Sum(terms):
                total: Scalar = Fraction(0)
                for term in terms:
                    total = _small(total + exact_value(term, values))
                return total
            case Product(factors, divisors):
                total = Fraction(1)
                for factor in factors:
                    total = _small(total * exact_value(factor, values))
                for divisor in divisors:
                    with _at(divisor):
                        total = _small(total / exact_value(divisor, values))
                return total
            case Power():
                return _small(_power(tree, values))
            case Call("sqrt", (radicand,)):
                return sqrt(exact_value(radicand, values))
            case Symbol(name) if name in values:
                return values[name]
            case Symbol(name) | Call(name):
                raise InputError(f"{name} cannot stand in an exact real number")


def number(text: str) -> Scalar:
    """The exact real number that a text denotes.

    >>> number("1e-4"), number("(1 + sqrt(3)) * (1 - sqrt(3)) / 2^3")
    (Fraction(1, 10000), Fraction(-1, 4))
    """
    return exact_value(parse(text, (), {"sqrt": 1}))


def formula(text: str, domain: RationalFunctions) -> Scalar:
    """The rational function of a parameter that a text denotes.

    >>> formula("(t^2 - 1/4)/(2*t + 1)", RationalFunctions("t"))
    <formula (2*t - 1)/4>
    """
    tree = parse(text, (domain.name,), {}, FORMULA_LENGTH)
    return domain.number(domain.cell(exact_value(tree, {domain.name: domain.parameter})))
