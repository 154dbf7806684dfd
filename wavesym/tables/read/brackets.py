"""The values in pasted text: lists in any brackets, times or over numbers. Nothing is run.

Each bracket and each string is first folded into one private character, so that a regular
expression sees one level of the text at a time. Arithmetic is left to `expression`.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from wavesym import limits
from wavesym.errors import InputError
from wavesym.tables.read.dialects import STRING
from wavesym.text import expression
from wavesym.text.entries import Entry, complaint, entry_of, read_entry, symbols
from wavesym.text.expression import Expression, Negative, Product, Symbol

IDLE = ("none", "null", "true", "false")
_FIRST = 0xF0000
GROUP = "[\U000f0000-\U0010fffd]"
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_NAME = r"(?<![\w.])[A-Za-z_][\w.]*+"
_RATIO = "fraction|rational|f|fr|q|qq|mpq|fmpq"
_WRAPPER = r"\w*array|matrix|sym|s|n|vpa|double|dble|float\d*|int64|integer|decimal|tensor"
_LIST = r"c|list|tuple|of|\w*(array|list)of"
_KEEPS = f"{_RATIO}|{_WRAPPER}|{_LIST}"
_REVERSAL = "fliplr|flip|w?rev|reversed?"
_KEYED = re.compile(r":|->|=>?")
_SUPPORT = re.compile(rf"(?s)(.*?)(?:\bon\s*({GROUP})|(?:@|\bfrom\b|\bstart\s*=)\s*([-+]?[0-9]+))")


def depth_of(value: object) -> int:
    if isinstance(value, dict):
        return depth_of(value["taps"] if "taps" in value else list(value.values()))
    return 1 + max(map(depth_of, value), default=0) if isinstance(value, list) else 0


def _times(value: Any, factor: Entry) -> Any:
    if isinstance(value, list):
        return [_times(x, factor) for x in value]
    if isinstance(value, dict):
        return value | {k: _times(value[k], factor) for k in {"taps"} & {*value} or value}
    return _entry(value).times(factor)


def _entry(value: object) -> Entry:
    if not isinstance(value, Entry | str):
        raise InputError("expected a number, not a list")
    return read_entry(value, "a string") if isinstance(value, str) else value


def _is_factor(tree: Expression, name: str) -> bool:
    if isinstance(tree, Negative | Product):
        inner = tree.factors if isinstance(tree, Product) else [tree.operand]
        return any(_is_factor(factor, name) for factor in inner)
    return isinstance(tree, Symbol) and tree.name == name


@dataclass
class Folded:
    """The brackets and strings of a text, and the variables that it has defined so far."""

    groups: list[str] = field(default_factory=list)
    variables: dict[str, Any] = field(default_factory=dict)
    work: int = 0

    def _counted(self, value: Any, depth: int = 0) -> Any:
        """The value. All values together have a limit of size, which bounds the time."""
        self.work += 1
        limits.at_most(self.work, 200_000, "the number of entries that the text makes")
        limits.at_most(depth, limits.NESTING, "the depth of nesting")
        items = list(value.values()) if isinstance(value, dict) else value
        for x in items if isinstance(items, list) else ():
            self._counted(x, depth + 1)
        return value

    def fold(self, text: str) -> str:
        """The top level of a text."""
        stack, line = [(0, list[str]())], 1
        for token in re.findall(rf"{STRING}|[^][(){{}}\"']+|.", re.sub(GROUP, "?", text)):
            if token in _CLOSING:
                limits.at_most(len(stack), limits.NESTING, f"line {line}: the depth of nesting")
                stack.append((line, [token]))
                continue
            line += token.count("\n") + token.count("\v")
            if token in _CLOSING.values():
                if len(stack) == 1 or _CLOSING[stack[-1][1][0]] != token:
                    raise InputError(f"line {line}: this {token!r} closes no bracket of its kind")
                token = "".join([*stack.pop()[1], token])
            if token[0] in "([{\"'" and token[1:]:
                self.groups.append(token)
                token = chr(_FIRST + len(self.groups) - 1)
            stack[-1][1].append(token)
        for line, (bracket, *_) in stack[:0:-1]:
            raise InputError(f"line {line}: this {bracket!r} is never closed")
        return "".join(stack[0][1])

    def opened(self, group: str) -> str:
        return self.groups[ord(group) - _FIRST]

    def unfold(self, text: str) -> str:
        return re.sub(GROUP, lambda match: self.unfold(self.opened(match[0])), text)

    def _items(self, text: str) -> list[str]:
        """The entries between commas or, where there are none, between spaces as in MATLAB."""
        if "," not in text:
            return re.sub(r"(?<=[-+*/^])\s+|(?<!\s)\s++(?=[*/^]|[-+]\s)", "", text).split()
        items = [item.strip() for item in text.strip().removesuffix(",").split(",")]
        for item in items:
            if re.search(r"[^-+*/^:>=\s]\s+[-+](?![\s>])", item):
                raise InputError(f"is {self.unfold(item)!r:.40} one entry, or is a comma missing?")
        return items

    def _list(self, text: str, *, inner: bool) -> Any:
        rows = [self._items(row) for row in text.split(";") if row.strip()]
        lines = [self._items(line) for line in text.split("\n") if line.strip()] if inner else []
        if len(lines) > 1 and ";" not in text and {len(line) for line in lines} == {len(lines)}:
            rows = lines
        if len(rows) > 1:
            table = [[self.value(x, inner=True) for x in row] for row in rows]
            return [row[0] if len(row) == 1 and isinstance(row[0], list) else row for row in table]
        if _KEYED.search(text):
            return self._pairs(text.strip().removesuffix(",").split(","))
        return [self.value(item, inner=True) for row in rows for item in row]

    def _pairs(self, items: list[str]) -> dict[object, Any]:
        pairs: dict[object, Any] = {}
        for item in items:
            key, *rest = map(str.strip, _KEYED.split(item))
            found = key if key.isidentifier() else self.value(key) if len(rest) == 1 else None
            index = found.whole if isinstance(found, Entry) else found
            if not isinstance(index, int | str) or index in pairs or len(rest) != 1:
                raise InputError(f"{self.unfold(item).strip()!r:.40} is no new key with a value")
            pairs[index] = None if rest[0].lower() in IDLE else self.value(rest[0])
        return pairs

    def _group(self, group: str, *, inner: bool) -> Any:
        if (text := self.opened(group))[0] in "\"'":
            return text[1:-1]
        is_one = text[0] == "(" and "," not in text
        return (self.value if is_one else self._list)(text[1:-1], inner=inner)

    def _call(self, name: str, group: str) -> Any:
        body, function = self.opened(group)[1:-1], name.rpartition(".")[2].lower()
        if name in self.variables and body.replace(" ", "") in ("::-1", "end:-1:1"):
            function, body = "flip", name
        texts = [x for x in body.split(",") if x.strip() and not re.match(r"\s*dtype\s*=", x)]
        if function in ("dict", "list", "wavelet") and _KEYED.search(body):
            return self._pairs(list(filter(_KEYED.search, texts)))
        if not re.fullmatch(f"d?sqrtf?|sum|cat|filter|{_KEEPS}|{_REVERSAL}", function):
            raise InputError(f"{name!r:.40} is no known function, and nothing is run")
        match function, [self.value(re.sub(r"^\s*start\s*=", "", x), inner=True) for x in texts]:
            case _, [x] if "sqrt" in function:
                return self._arithmetic("sqrt(x)", {"x": _entry(x)})
            case "sum", [list(taps)]:
                return Entry(sum((_entry(x).value for x in taps), Fraction(0)))
            case "cat", [Entry(whole=3), *taps]:
                return taps
            case "filter", [taps, *start] if len(start) < 2:
                return {"taps": taps, "start": start[0] if start else 0}
            case _, [p, q] if re.fullmatch(_RATIO, function):
                return self._arithmetic("p/q", {"p": _entry(p), "q": _entry(q)})
            case _, [list(taps)] if re.fullmatch(_REVERSAL, function) and depth_of(taps) == 1:
                return taps[::-1]
            case _, [x] if re.fullmatch(_KEEPS, function):
                return x
            case _, taps if re.fullmatch(_LIST, function):
                return taps
        raise InputError(f"{name} cannot take these arguments")

    def _arithmetic(self, text: str, values: Mapping[str, Any]) -> Any:
        if isinstance(tree := expression.parse(text, values, {"sqrt": 1}), Symbol):
            return values[tree.name]
        lists = [name for name, x in values.items() if isinstance(x, list | dict)]
        if lists[1:] or (lists and not _is_factor(tree, lists[0])):
            raise InputError("a list can only be multiplied or divided by a number")
        found = entry_of(tree, {k: _entry("1" if k in lists else x) for k, x in values.items()})
        return _times(values[lists[0]], found) if lists else found

    def value(self, text: str, *, inner: bool = False) -> Any:
        """An `Entry`, a string, or a list or dictionary of such. `inner`: it is within a list."""
        if support := _SUPPORT.fullmatch(text.strip()):
            taps = self.bare(support[1].strip().removesuffix(","))
            key, place = ("support", support[2]) if support[2] else ("start", support[3])
            return {"taps": taps, key: self.value(place)}
        values: dict[str, Any] = {}

        def bound(match: re.Match[str]) -> str:
            name, group, transposed = match[1] or match[3], match[2], match[4]
            if group:
                found = self._call(name, group) if name else self._group(group, inner=inner)
            elif isinstance(
                found := self.variables.get(name, symbols().get(name)), InputError | None
            ):
                raise InputError(f"{name!r:.40} is not defined")
            if transposed and depth_of(found) != 1:
                raise InputError("only a row of numbers can be transposed")
            values[key := f"_{len(values)}"] = self._counted(found)
            # A number may stand right before a root or a list, as in 2 Sqrt[3].
            before = text[max(match.start() - 200, 0) : match.start()].rstrip()
            follows = re.fullmatch(f"[0-9]|{GROUP}", before[-1:])
            implied = (name or "").lower() == "sqrt" or (isinstance(found, list) and len(found) > 1)
            if follows and implied and "/" in before and name:
                raise InputError("write * or brackets, to show whether the root divides")
            return f"{'*' * bool(follows and implied)} {key} "

        plain = re.sub(rf"(?:(?:({_NAME})\s*)?({GROUP})|({_NAME}))(')?", bound, text)
        try:
            return self._arithmetic(plain, values)
        except InputError as error:
            shown = " ".join(self.unfold(text).split())
            raise complaint(error, f"cannot read {shown!r:.60}") from None

    def bare(self, text: str) -> Any:
        """A value, or a list of numbers that has no brackets round it."""
        if _SUPPORT.fullmatch(text.strip()) or not text.strip():
            return self.value(text)
        spaced = len(self._items(text)) > 1 and not re.search(rf"[A-Za-z]{{2}}|{GROUP}", text)
        return self._list(text, inner=False) if "," in text or spaced else self.value(text)
