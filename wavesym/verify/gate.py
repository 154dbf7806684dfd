"""The one gate between a table and its use: it must be a basis, and pass its certificate."""

from __future__ import annotations

import os

from wavesym.design.lookup import opened
from wavesym.errors import InputError
from wavesym.filters import Bank
from wavesym.interval import Basis
from wavesym.verify.whole import certify

BasisLike = Basis | str | os.PathLike[str]


def sound(found: Bank | Basis, name: object) -> Basis:
    """What was found under that name, if it is a certified basis."""
    if isinstance(found, Bank):
        advice = f"make one with wavesym derive {name} -o FILE"
        raise InputError(f"{name} is a bank, not a basis: {advice}")
    certify(found).require()
    return found


def as_basis(given: BasisLike) -> Basis:
    """A basis as it is, or that of a preset's name or a path, which goes through `sound`."""
    if not isinstance(basis := opened(given, for_use=True), Basis):
        raise InputError(f"expected a basis, such as derive or preset gives, not {basis!r:.60}")
    return basis
