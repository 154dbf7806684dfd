"""The presets of B-splines, which are stored whole and so load without a derivation.

Their wavelets have first derivatives that are orthogonal across levels. Such wavelets are short,
so the coarsest levels are low, and that keeps a sparse product small.
scripts/store_splines.py writes the file, and the tests certify each basis in it.
"""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path
from typing import Any

from wavesym.exact import Matrix
from wavesym.filters import Bank, Filter
from wavesym.interval import Basis, End, Side
from wavesym.interval.conditions import NAMED
from wavesym.refinable import Refinable

FILE = Path(__file__).with_name("spline_presets.json")

COARSEST = {2: 1, 3: 1, 4: 2, 5: 3, 6: 3}
"""By order, the lowest level at which every pair of ends fits."""

CONDITIONS = ("dirichlet", "free")
MATRICES = ("A_c", "A_L", "A", "B_L", "B")


def spline_name(order: int, left: str, right: str) -> str:
    """The name of a preset.

    >>> spline_name(4, "free", "free"), spline_name(6, "dirichlet", "free")
    ('bspline4-free', 'bspline6-dirichlet-free')
    """
    return "-".join([f"bspline{order}", *dict.fromkeys((left, right))])


SPLINES = {
    spline_name(order, left, right): (order, left, right)
    for order in COARSEST
    for left in CONDITIONS
    for right in CONDITIONS
}


@cache
def stored_splines(name: str) -> Basis:
    """The basis on [0, 1], as it stands in the file."""
    order, left, right = SPLINES[name]
    stored = json.loads(FILE.read_bytes())[str(order)]
    a, b = (Filter(stored[key]["taps"].split(), stored[key]["start"]) for key in "ab")
    bank = Bank(a, b, orthogonal_derivative=1, name=f"bspline{order}, order 1")
    first = _end(bank, left, stored["left"][left])
    last = _end(bank.reflected(), right, stored["left"][right] | stored["right"][right])
    recombination = stored["recombination"][f"{left} {right}"]
    return Basis(
        bank, first, last, 1, COARSEST[order], recombination and _matrix(recombination), name=name
    )


def _end(bank: Bank, condition: str, stored: dict[str, Any]) -> End:
    A_c, A_L, A, B_L, B = (_matrix(stored[key]) for key in MATRICES)
    phi, b = Refinable(bank.a), bank.require("b")
    side = Side(phi, stored["n_phi"], A_c, A_L, A, b, stored["n_psi"], B_L, B)
    return End(NAMED[condition], side, None)


def _matrix(stored: list[str] | int) -> Matrix:
    """Rows of numbers between spaces. A matrix with no rows is stored as its width."""
    if isinstance(stored, int):
        return Matrix.zeros(0, stored)
    return Matrix([row.split() for row in stored])
