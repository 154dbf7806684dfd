"""Named bases: the stored splines, and those that are derived from stored choices."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from wavesym.derivation.choices import Choices
from wavesym.derivation.derive import derive
from wavesym.derivation.spline_presets import COARSEST, SPLINES, stored_splines
from wavesym.errors import InputError
from wavesym.exact import Matrix
from wavesym.interval import Basis
from wavesym.verify import certify

FILE = Path(__file__).with_name("presets.json")
"""The fields of each `Preset`. scripts/find_presets.py adds those that a command finds.

In hmw2019, Dirichlet ends for the hat are the paper's p(x) = x, and V is over
(e, psi(x - n_psi + 1)), where e = phi(2x - 1) - 2 phi(2x - 2) + phi(2x - 3).
"""


@dataclass(frozen=True)
class Preset:
    """The `arguments` of `derive`, the `choices` of each end and the coarsest `recombination`.

    A matrix is stored as rows of numbers between spaces, and is read only when it is needed.
    """

    description: str
    arguments: dict[str, Any]
    choices: Sequence[dict[str, Any]]
    recombination: list[str] | None = None
    flag: str = "--optimize"

    @property
    def command(self) -> str | None:
        """The command that found it, if it was searched for or stabilized."""
        if "lifting" not in self.choices[0]:
            return None
        flags = [f"--{key} {value}" for key, value in self.arguments.items() if key != "bank"]
        return " ".join(["wavesym derive", self.arguments["bank"], *flags, self.flag])


PRESETS = {name: Preset(**entry) for name, entry in json.loads(FILE.read_bytes()).items()}
PRESETS |= {
    name: Preset(
        f"B-splines of order {order}, stored whole, coarsest level {COARSEST[order]}",
        {"left": left, "right": right, "coarsest": COARSEST[order]},
        [{}, {}],
    )
    for name, (order, left, right) in SPLINES.items()
}


def preset(name: str, *, coarsest: int | None = None, length: int = 1) -> Basis:
    """The certified basis that is stored under a name.

    The presets of B-splines, such as "bspline6-dirichlet", load without a derivation.

    Parameters
    ----------
    name : str
        One of those that `wavesym list` shows. "hmw2019" is the paper's Example 2.
    coarsest : int, optional
        The coarsest level. On [0, 1], a preset that was found by a search begins by default at the
        level that it was found for. Its recombination serves where the coarsest level has that
        size, and elsewhere the coarsest functions are orthogonalised as by `derive`.
    length : int
        N, for the interval [0, N].

    Returns
    -------
    Basis

    Raises
    ------
    InputError
        If there is no such preset.

    Examples
    --------
    >>> preset("hmw2019").left.primal.B_L
    Matrix([['-1/4', '-1/8'], ['-27/64', '37/128']])
    >>> preset("cdf2.2-dirichlet")
    <basis cdf2.2-dirichlet from cdf2.2 on [0, 1], dirichlet ends, coarsest level 2>
    """
    if not isinstance(name, str) or name not in PRESETS:
        raise InputError(f"there is no preset {name!r:.60}; there are {', '.join(PRESETS)}")
    return _derived(name, coarsest, length)


@lru_cache(maxsize=32, typed=True)
def _derived(name: str, coarsest: int | None, length: int) -> Basis:
    chosen = PRESETS[name]
    left, right = (
        Choices(**{key: _matrix(x) if isinstance(x, list) else x for key, x in end.items()})
        for end in chosen.choices
    )
    arguments = dict(chosen.arguments)
    if name in SPLINES:
        if coarsest is None and type(length) is int and length == 1:
            return stored_splines(name)
        arguments["bank"] = stored_splines(name).bank
    if coarsest is not None or length != 1:
        arguments["coarsest"] = coarsest
    basis = replace(derive(**arguments, length=length, choices=(left, right)), name=name)
    if chosen.recombination and len(chosen.recombination) == basis.size(basis.coarsest):
        basis = replace(basis, recombination=_matrix(chosen.recombination))
        certify(basis).require()
    return basis


def _matrix(rows: list[str]) -> Any:
    return Matrix([row.split() for row in rows])
