"""The checks of a basis that has neither a dual nor derivatives orthogonal across levels.

Either of those would make it a Riesz basis. Without them only each level by itself is judged.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from wavesym import limits
from wavesym.exact import Field
from wavesym.exact.growing import stays_invertible
from wavesym.filters import Bank, Filter
from wavesym.interval import Basis
from wavesym.interval.levels import Level
from wavesym.verify.certificate import Check

CAVEAT = (
    "Not proved: that this is a Riesz basis. It has no stored dual, and although each level is "
    "invertible, its condition numbers may grow without bound with the level."
)


def is_primal_only(basis: Basis) -> bool:
    """Whether nothing in the table bounds the condition numbers."""
    is_bare = basis.left.dual is None and basis.right.dual is None
    return is_bare and basis.bank.orthogonal_derivative is None


def judged_bank(basis: Basis) -> Bank:
    """The bank, without a wavelet filter whose dual is not claimed to exist."""
    bank = basis.bank
    return replace(bank, b=None) if is_primal_only(basis) and len(bank.filters) == 2 else bank


def primal_checks(basis: Basis, roomy: Level) -> Iterator[Check]:
    """Those of the levels on which the ends are at least as far apart as on `roomy`.

    Exact entries are followed to the finest level that can be formed; others two levels on.
    """
    square = Filter.stacked([basis.bank.a, basis.left.primal.b]).polyphase()
    name = "det {a; b} has no zero on the unit circle"
    yield Check(name, square.is_invertible_on_circle(), matrix="the polyphase matrix of a and b")
    first = max(basis.roomy_level, basis.coarsest)
    sample, levels = roomy.finer, range(first, limits.LEVEL + 1)
    cells = [basis.length << j for j in levels]
    if not isinstance(basis.domain, Field):
        cells = [n for n in cells if n <= 4 * roomy.cells] or cells[:1]
    direct = [n for n in cells if n < sample.cells or not isinstance(basis.domain, Field)]
    verdicts = [replace(roomy, cells=n).is_basis() for n in direct]
    if growths := [n - sample.cells for n in cells[len(direct) :]]:
        verdicts += stays_invertible(sample.square(), 2 * basis.phi.multiplicity, growths)
    singular = [j for j, holds in zip(levels, verdicts, strict=False) if not holds]
    detail = "".join(f"level {j} is singular" for j in singular[:1])
    name = f"the levels up to {first + len(verdicts) - 1} are invertible"
    yield Check(name, not singular, matrix="[A_j; B_j]", detail=detail, caveat=CAVEAT)
