"""Filters as they were given, from nested lists and dictionaries of numbers of any kind."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from wavesym import limits
from wavesym.errors import InputError, LimitError
from wavesym.exact import Algebraic, Matrix, scalar
from wavesym.filters import Filter
from wavesym.text.entries import Entry, near, note, read_entry

MOST_TAPS = 4 * limits.FILTER_LENGTH  # As a filter is given, with the zeros that pad it.
Nested: TypeAlias = "Entry | list[Nested] | dict[int, Nested]"
_SYSTEMS = r"(sympy|mpmath|flint|wavesym\.exact\.domains\.functions)\b"
_TAPS = ("taps", "values", "coefficients", "coeffs", "filter")
_STARTS = ("start", "offset", "first", "k0")


@dataclass(frozen=True)
class Draft:
    """A filter of unknown scale, with no padding. `entries` runs over taps, rows and columns.

    The first tap stood at `offset` in a list of `length` taps; at minus that once reversed.
    """

    label: str
    r: int
    entries: tuple[Entry, ...]
    start: int | None
    offset: int = 0
    length: int = 0

    @property
    def is_exact(self) -> bool:
        return not any(x.error for x in self.entries)

    def filter(self, values: Sequence[object] | None = None) -> Filter:
        """The taps as they stand, or others in their place; from 0 if no start is known."""
        flat = [x.value for x in self.entries] if values is None else values
        rows = [list(flat[i : i + self.r]) for i in range(0, len(flat), self.r)]
        return Filter([rows[i : i + self.r] for i in range(0, len(rows), self.r)], self.start or 0)

    def reversed(self) -> Draft:
        """The taps in the opposite order, at no known place."""
        size = self.r**2
        taps = [self.entries[i : i + size] for i in range(0, len(self.entries), size)]
        entries, offset = tuple(x for tap in taps[::-1] for x in tap), 1 - len(taps) - self.offset
        return replace(self, entries=entries, start=None, offset=offset)


Drafts = Mapping[str, Draft]


def is_high_pass(entries: Sequence[Entry], sign: int = 1) -> bool:
    """Whether the taps sum to about 0. Those of a low-pass filter do so with alternating signs."""
    values = [near(x.value) * sign**k for k, x in enumerate(entries)]
    return abs(sum(values, Fraction(0))) * 20 < sum(map(abs, values), Fraction(0))


def is_low_pass(entries: Sequence[Entry]) -> bool:
    return is_high_pass(entries, -1)


def is_list(value: object) -> bool:
    return isinstance(unwrapped(value), list | tuple | range)


def unwrapped(value: Any) -> Any:
    """The lists inside an exact, numpy or sympy matrix, and the parts of a `Filter`."""
    if isinstance(value, Filter):
        return {"start": value.start, "taps": value.taps}
    shape = getattr(value, "shape", ()) or [0]  # It is too large for a signal or an image.
    if max(shape) > MOST_TAPS or math.prod(shape) > MOST_TAPS * limits.MULTIPLICITY:
        return LimitError(f"an array of shape {shape} is past the limit of {MOST_TAPS} taps")
    if getattr(getattr(value, "dtype", None), "kind", "") == "f":
        value = value.astype(str)  # Single precision must not gain digits.
    return value.tolist() if isinstance(value, Matrix) or hasattr(value, "tolist") else value


def whole_number(value: object, place: str) -> int:
    if not isinstance(found := nested(value, place, 0), Entry) or found.whole is None:
        raise InputError(f"{place}: expected a whole number")
    return found.whole


def nested(value: object, place: str, depth: int) -> Nested:
    if isinstance(value := unwrapped(value), InputError):
        raise value
    if isinstance(value, list | tuple | range | Mapping):
        limits.at_most(depth, 3, f"{place}: the depth of nesting")
        limits.at_most(len(value), MOST_TAPS, f"the length of {place}")
        if not isinstance(value, Mapping):
            return [nested(x, f"{place}[{i}]", depth + 1) for i, x in enumerate(value)]
        return _indexed([(k, nested(x, place, depth + 1)) for k, x in value.items()], place)
    if isinstance(value, Entry | numbers.Rational | Algebraic) and not isinstance(value, bool):
        return value if isinstance(value, Entry) else Entry(scalar(value))
    if isinstance(value, str | float | Decimal) or re.match(_SYSTEMS, type(value).__module__):
        return read_entry(str(value), place)
    raise InputError(f"{place}: expected a real number, not {value!r:.40}")


def _indexed(pairs: Sequence[tuple[object, Nested]], place: str) -> dict[int, Nested]:
    taps: dict[int, Nested] = {}
    for key, tap in pairs:
        if (k := whole_number(key, f"{place}, an index")) in taps:
            raise InputError(f"{place}: the index {k} stands twice")
        taps[k] = tap
    return taps


def _placed(value: object, label: str) -> tuple[object, int | None, int | None]:
    """The taps, the first index and the last, from the ways in which those are put together."""
    if isinstance(value, list | tuple) and sorted(map(is_list, value)) == [False, True]:
        value = dict(zip(("start", "taps"), sorted(value, key=is_list), strict=True))
    keys = {str(k).strip().lower(): value[k] for k in value} if isinstance(value, Mapping) else {}
    if not (taps := [key for key in keys if key in _TAPS]):
        return value, None, None
    starts = [key for key in keys if key in _STARTS]
    if unknown := set(keys) - {taps[0], *starts[:1], "end", "support"}:
        raise InputError(f"{label}: the key {min(unknown)!r:.40} is none of start, end and taps")
    ends = keys.get("support", [keys[starts[0]] if starts else None, keys.get("end")])
    if not isinstance(ends, list | tuple) or len(ends) != 2 or (starts and "support" in keys):
        raise InputError(f"{label}: give either a start, or a support of two indices")
    first, last = (x if x is None else whole_number(x, f"the support of {label}") for x in ends)
    return keys[taps[0]], first, last


def has_taps(value: Mapping[Any, object]) -> bool:
    """Whether a dictionary is one filter, and not several by name."""
    keys = {str(k).strip().lower() for k in value}
    return bool(keys & {*_TAPS[:-1]}) or all(re.fullmatch("[-+\u2212]?[0-9]+", k) for k in keys)


def _listed(taps: Nested, label: str) -> tuple[list[Nested], int | None]:
    """The taps in order, and their first index if they carry indices."""
    if isinstance(taps, Entry) or not taps:
        raise InputError(f"{label}: expected a list of taps")
    if isinstance(taps, list):
        rows = [row for row in taps if isinstance(row, list)]
        if len(rows) < len(taps) or not all(row and isinstance(row[0], Entry) for row in rows):
            return taps, None
        r, widths = len(rows), {len(row) for row in rows}
        if r == 1 or widths == {1}:
            return [x for row in rows for x in row], None
        firsts = [row[0].whole for row in rows if isinstance(row[0], Entry)]
        if widths != {2} or None in firsts:
            if len(widths) > 1 or len(rows[0]) % r:
                raise InputError(f"{label}: expected numbers, square matrices or pairs (k, tap)")
            note(f"{label} is read as {r} x {r} taps that stand side by side")
            return [[row[j : j + r] for row in rows] for j in range(0, len(rows[0]), r)], None
        taps = _indexed([(k, tap) for k, tap in rows], label)
    limits.at_most(max(taps) - min(taps) + 1, MOST_TAPS, f"the length of {label}")
    r = max((len(tap) for tap in taps.values() if isinstance(tap, list)), default=1)
    span = range(min(taps), max(taps) + 1)
    if gaps := [str(k) for k in span if k not in taps]:
        note(f"{label} has no tap at k = {', '.join(gaps)}: that is taken as 0")
    zero_row: Nested = [Entry(Fraction(0))] * r
    return [taps.get(k, [zero_row] * r) for k in span], span.start


def _square(tap: Nested, place: str) -> list[Entry]:
    tap = [[tap]] if isinstance(tap, Entry) else tap
    rows = [row for row in tap if isinstance(row, list) and len(row) == len(tap)]
    entries = [x for row in rows for x in row if isinstance(x, Entry)]
    if not entries or len(entries) != len(tap) ** 2:
        raise InputError(f"{place} is neither a number nor a square matrix")
    limits.at_most(len(tap), limits.MULTIPLICITY, "the multiplicity")
    return entries


def sharpened(entries: Sequence[Entry], below: float) -> tuple[Entry, ...]:
    """Decimals of fewer digits than `below`, as in 0.25, 0.1768, have only lost final zeros."""
    _, error = max((x.digits, x.error) for x in entries)
    return tuple(replace(x, error=min(x.error, error)) if x.digits < below else x for x in entries)


def draft(label: str, value: object, start: int | None = None) -> Draft:
    """One filter, from a list of taps, pairs (k, tap), {k: tap} or {"start": k, "taps": list}."""
    given, first, last = _placed(unwrapped(value), label)
    listed, lowest = _listed(nested(given, label, 0), label)
    taps = [_square(tap, f"tap {i + 1} of {label}") for i, tap in enumerate(listed)]
    if len({len(tap) for tap in taps}) > 1:
        raise InputError(f"the taps of {label} are not all of one size")
    from_last = None if last is None else last + 1 - len(taps)
    if None not in (first, last) and first != from_last:
        raise InputError(f"{label} has {len(taps)} taps, which do not fill [{first}, {last}]")
    if len(starts := {start, first, lowest, from_last} - {None}) > 1:
        raise InputError(f"{label} is given two different start indices")
    if not (used := [i for i, tap in enumerate(taps) if any(x.value != 0 for x in tap)]):
        raise InputError(f"every tap of {label} is zero")
    r, kept = round(len(taps[0]) ** 0.5), taps[used[0] : used[-1] + 1]
    limits.at_most(
        r * len(kept), limits.FILTER_LENGTH, f"the length of {label} (taps times components)"
    )
    entries, offset = sharpened([x for tap in kept for x in tap], below=3), used[0]
    start = next((k + offset for k in starts if k is not None), None)
    return Draft(label, r, entries, start, offset if start is None else start, len(taps))
