"""From labelled values to the drafts of one bank. Where real doubt is left, the user is asked."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise, takewhile
from typing import Any

from wavesym import limits
from wavesym.errors import InputError
from wavesym.tables.read import raw_filter as raw
from wavesym.tables.read.labels import by_role, is_filter_label, parts, picked
from wavesym.tables.read.raw_filter import Drafts, is_high_pass, is_list, is_low_pass, unwrapped
from wavesym.tables.store.from_document import Node
from wavesym.text.entries import Entry, near, note

Values = Mapping[Any, object]
PYWT_ORDER = ("dec_lo", "dec_hi", "rec_lo", "rec_hi")
_LISTS = (list, tuple, range, Mapping, InputError)
_START = re.compile(r"(.+?)[_. ]?(?:start|offset|first)|(?:start|offset|first)[_. ]?(.*)", re.I)


def is_run(numbers: Sequence[int | None]) -> bool:
    """Whether these are consecutive integers, up or down, as indices are and taps are not."""
    steps = {None if x is None or y is None else y - x for x, y in pairwise(numbers)}
    return steps in ({1}, {-1})


def in_pywt_order(lists: Sequence[Sequence[Entry]]) -> bool:
    """Whether these are four lists of one length: low-pass, high-pass, low-pass, high-pass."""
    return len(set(map(len, lists))) == 1 and list(map(is_high_pass, lists)) == [False, True] * 2


def several(value: Any) -> Values | None:
    """The filters in a value that is not the taps of one: by name, PyWavelets' four, or two."""
    if isinstance(value, Mapping):
        return None if raw.has_taps(value) else value
    if not is_list(value) or not (items := [unwrapped(x) for x in unwrapped(value)]):
        return None
    if all(isinstance(x, Mapping) for x in items):
        rest = [dict(x) for x in items]
        names = [x.pop("name", None) or x.pop("filter", f"list {i}") for i, x in enumerate(rest, 1)]
        if len(set(map(str, names))) < len(names):
            raise InputError("two filters have the same name")
        return dict(zip(map(str, names), rest, strict=True))
    if not all(is_list(x) and len(x) > 1 and not any(map(is_list, x)) for x in items):
        return None
    if len(items) == 4:
        return dict(zip(PYWT_ORDER, items, strict=True))
    is_pair = len(items) == 2 and {len(x) for x in items} != {2}
    return {"list 1": items[0], "list 2": items[1]} if is_pair else None


def _flattened(values: Values, depth: int = 0) -> dict[str, object]:
    """The values in nested dictionaries. A key joins their labels if need be."""
    limits.at_most(depth, limits.NESTING, "the depth of nesting")
    if "bank" in values and "left" in values:
        note("only the bank is read: a whole basis comes from its exact JSON or CSV table")
        values = {key: values[key] for key in ("bank", "orthogonal_derivative") if key in values}
    found: list[tuple[str, str, object]] = []
    for key, value in values.items():
        group = (
            None
            if is_filter_label(label := str(key).strip()) and is_list(value)
            else several(value)
        )
        side = f"{label}." * (is_filter_label(label) and label.lower() != "wavelet")
        inner = _flattened(group, depth + 1).items() if group else ()
        found += [(f"{label}.", side + k, x) for k, x in inner] if group else [("", label, value)]
    clash = len({label for _, label, _ in found}) < len(found)
    return {bank * clash + label: x for bank, label, x in found if x is not None}


def _numbers(value: object) -> list[Entry]:
    """The entries of a flat list of numbers; none for anything else."""
    with suppress(InputError):
        return raw.nested(value, "a list", 3) if is_list(value) else []  # type: ignore[return-value]
    return []


def _with_numbered_taps(flat: dict[str, Any]) -> dict[str, Any]:
    """Numbers or square matrices such as h0, h1 and h_2 are the taps of h."""
    taps: dict[str, dict[str, str]] = {}
    for label, x in flat.items():
        rows = unwrapped(x) if is_list(x) else ()
        is_square = rows and all(len(_numbers(row)) == len(rows) for row in rows)
        match = re.fullmatch(r"(.*?[^\W\d])_?([0-9]{1,3})", label)
        if match and (is_square or _numbers([x])) and not is_list(flat.get(match[1])):
            taps.setdefault(match[1], {})[label] = match[2]
    is_alone = not any(map(_numbers, flat.values()))
    for name, members in taps.items():
        if len(members) > 1 and (is_alone or is_filter_label(name)):
            more = flat[name] if isinstance(flat.get(name), dict) else {}
            flat[name] = more | {k: flat.pop(label) for label, k in members.items()}
    return flat


def _with_index(flat: dict[str, Any]) -> dict[str, Any]:
    """A list such as k = [-1, 0, 1] is no filter: it numbers the taps of those of its length."""
    lists = {label: _numbers(x) for label, x in flat.items()}
    for label, numbers in lists.items():
        index = [x.whole for x in numbers]
        if len(index) > 2 and is_run(index) and len(flat) > 1 and not is_filter_label(label):
            note(f"{label!r:.40} is read as the index k of the filters of its length")
            alike = {k: x for k, x in lists.items() if len(x) == len(index)}
            flat |= {k: dict(zip(index, x, strict=True)) for k, x in alike.items()}
            return {key: x for key, x in flat.items() if key != label}
    return flat


