"""Exact numbers and matrices as text and as LaTeX.

In a field Q(sqrt(d)) a number is written with its square root. In any other number field it is
a polynomial in the generator theta, which `field_text` and `field_latex` define.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction

from wavesym.exact.domains.balls import Ball, significant
from wavesym.exact.domains.base import Domain
from wavesym.exact.field import Field, to_flint
from wavesym.exact.number import Algebraic, Scalar, from_coordinates

SHOWN_DIGITS = 10
"""Significant digits of an entry that is rounded for the eye."""

_LONG = 18
_rounded: ContextVar[list[Scalar] | None] = ContextVar("rounded", default=None)


@contextmanager
def rounding() -> Iterator[list[Scalar]]:
    """Within this block `text` rounds long and algebraic numbers, and lists those that it did."""
    token = _rounded.set(found := list[Scalar]())
    try:
        yield found
    finally:
        _rounded.reset(token)


def _is_long(x: Scalar) -> bool:
    return len(_rational(x)) > _LONG if isinstance(x, Fraction) else isinstance(x, Algebraic | Ball)


def brief(x: Scalar) -> str:
    """A number for a message: in full if it is short, and otherwise rounded."""
    full = text(x)
    if isinstance(x, Ball) or (len(full) > 40 and _is_long(x)):
        return f"about {significant(x, SHOWN_DIGITS)}"
    return full


def _radicand(field: Field) -> Fraction | None:
    is_square_root = field.degree == 2 and field.polynomial[1] == 0 and field.root == 1
    return -field.polynomial[0] if is_square_root else None


def _rational(x: Fraction) -> str:
    return str(to_flint(x))  # Python's own str refuses integers of more than 4300 digits.


def _latex_rational(x: Fraction) -> str:
    top, _, bottom = _rational(abs(x)).partition("/")
    return "-" * (x < 0) + (rf"\tfrac{{{top}}}{{{bottom}}}" if bottom else top)


def _terms(coefficients: Sequence[Fraction], term: Callable[[Fraction, int], str]) -> str:
    signed = [("- " if c < 0 else "+ ") + term(abs(c), n) for n, c in enumerate(coefficients) if c]
    whole = " ".join(signed)
    return whole[2:] if whole.startswith("+") else "-" + whole[2:]


def polynomial_text(coefficients: Sequence[Fraction], symbol: str = "theta") -> str:
    def term(c: Fraction, n: int) -> str:
        power = symbol if n == 1 else f"{symbol}^{n}"
        return _rational(c) if n == 0 else power if c == 1 else f"{_rational(c)}*{power}"

    return _terms(coefficients, term)


def _polynomial_latex(coefficients: Sequence[Fraction], symbol: str = r"\theta") -> str:
    def term(c: Fraction, n: int) -> str:
        power = "" if n == 0 else symbol if n == 1 else f"{symbol}^{{{n}}}"
        return power if c == 1 and n else _latex_rational(c) + power

    return _terms(coefficients, term)


def text(x: Scalar) -> str:
    """A number as plain text.

    >>> from wavesym.exact import sqrt
    >>> text((1 - sqrt(3)) / 8)
    '1/8 - 1/8*sqrt(3)'
    """
    rounded = _rounded.get()
    if rounded is not None and _is_long(x):
        rounded.append(x)
        return significant(x, SHOWN_DIGITS) if x else "0"
    if isinstance(x, Fraction):
        return _rational(x)
    if not isinstance(x, Algebraic):
        return str(x)
    radicand = _radicand(x.field)
    return polynomial_text(x.coordinates, f"sqrt({radicand})" if radicand else "theta")


def latex(x: Scalar) -> str:
    """A number in LaTeX's math mode."""
    if isinstance(x, Fraction):
        return _latex_rational(x)
    if not isinstance(x, Algebraic):
        return x.latex()
    radicand = _radicand(x.field)
    return _polynomial_latex(x.coordinates, rf"\sqrt{{{radicand}}}" if radicand else r"\theta")


def decimal(x: Scalar, places: int, *, up: bool = False) -> str:
    """A decimal with that many places that is not above x, or with `up` not below it."""
    units = -math.floor(-x * 10**places) if up else math.floor(x * 10**places)
    whole, part = divmod(abs(units), 10**places)
    return f"{'-' * (units < 0)}{whole}.{part:0{places}}"


def field_text(field: Domain) -> str:
    """The sentence that defines theta; empty where numbers need none."""
    if not isinstance(field, Field):
        return ""
    if field.degree == 1 or _radicand(field) or _rounded.get() is not None:
        return ""
    near = decimal(from_coordinates(field, [0, 1]), 12)
    return f"theta = {near}... is a root of {polynomial_text(field.polynomial, 't')}"


def field_latex(field: Domain) -> str:
    """The formula that defines theta; empty where numbers need none."""
    if not isinstance(field, Field) or not field_text(field):
        return ""
    near = decimal(from_coordinates(field, [0, 1]), 12)
    return rf"{_polynomial_latex(field.polynomial)} = 0, \quad \theta \approx {near}"


def grid(rows: Sequence[Sequence[Scalar]], write: Callable[[Scalar], str] = text) -> list[str]:
    """A matrix as lines of right-aligned entries between brackets."""
    cells = [[write(x) for x in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ("  ".join(x.rjust(w) for x, w in zip(row, widths, strict=True)) for row in cells)
    return [f"[{line}]" for line in lines]


def latex_matrix(rows: Sequence[Sequence[Scalar]], write: Callable[[Scalar], str] = latex) -> str:
    """A matrix in LaTeX. It is an array, because amsmath's bmatrix stops at ten columns."""
    body = r" \\[0.3em] ".join(" & ".join(write(x) for x in row) for row in rows)
    columns = "c" * max(1, len(rows[0]) if rows else 0)
    return rf"\left[\begin{{array}}{{{columns}}} {body} \end{{array}}\right]"


def latex_text(words: str) -> str:
    """Any words, made safe to stand in LaTeX's text mode."""
    named = {"\\": "textbackslash", "^": "textasciicircum", "~": "textasciitilde"}
    named |= {"<": "textless", ">": "textgreater", "|": "textbar"}

    def safe(c: str) -> str:
        if c in named:
            return rf"\{named[c]}{{}}"
        if c in "#$%&_{}":
            return "\\" + c
        return c if " " <= c <= "~" else " " if c.isspace() else f"[U+{ord(c):04X}]"

    return "".join(map(safe, words))


def latex_display(lines: Sequence[str], field: Domain) -> str:
    """Equations aligned at their &, as a notebook shows them, with theta defined if need be."""
    defined = [f"&{formula}"] if (formula := field_latex(field)) else []
    return "$$\\begin{aligned}\n" + " \\\\\n".join([*lines, *defined]) + "\n\\end{aligned}$$"
