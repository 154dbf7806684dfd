"""A number as a user gave it: its exact value, and how far off it may be if it was a decimal."""

from __future__ import annotations

import re
import unicodedata
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from fractions import Fraction
from types import MappingProxyType

from wavesym.errors import InputError, WavesymWarning
from wavesym.exact import RationalFunction, Scalar, enclose
from wavesym.text import expression
from wavesym.text.expression import Expression, Negative, Number, Symbol

_PLAIN = {c: c - 0xFEE0 for c in range(0xFF01, 0xFF5F)} | str.maketrans(
    "\u2212\u2013\u2010\u2011\u00d7\u00b7\u22c5\u2044\u2215\u2018\u2019\u201c\u201d\u02dc",
    "----***//''\"\"~",
)


_attempt: ContextVar[tuple[RationalFunction | None, list[str]] | None] = ContextVar(
    "attempt", default=None
)


def note(message: str) -> None:
    """Tell the user what was assumed."""
    if (current := _attempt.get()) is None:
        warnings.warn(message, WavesymWarning, stacklevel=2)
    else:
        current[1].append(message)


@contextmanager
def attempt(parameter: RationalFunction | None = None) -> Iterator[None]:
    """One of several readings, whose notes are told only if it succeeds.

    Its entries may hold the `parameter`. Decimals are then exact, as formulas cannot be rounded.
    """
    token = _attempt.set((parameter, notes := list[str]()))
    try:
        yield
    finally:
        _attempt.reset(token)
    for message in notes:
        note(message)


def symbols() -> dict[str, Entry]:
    """The parameter of the reading under way, by its name, if there is one."""
    parameter = (_attempt.get() or (None,))[0]
    return {} if parameter is None else {parameter.domain.name: Entry(parameter)}


def near(x: Scalar) -> Fraction:
    """x itself if it is rational, and otherwise a rational that agrees with it to 60 digits."""
    return enclose(x, 200)[0]


@dataclass(frozen=True)
class Entry:
    """`error` is 0 for an exact number. `digits` counts the significant digits of a decimal."""

    value: Scalar
    error: Fraction = Fraction(0)
    digits: int = 0

    def times(self, other: Entry) -> Entry:
        error = self.error * abs(near(other.value)) + other.error * abs(near(self.value))
        return Entry(self.value * other.value, error, max(self.digits, other.digits))

    @property
    def whole(self) -> int | None:
        """The value, if it is a whole number."""
        is_whole = isinstance(self.value, Fraction) and self.value.denominator == 1
        return int(near(self.value)) if is_whole else None


def plain(text: str) -> str:
    """Text with typeset signs, spaces, fractions and roots spelled as on a keyboard."""
    if text.isascii():
        return text

    def fraction(match: re.Match[str]) -> str:
        whole = f"{match[1]}+" if match[1] else ""
        return f"({whole}{unicodedata.normalize('NFKC', match[2])})"

    text = re.sub("[\u200b-\u200f\u202a-\u202e\u2060\ufeff]", "", text)
    text = re.sub(r"(?![\x00-\x7f])\s", " ", text)
    text = re.sub("(?<![0-9])([0-9]*)([\u00bc-\u00be\u2150-\u215e])", fraction, text)
    # A root binds to the number before it, as in 1/4√2.
    text = re.sub("(?<![0-9.])([0-9.]+) ?\u221a([0-9]+)", r"(\1*sqrt(\2))", text)
    text = re.sub("\u221a ?([0-9.]+)", r"sqrt(\1)", text)
    return text.replace("\u221a", "sqrt").translate(_PLAIN)


def entry_of(tree: Expression, names: Mapping[str, Entry] = MappingProxyType({})) -> Entry:
    """The entry of a syntax tree. Within arithmetic, a decimal such as 2.0 counts as exact."""
    if symbols():
        return Entry(expression.exact_value(tree, {name: x.value for name, x in names.items()}))
    if isinstance(tree, Negative):
        inner = entry_of(tree.operand, names)
        return replace(inner, value=-inner.value)
    if isinstance(tree, Symbol):
        return names[tree.name]
    if isinstance(tree, Number):
        digits = len(str(tree.value / tree.unit).lstrip("0")) if tree.unit else 0
        return Entry(expression.exact_value(tree), tree.unit, digits)
    value = expression.exact_value(tree, {name: x.value for name, x in names.items()})
    leaves = [entry_of(x, names) for x in expression.walk(tree) if isinstance(x, Number | Symbol)]
    rough = [x for x in leaves if x.error and x.whole is None]
    relative = sum(x.error / abs(near(x.value)) for x in rough)
    return Entry(value, abs(near(value)) * relative, min((x.digits for x in rough), default=0))


def read_entry(text: str, place: str) -> Entry:
    """The entry that a text denotes. A complaint begins with `place`."""
    try:
        return entry_of(expression.parse(plain(text), known := symbols(), {"sqrt": 1}), known)
    except InputError as error:
        raise complaint(error, f"{place}: cannot read {text.strip()!r:.60}") from None


def complaint(error: InputError, context: str) -> InputError:
    """The parser's error, with `context` in the place of its column."""
    return type(error)(f"{context}: {re.sub('^column [0-9]+: ', '', str(error))}")
