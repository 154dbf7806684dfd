"""Which of the four filters a label means: Lo_R, rec_lo and synthesis are all the mask a."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from wavesym import limits
from wavesym.errors import InputError
from wavesym.tables.read.raw_filter import Draft, draft, has_taps, nested, unwrapped, whole_number
from wavesym.tables.store.from_document import Node
from wavesym.text.entries import Entry, near, note

PYWT_ORDER = ("dec_lo", "dec_hi", "rec_lo", "rec_hi")
_WORDS = {
    "dual": "dual tilde widetilde overtilde analysis dec decomposition d t",
    "primal": "primal synthesis rec reconstruction r",
    "low": "a lo low lowpass lp mask scaling",
    "high": "b hi high highpass hp wavelet",
    "either": "h g f 0 1",
    "filler": "filter filters pass taps coefficients coeffs",
}
_MEANING = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
_WORD = re.compile("|".join(sorted(_MEANING, key=len, reverse=True)))
_START = re.compile(r"(.+?)[_. ]?(?:start|offset|first)|(?:start|offset|first)[_. ]?(.*)", re.I)


def _words(label: str) -> list[str]:
    """The words of a label; none if it has one that says nothing about filters."""
    text = re.sub("[~\u0303\u02dc]", "tilde", unicodedata.normalize("NFD", label)).lower()
    text = re.sub(r"[\W_]", "", text)
    words = _WORD.findall(text)
    meanings = [_MEANING[word] for word in words]
    sides = sum(m in ("dual", "primal") for m in meanings)
    letters = sum(word in "abfgh" for word in words)
    if "".join(words) != text or max(sides, letters) > 1 or {"low", "high"} <= set(meanings):
        return []
    return [] if set(words) <= {"d", "t", "r", "0", "1", *_WORDS["filler"].split()} else words


def is_filter_label(label: str) -> bool:
    return bool(_words(label))


def is_convolution(label: str) -> bool:
    """Whether the label is one of PyWavelets' or MATLAB's, whose analysis filters run backwards."""
    words = set(_words(label))
    return bool(words & {"lo", "hi"} and words & {"dec", "rec", "d", "r"})


@dataclass(frozen=True)
class Given:
    """The drafts of a bank under the names a, b, dual_a and dual_b."""

    drafts: Mapping[str, Draft]
    orthogonal_derivative: int | None
    name: str


def is_run(numbers: Sequence[int | None]) -> bool:
    """Whether these are consecutive integers, up or down, as indices are and taps are not."""
    steps = {None if x is None or y is None else y - x for x, y in pairwise(numbers)}
    return steps in ({1}, {-1})


def _sums_to_zero(entries: Sequence[Entry]) -> bool:
    values = [near(x.value) for x in entries]
    return abs(sum(values, Fraction(0))) * 20 < sum(map(abs, values), Fraction(0))


def in_pywt_order(lists: Sequence[Sequence[Entry]]) -> bool:
    """Whether these are four lists of one length: low-pass, high-pass, low-pass, high-pass."""
    return len(set(map(len, lists))) == 1 and list(map(_sums_to_zero, lists)) == [False, True] * 2


def _is_high_pass(found: Draft) -> bool:
    words = _words(found.label)
    if bands := {_MEANING[word] for word in words} & {"low", "high"}:
        return bands == {"high"}
    return "g" in words if found.r > 1 else _sums_to_zero(found.entries)


def _by_role(drafts: list[Draft]) -> dict[str, Draft]:
    """Labels that name their side choose first. The others take what is left, primal first."""
    labels = {found.label.lower() for found in drafts}

    def side(found: Draft) -> str:
        words = _words(found.label)
        meanings = {_MEANING[word] for word in words}
        if "dual" in meanings or (words in (["h", "0"], ["h", "1"]) and labels & {"g0", "f0"}):
            return "dual_"
        return "" if "primal" in meanings or {"a", "b"} & set(words) else "?"

    roles: dict[str, Draft] = {}
    for found in sorted(drafts, key=lambda x: (side(x) == "?", not is_filter_label(x.label))):
        band, sure = "ab"[_is_high_pass(found)], side(found) != "?"
        wanted = [side(found) + band] if sure else [band, f"dual_{band}"]
        if role := next((role for role in wanted if role not in roles), None):
            roles[role] = found
        elif sure or not any(is_filter_label(other.label) for other in roles.values()):
            both = f"{roles[wanted[-1]].label} and {found.label}"
            raise InputError(f"{both} both stand for {wanted[-1]}: label them a, b, dual_a, dual_b")
        else:
            note(f"{found.label} is left out: it is none of the filters a, b, dual_a and dual_b")
    if renamed := [f"{x.label} as {role}" for role, x in roles.items() if x.label != role]:
        note(f"read {', '.join(renamed)}")
    return roles


def _is_list(value: object) -> bool:
    return isinstance(unwrapped(value), list | tuple | range)


def _several(value: Any) -> dict[str, object] | None:
    """The filters of a list of filters: records with a name each, PyWavelets' four, or two."""
    if not _is_list(value) or not (items := [unwrapped(x) for x in unwrapped(value)]):
        return None
    if all(isinstance(x, Mapping) and has_taps(x) for x in items):
        rest = [dict(x) for x in items]
        names = [x.pop("name", None) or x.pop("filter", f"list {i}") for i, x in enumerate(rest, 1)]
        if len(set(map(str, names))) < len(names):
            raise InputError("two filters have the same name")
        return dict(zip(map(str, names), rest, strict=True))
    if not all(_is_list(x) and len(x) > 1 and not any(map(_is_list, x)) for x in items):
        return None
    lengths = {len(x) for x in items}
    if len(items) == 4 and len(lengths) == 1:
        return dict(zip(PYWT_ORDER, items, strict=True))
    return {"list 1": items[0], "list 2": items[1]} if len(items) == 2 and lengths != {2} else None


