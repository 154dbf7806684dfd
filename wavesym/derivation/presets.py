"""Named bases. A preset holds choices alone; every matrix is computed and certified."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

from wavesym.derivation.choices import Choices
from wavesym.derivation.derive import derive
from wavesym.errors import InputError
from wavesym.exact import Matrix
from wavesym.interval import Basis


@dataclass(frozen=True)
class Preset:
    """The arguments of `derive` that give a basis."""

    description: str
    bank: str
    bc: str
    choices: tuple[Choices, Choices]


PRESETS = {
    # Dirichlet ends for the hat are the paper's p(x) = x. V is over (e, psi(x - n_psi + 1)), where
    # e = phi(2x - 1) - 2 phi(2x - 2) + phi(2x - 3).
    "hmw2019": Preset(
        "Example 2 of Han, Michelle and Wong",
        "cdf2.2",
        "dirichlet",
        (
            Choices(n_phi=3, V=Matrix([[0, 1], ["1/4", "-5/16"]]), echelon=True),
            Choices(n_phi=3, V=Matrix([["-1/14", "-4/7"], ["23/112", "-5/14"]]), echelon=True),
        ),
    ),
}


@lru_cache(maxsize=32)
def preset(name: str, *, coarsest: int | None = None, length: int = 1) -> Basis:
    """The certified basis of a preset.

    >>> preset("hmw2019").left.primal.B_L
    Matrix([['-1/4', '-1/8'], ['-27/64', '37/128']])
    """
    if name not in PRESETS:
        raise InputError(f"there is no preset {name!r:.60}; there are {', '.join(PRESETS)}")
    chosen = PRESETS[name]
    basis = derive(chosen.bank, chosen.bc, coarsest=coarsest, length=length, choices=chosen.choices)
    return replace(basis, name=name)
