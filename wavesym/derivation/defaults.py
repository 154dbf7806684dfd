"""The default basis: the ends of the paper's algorithms, on the lowest level that holds both."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from wavesym.derivation.choices import Choices
from wavesym.derivation.conditioning import Orthogonaliser
from wavesym.derivation.ends import Spaces, spaces
from wavesym.errors import MathError, WavesymWarning
from wavesym.filters import Bank
from wavesym.interval import Basis, End, SquaredNorms
from wavesym.interval.conditions import (
    condition_name,
)
from wavesym.interval.truncated import least_n_phi
from wavesym.refinable import Refinable


class Request(NamedTuple):
    """The left end of `bank`: the derivatives that vanish there, and the moments that are kept."""

    bank: Bank
    vanishing: tuple[int, ...]
    moments: tuple[int, ...] | None


def requests_of(basis: Basis) -> list[Request]:
    """What was asked of the two ends of a basis."""
    ends = zip((basis.bank, basis.bank.reflected()), basis.ends.values(), strict=True)
    return [Request(bank, end.vanishing_derivatives, end.moments) for bank, end in ends]


def default_basis(
    ends: list[Request],
    orthogonaliser: Orthogonaliser,
    choices: Sequence[Choices] | None,
    length: int,
    coarsest: int | None,
) -> Basis:
    """The basis of the paper's algorithms, with whatever `choices` leave open chosen by default."""
    exact, lowest = orthogonaliser.exact, list[int]()
    choices = choices or [_default_choices(end.bank, exact) for end in ends]
    for pair, compromised in _attempts(ends, choices, orthogonaliser):
        basis = Basis(ends[0].bank, *pair, length, coarsest)
        if basis.coarsest >= basis.J_0:
            if compromised:
                advice = f"level {coarsest} leaves no room for well-conditioned ends"
                warnings.warn(
                    f"{advice}: they need level {lowest[0]}", WavesymWarning, stacklevel=4
                )
            break
        lowest.append(basis.J_0)
    else:
        raise MathError(
            f"there is no level {coarsest}: the two ends fit from J_0 = {min(lowest)} on"
        )
    norms = SquaredNorms.of(basis.left.primal, basis.right.primal) if exact else None
    as_they_come = any(chosen.echelon for chosen in choices)
    recombination = None if as_they_come else orthogonaliser.recombination(basis)
    return replace(basis, recombination=recombination, squared_norms=norms)


def _attempts(
    ends: list[Request], choices: Sequence[Choices], orthogonaliser: Orthogonaliser
) -> Iterator[tuple[tuple[End, End], bool]]:
    """Pairs of ends, from the best conditioned to the narrowest, and whether each is very oblique.

    Orthogonalising against the first interior wavelet lengthens the boundary ones, and so does a
    less oblique dual.
    """
    narrowed = [replace(chosen, narrow=True) if _is_open(chosen) else chosen for chosen in choices]
    for narrow, pair in ((False, choices), (True, narrowed)):
        found = _spaces(ends, pair, orthogonaliser)
        for interior in (1, 0):
            first, second = (
                space.end(orthogonaliser.V(space.wavelets, interior))
                if _is_open(chosen)
                else space.end(chosen.V, chosen.lifting)
                for space, chosen in zip(found, choices, strict=True)
            )
            yield (first, second), narrow


def _is_open(choices: Choices) -> bool:
    """Whether the boundary wavelets are left to the default."""
    return choices.V is None and choices.lifting is None


def _default_choices(bank: Bank, orthogonal: bool) -> Choices:
    """An orthogonal scalar bank takes the n_phi of Cohen, Daubechies and Vial."""
    phi = Refinable(bank.a)
    if not orthogonal or phi.multiplicity > 1 or phi.is_spline:
        return Choices()
    return Choices(n_phi=least_n_phi(phi) + max(0, phi.sum_rules + 1 - len(bank.a.taps) // 2))


def narrow_spaces(ends: list[Request], orthogonaliser: Orthogonaliser) -> list[Spaces]:
    """The spaces that stabilized ends begin with."""
    return _spaces(ends, [Choices(narrow=True)] * 2, orthogonaliser)


def _spaces(
    ends: list[Request], choices: Sequence[Choices], orthogonaliser: Orthogonaliser
) -> list[Spaces]:
    found = [
        replace(spaces(end.bank, end.vanishing, chosen, orthogonaliser), moments=end.moments)
        for end, chosen in zip(ends, choices, strict=True)
    ]
    if ends[0].bank.orthogonal_derivative is not None:
        require_enough_wavelets(found, orthogonaliser)
    return found


def require_enough_wavelets(found: list[Spaces], orthogonaliser: Orthogonaliser) -> None:
    """Refuse ends whose local derivative-orthogonal wavelets do not fill the finer space."""

    def surplus(space: Spaces) -> int:
        return space.wavelets.X.height - space.bank.multiplicity * space.wavelets.n_psi

    if sum(map(surplus, found)) == -found[0].bank.multiplicity:
        return
    gaps = []
    for name, space in zip(("left", "right"), found, strict=True):
        if short := surplus(spaces(space.bank, (), Choices(), orthogonaliser)) - surplus(space):
            condition = condition_name(space.vanishing)
            gaps.append(
                f"the {name} end ({condition}) is {short} local wavelet{'s' * (short != 1)} short"
            )
    raise MathError(
        f"no basis has derivative {found[0].bank.orthogonal_derivative} orthogonal across levels: "
        + (" and ".join(gaps) or "the shifts of psi and the local boundary wavelets are too few")
        + "; what is missing from the orthogonal complement is spread over the whole interval"
    )