def holds_filters(value: object) -> bool:
    """Whether a value is several filters, and not the taps of one."""
    return not has_taps(value) if isinstance(value, Mapping) else _several(value) is not None


def _flattened(values: Mapping[Any, object], prefix: str = "", depth: int = 0) -> dict[str, object]:
    """The values inside nested dictionaries. A key such as "dual" becomes part of their labels."""
    limits.at_most(depth, limits.NESTING, "the depth of nesting")
    if "bank" in values and "left" in values:
        note("only the bank is read: a whole basis comes from its exact JSON or CSV table")
        values = {key: values[key] for key in ("bank", "orthogonal_derivative") if key in values}
    flat: dict[str, object] = {}
    for key, value in values.items():
        label = str(key).strip()
        group = value if is_filter_label(label) else _several(value) or value
        found = {prefix + label: value}
        if isinstance(group, Mapping) and not has_taps(group):
            inner = f"{prefix}{label}." if is_filter_label(label) else prefix
            found = _flattened(group, inner if label.lower() != "wavelet" else "", depth + 1)
        if twice := set(found) & set(flat):
            raise InputError(f"{min(twice)!r:.40} is given twice")
        flat |= found
    return flat


def _numbers(value: object) -> list[Entry]:
    """The entries of a flat list of numbers; none for anything else."""
    try:
        found = nested(value, "a list", 3) if _is_list(value) else []
    except InputError:
        return []
    return [x for x in found if isinstance(x, Entry)] if isinstance(found, list) else []


def _with_index(flat: dict[str, object]) -> dict[str, object]:
    """A list such as k = [-1, 0, 1] is no filter: it numbers the taps of those of its length."""
    for label in [label for label in flat if not is_filter_label(label)]:
        index = [x.whole for x in _numbers(flat[label])]
        if len(index) > 2 and is_run(index) and len(flat) > 1:
            note(f"{label!r:.40} is read as the index k of the filters of its length")
            return {
                key: dict(zip(index, taps, strict=True))
                if len(taps := _numbers(value)) == len(index) and takes_index(key, index)
                else value
                for key, value in flat.items()
                if key != label
            }
    return flat


def takes_index(label: str, index: Sequence[int | None]) -> bool:
    """Beside the padded lists of PyWavelets and MATLAB, a count from 0 or 1 only numbers rows."""
    return not (is_convolution(label) and index[0] in (0, 1) and is_run(index))


def _with_pywt_names(flat: dict[str, object]) -> dict[str, object]:
    unlabelled = [label for label in flat if re.fullmatch("list [0-9]+", label)]
    if not in_pywt_order([_numbers(flat[label]) for label in unlabelled]):
        return flat
    if any(map(is_filter_label, flat)):
        return flat
    note(f"four unlabelled lists are taken in PyWavelets' order: {', '.join(PYWT_ORDER)}")
    names = dict(zip(unlabelled, PYWT_ORDER, strict=True))
    return {names.get(label, label): value for label, value in flat.items()}


def gather(values: Mapping[Any, object]) -> Given:
    """The filters among labelled values, with a_start, orthogonal_derivative and name."""
    flat = {label: x for label, x in _flattened(values).items() if x is not None}
    flat = _with_pywt_names(_with_index(flat))
    name, m = flat.pop("name", ""), flat.pop("orthogonal_derivative", None)
    starts = {
        "".join(sorted(_words(match[1] or match[2] or "a"))) or match[1] or match[2]: label
        for label in flat
        if (match := _START.fullmatch(label))
    }
    drafts = []
    for label, value in flat.items():
        is_filter = _is_list(value) or isinstance(unwrapped(value), Mapping)
        if label in starts.values() or not (is_filter or label in ("a", "dual_a")):
            continue
        key = starts.get("".join(sorted(_words(label))) or label)
        try:
            found = draft(label, value, None if key is None else whole_number(flat[key], key))
            drafts.append(replace(found, label=label if label.isprintable() else ascii(label)))
        except InputError as error:
            if is_filter_label(label) or not any(map(is_filter_label, flat)):
                raise
            note(f"{label!r:.40} is left out ({error})")
    if not drafts:
        raise InputError("no filter is given: write, say, a = [1/4, 1/2, 1/4]")
    used = {"".join(sorted(_words(x.label))) or x.label for x in drafts}
    if stray := [label for key, label in starts.items() if key not in used]:
        raise InputError(f"{stray[0]!r:.40} is the start of no filter: write, say, a_start")
    if len({x.r for x in drafts}) > 1:
        sizes = ", ".join(f"{x.label} has {x.r} x {x.r}" for x in drafts)
        raise InputError(f"the filters have taps of different sizes: {sizes}")
    order = None if m is None else whole_number(m, "orthogonal_derivative")
    return Given(
        _by_role(drafts), order, Node(name, "name").text() if isinstance(name, str) else ""
    )
