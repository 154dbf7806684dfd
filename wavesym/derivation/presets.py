"""Named bases. A preset holds choices alone; every matrix is computed and certified."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from wavesym.derivation.choices import Choices
from wavesym.derivation.derive import derive
from wavesym.errors import InputError
from wavesym.exact import Matrix
from wavesym.interval import Basis
from wavesym.verify import certify

FILE = Path(__file__).with_name("presets.json")
"""Each preset's arguments of `derive`. scripts/find_presets.py writes the searched ones."""


@dataclass(frozen=True)
class Preset:
    """The `arguments` of `derive`, the `choices` of each end and the coarsest `recombination`.

    A matrix is stored as rows of numbers between spaces, and is read only when it is needed.
    """

    description: str
    arguments: dict[str, Any]
    choices: Sequence[dict[str, Any]]
    recombination: list[str] | None = None

    @property
    def command(self) -> str | None:
        """The command that finds it, if it comes from the search."""
        if "lifting" not in self.choices[0]:
            return None
        flags = [f"--{key} {value}" for key, value in self.arguments.items() if key != "bank"]
        return " ".join(["wavesym derive", self.arguments["bank"], *flags, "--optimize"])


PRESETS = {name: Preset(**entry) for name, entry in json.loads(FILE.read_bytes()).items()}


def preset(name: str, *, coarsest: int | None = None, length: int = 1) -> Basis:
    """The certified basis of a preset.

    A searched preset keeps its recombination where the coarsest level has the size that it was
    found for. Elsewhere the coarsest functions are orthogonalised in one norm, as by `derive`.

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
    arguments = chosen.arguments | ({} if coarsest is None else {"coarsest": coarsest})
    basis = replace(derive(**arguments, length=length, choices=(left, right)), name=name)
    if chosen.recombination and len(chosen.recombination) == basis.size(basis.coarsest):
        basis = replace(basis, recombination=_matrix(chosen.recombination))
        certify(basis).require()
    return basis


def _matrix(rows: list[str]) -> Any:
    return Matrix([row.split() for row in rows])