def _without_header(label: str, value: object, *, skips: bool) -> object:
    """Integers before decimals are left out if they count them. Otherwise the user must say."""
    taps, is_named = _numbers(value), is_filter_label(label)
    n = len(list(takewhile(lambda x: x.whole is not None and not x.error, taps)))
    n = int(is_low_pass(taps[1:]) and not is_low_pass(taps)) if 0 < n == len(taps) else n
    header, rest = [x.whole or 0 for x in taps[:n]], taps[n:]
    counts, is_filter = len(rest) in header, is_low_pass(rest) or is_high_pass(rest)
    stands_out = is_filter or all(abs(near(x.value)) < max(header, default=0) for x in rest)
    is_header = any(header) and (stands_out if rest[0].error else counts and is_filter)
    if not is_header or (is_named and not (counts and rest[0].error)):
        return value
    if not skips and (is_named or not counts):
        raise InputError(
            f"are the integers {header} before the decimals of {label!r:.40} taps or a header? "
            "Give --labels a to keep them, or --labels skip,a to leave them out"
        )
    note(f"the integers {header} before the taps are a header, and are left out")
    return rest


def _labelled(flat: dict[str, Any], pick: str | None, labels: Sequence[str]) -> dict[str, Any]:
    """The values that are picked, under the labels that the user gives them."""
    lists = [k for k, x in flat.items() if isinstance(unwrapped(x), _LISTS) and not _started(k)]
    if pick is not None:
        lists = picked(lists, pick)
        keys = {_key(k) for k in [*lists, "name", "orthogonal_derivative"]}
        flat = {k: x for k, x in flat.items() if _key(_started(k) or k) in keys}
    if len(labels) != len(lists):
        skips = len(labels) == len(lists) + 1 and labels[0] == "skip"
        flat = {k: _without_header(k, x, skips=skips) for k, x in flat.items()}
        labels = labels[skips:]
    is_bare = all(label.startswith("list ") for label in lists)
    if not labels and is_bare and in_pywt_order([_numbers(flat[label]) for label in lists]):
        note(f"four unlabelled lists are taken in PyWavelets' order: {', '.join(PYWT_ORDER)}")
        labels = PYWT_ORDER
    named = {*filter(is_filter_label, labels)}
    if labels and not len(lists) == len(labels) == len(named) + labels.count("skip"):
        raise InputError(
            f"the labels {', '.join(labels):.100} do not fit the lists {', '.join(lists):.200}: "
            "--labels needs skip, or a label of its own such as dual_a or dec_lo, for each"
        )
    names = dict(zip(lists, labels, strict=False))
    names |= {k: f"{names[of]}_start" for k in flat if (of := _started(k)) in names}
    return {names.get(k, k): x for k, x in flat.items() if not names.get(k, "").startswith("skip")}


def _started(label: str) -> str | None:
    """The label of the filter whose start this is."""
    return (match[1] or match[2] or "a") if (match := _START.fullmatch(label)) else None


def _key(label: str) -> tuple[str, ...]:
    return parts(label)[0], *sorted(parts(label)[1])


def gather(values: Values, pick: str | None, labels: Sequence[str]) -> tuple[Drafts, Any, str]:
    """The filters among labelled values by role, with orthogonal_derivative and the name."""
    flat = _labelled(_with_index(_with_numbered_taps(_flattened(values))), pick, labels)
    name, m = flat.pop("name", ""), flat.pop("orthogonal_derivative", None)
    name = Node(name, "name").text() if isinstance(name, str) else ""
    starts = {_key(of): label for label in flat if (of := _started(label))}
    drafts, has_label = [], any(map(is_filter_label, flat))
    for label, x in flat.items():
        if isinstance(x, InputError):
            raise InputError(f"{x}{'; --pick can name the other lists' * (len(flat) > 1)}")
        if _started(label) or not (isinstance(unwrapped(x), _LISTS) or label in ("a", "dual_a")):
            continue
        key = starts.pop(_key(label), None)
        try:
            found = raw.draft(label, x, raw.whole_number(flat[key], key) if key else None)
            drafts.append(replace(found, label=label if label.isprintable() else ascii(label)))
        except InputError as error:
            if parts(label)[1] or not has_label:
                raise
            note(f"{label!r:.40} is left out ({error})")
    if not drafts:
        raise InputError("no filter is given: write, say, a = [1/4, 1/2, 1/4]")
    if starts:
        raise InputError(f"{min(starts.values())!r:.40} is the start of no filter: write a_start")
    roles = by_role(drafts)
    if len({x.r for x in roles.values()}) > 1:
        sizes = ", ".join(f"{x.label} has {x.r} x {x.r}" for x in roles.values())
        raise InputError(f"the filters have taps of different sizes: {sizes}")
    return roles, m if m is None else raw.whole_number(m, "orthogonal_derivative"), name
