"""Markdown: a table for the bank, and one for the rows of each side of each end."""

from __future__ import annotations

import string
from collections.abc import Callable, Iterator, Sequence

from wavesym.exact import notation
from wavesym.interval import Basis
from wavesym.tables.exporters.rescaled import Listing, Rows
from wavesym.tables.store.document import Document
from wavesym.text.surds import Surd

Write = Callable[[Surd], str]


def _escaped(words: str) -> str:
    safe = (f"\\{c}" if c in string.punctuation else c if c.isprintable() else " " for c in words)
    return "".join(safe)


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(3, *map(len, column)) for column in zip(header, *rows, strict=True)]
    rule = ["-" * (width - 1) + ":" for width in widths]
    lines = (map(str.rjust, row, widths) for row in (header, rule, *rows))
    return [*(f"| {' | '.join(line)} |" for line in lines), ""]


def _bank(filters: Document, write: Write) -> list[str]:
    def cell(f: Document, k: int) -> str:
        if not 0 <= k - f["start"] < len(f["taps"]):
            return ""
        rows = [", ".join(map(write, row)) for row in f["taps"][k - f["start"]]]
        return f"[{'; '.join(rows)}]" if rows[1:] else rows[0]

    used = {f["start"] + i for f in filters.values() for i in range(len(f["taps"]))}
    rows = [[str(k), *(cell(f, k) for f in filters.values())] for k in sorted(used)]
    return _table(["k", *filters], rows)


def _matrix(title: str, header: Sequence[str], rows: Rows, write: Write) -> list[str]:
    if not rows:
        return [f"{title}: no rows.", ""]
    body = [[str(i), *map(write, row)] for i, row in enumerate(rows, 1)]
    return _table([title, *header[: len(rows[0])]], body)


def _side(side: Document, r: int, write: Write) -> Iterator[str]:
    def shifts(first: int, step: int, rows: Rows) -> list[str]:
        span = range(len(rows[0]) if rows else 0)
        return [f"k = {first + step * (j // r)}" + f" ({j % r + 1})" * (r > 1) for j in span]

    yield from (f"n_phi = {side['n_phi']}, n_psi = {side['n_psi']}.", "")
    if "A_c" in side:
        yield from _matrix("A_c", shifts(side["n_phi"] - 1, -1, side["A_c"]), side["A_c"], write)
    own = [f"phi^L {i + 1}" for i in range(len(side["A_L"]))]
    for key in "AB":
        rows = [left + right for left, right in zip(side[f"{key}_L"], side[key], strict=True)]
        yield from _matrix(
            f"{key}_L, {key}", own + shifts(side["n_phi"], 1, side[key]), rows, write
        )


def render(listing: Listing) -> str:
    def write(x: Surd) -> str:
        return x.decimal(listing.digits) if listing.digits else x.text().replace("*", "\\*")

    subject, content = listing.subject, listing.content()
    kind = "Wavelet basis" if isinstance(subject, Basis) else "Filter bank"
    lines = [f"# {kind} {_escaped(listing.name)}".rstrip(), ""]
    lines += [f"- {sentence}" for sentence in listing.sentences()]
    lines += [f"- {', '.join(f'{k} = {x}' for k, x in content.items() if isinstance(x, int))}."]
    if not listing.digits and (theta := notation.field_text(subject.domain)):
        lines.append(f"- {theta}.".replace("*", "\\*"))
    lines += ["", "## Interior filters", "", *_bank(content["bank"], write)]
    for label, end in subject.ends.items() if isinstance(subject, Basis) else ():
        for name in end.sides:
            lines += [f"## {label.capitalize()} end ({end.condition}), {name}", ""]
            lines += _side(content[label][name], content["r"], write)
    if R := content.get("recombination"):
        header = [str(j + 1) for j in range(len(R))]
        lines += ["## Coarsest level", "", *_matrix("recombination", header, R, write)]
    return "\n".join(lines)
