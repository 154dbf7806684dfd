"""The matrices of one level, in the coordinate form of Matrix Market."""

from __future__ import annotations

from collections.abc import Iterator

from wavesym import limits
from wavesym.errors import InputError
from wavesym.exact import Banded
from wavesym.interval import Basis
from wavesym.tables.exporters.rescaled import Listing, Norms
from wavesym.text.surds import Surd

ENTRIES = 4_000_000
"""Entries of one file."""

CHARACTERS = 2**28
"""Size of one file, at the most that its entries may take."""


def _entries(
    M: Banded, down: Norms, across: Norms, listing: Listing, *, dual: bool
) -> Iterator[tuple[int, int, str]]:
    """The stencil and the norms repeat the same few objects, so each is rounded only once."""
    known: dict[tuple[int, int, int], str] = {}
    for i, j, x in M.items():
        if (key := (id(x), id(down[i]), id(across[j]))) not in known:
            ratio = down[i] / across[j] if dual else across[j] / down[i]
            known[key] = Surd(x, listing.square * ratio).decimal(listing.digits)
        yield i, j, known[key]


def render(listing: Listing, level: int | None, matrix: str) -> str:
    """`matrix` is A, B, or AB for A_j above B_j, each also with dual_ before it."""
    basis, dual = listing.subject, matrix.startswith("dual_")
    if not isinstance(basis, Basis):
        raise InputError("a bank has no level matrices: derive a basis first")
    level = basis.coarsest if level is None else level
    both = basis.dual_level_matrices(level) if dual else basis.level_matrices(level)
    blocks = {letter: M for letter, M in zip("AB", both, strict=True) if letter in matrix}
    most = sum(
        len(M.top.nonzero()) + len(M.bottom.nonzero()) + M.repeats * len(M.stencil.nonzero())
        for M in blocks.values()
    )
    limits.at_most(most, ENTRIES, "the number of entries")
    limits.at_most(most * ((listing.digits or 17) + 24), CHARACTERS, "the size of the file")

    across, first = listing.level_norms(basis, level + 1), 1
    lines: list[str] = []
    for letter, M in blocks.items():
        down = listing.level_norms(basis, level, wavelets=letter == "B")
        entries = _entries(M, down, across, listing, dual=dual)
        lines += (f"{first + i} {j + 1} {text}" for i, j, text in entries)
        first += M.height
    what = " above ".join(f"{'dual_' * dual}{letter}_j" for letter in blocks)
    heading = listing.comment("%", f"This file holds {what}, for j = {level}.")
    size = f"{first - 1} {len(across)} {len(lines)}"
    return "\n".join(["%%MatrixMarket matrix coordinate real general", *heading, size, *lines, ""])
