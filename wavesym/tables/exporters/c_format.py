"""A C header of constant arrays, for C99 and C++."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from wavesym.tables.exporters.rescaled import Listing, leaves
from wavesym.text.surds import Surd

_ARRAYS = (
    "A matrix M has M_ROWS rows and M_COLUMNS columns, and a list has M_COUNT entries. C has no "
    "empty array, so an empty one is declared with one zero. Taps are numbers if r = 1, and else "
    "r x r matrices."
)


def _string(text: str) -> str:
    data = text.encode(errors="replace")
    plain = (chr(c) if 32 <= c < 127 and chr(c) not in '"\\?' else f"\\{c:03o}" for c in data)
    return f'"{"".join(plain)}"'


def _braced(value: Any, digits: int | None) -> str:
    if isinstance(value, Surd):
        text = value.quotient(digits)
        return text if "." in text or "e" in text else text.replace("/", ".0/") + ".0"
    if isinstance(value, int):
        return str(value)
    return "{" + (", ".join(_braced(x, digits) for x in value) or "0") + "}"


def _declarations(name: str, key: str, value: Any, listing: Listing) -> Iterator[str]:
    r = listing.bank.multiplicity
    if isinstance(value, str):
        yield f"#define {name} {_string(value)}"
    elif isinstance(value, int):
        yield f"#define {name} ({value})"
    elif key in ("vanishing_derivatives", "moments"):
        yield f"#define {name}_COUNT {len(value)}"
        yield f"static const int {name}[{len(value) or 1}] = {_braced(value, None)};"
    else:
        if key == "taps":
            sizes, shape = {"COUNT": len(value)}, f"[{len(value)}]" + f"[{r}][{r}]" * (r > 1)
            value = value if r > 1 else [tap[0][0] for tap in value]
        else:
            sizes = {"ROWS": len(value), "COLUMNS": len(value[0]) if value else 0}
            shape = "".join(f"[{size or 1}]" for size in sizes.values())
        yield from (f"#define {name}_{what} {size}" for what, size in sizes.items())
        yield f"static const double {name}{shape} = {{"
        yield from (f"    {_braced(row, listing.digits)}," for row in value or [[]])
        yield "};"


def render(listing: Listing, prefix: str) -> str:
    """Every identifier is `prefix` and the keys of the JSON table, joined by underscores."""
    lines = ["/*", *listing.comment(" *", _ARRAYS), " */"]
    lines += [f"#ifndef {prefix}_INCLUDED", f"#define {prefix}_INCLUDED"]
    for path, value in leaves(listing.content()):
        lines += [""] * (path[-1] in ("start", "length", "vanishing_derivatives", "n_phi"))
        lines += _declarations("_".join((prefix, *path)), path[-1], value, listing)
    return "\n".join([*lines, "", "#endif", ""])
