"""From a bank and boundary conditions to a certified basis."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import replace

from wavesym.derivation.choices import Choices
from wavesym.derivation.conditioning import Orthogonaliser
from wavesym.derivation.ends import Spaces, spaces
from wavesym.derivation.near import anchored
from wavesym.derivation.robin import require_robin, with_robin_ends
from wavesym.design.catalogue import as_bank
from wavesym.design.completion import complete
from wavesym.errors import InputError, MathError, WavesymWarning
from wavesym.exact import Matrix
from wavesym.filters import Bank
from wavesym.filters.parameter import Setting
from wavesym.interval import Basis, End, SquaredNorms
from wavesym.interval.conditions import (
    Condition,
    condition_name,
    robin_alpha,
    vanishing_derivatives,
)
from wavesym.interval.truncated import least_n_phi
from wavesym.refinable import Refinable, bracket
from wavesym.verify import certify

NORMS = ("L2", "H1", "H2")


def derive(
    bank: Bank | str,
    bc: Condition = "free",
    *,
    left: Condition | None = None,
    right: Condition | None = None,
    norm: str | None = None,
    coarsest: int | None = None,
    length: int = 1,
    orthogonal: bool | None = None,
    choices: tuple[Choices, Choices] | None = None,
    near: Setting | None = None,
) -> Basis:
    """The certified wavelet basis of a bank on [0, `length`].

    `bc` is "free", "dirichlet", "neumann", "clamped", "robin:ALPHA", or the derivatives that
    vanish; `left` and `right` override it. The boundary wavelets and the coarsest functions are
    orthogonalised in `norm`: "L2", "H1" or "H2", by default L2, or H^m for a
    derivative-orthogonal bank. `coarsest` is by default the lowest level that fits. With free
    ends an orthogonal bank gives an orthogonal basis, unless `orthogonal` is False. `choices`
    fixes the paper's choices by hand, for the left end and for the left end of the reflected bank.
    A bank in a parameter gives a basis in formulas, whose free choices are made at the value
    `near`, such as "t=3/5".

    >>> basis = derive("cdf2.2", "dirichlet")
    >>> basis
    <basis from cdf2.2 on [0, 1], dirichlet ends, coarsest level 2>
    >>> basis.size(10)
    1023
    """
    is_pair = isinstance(choices, tuple | list) and [*map(type, choices)] == [Choices, Choices]
    if choices is not None and not is_pair:
        raise InputError("choices is a pair of Choices, for the left end and for the right")
    bank = usable_bank(anchored(as_bank(bank), near))
    asked = [bc if end is None else end for end in (left, right)]
    conditions = [vanishing_derivatives(c) if robin_alpha(c) is None else (1,) for c in asked]
    if any(alphas := [robin_alpha(c) for c in asked]):
        require_robin(bank)
    derivative = norm_derivative(bank, norm)
    possible = not any(conditions) and derivative == 0 and is_orthogonal(bank)
    if orthogonal and not possible:
        raise MathError("an orthogonal basis needs an orthogonal bank, free ends and the norm L2")
    exact = possible and (choices is None if orthogonal is None else orthogonal)
    orthogonaliser, banks = Orthogonaliser(derivative, exact), (bank, bank.reflected())
    choices = choices or (_default_choices(banks[0], exact), _default_choices(banks[1], exact))
    lowest: list[int] = []
    for ends, compromised in _attempts(banks, conditions, choices, orthogonaliser):
        basis = Basis(bank, *ends, length, coarsest)
        if basis.coarsest >= basis.J_0:
            if compromised:
                advice = f"level {coarsest} leaves no room for well-conditioned ends"
                warnings.warn(
                    f"{advice}: they need level {lowest[0]}", WavesymWarning, stacklevel=2
                )
            break
        lowest.append(basis.J_0)
    else:
        raise MathError(
            f"there is no level {coarsest}: the two ends fit from J_0 = {min(lowest)} on"
        )
    if any(alphas):
        basis = with_robin_ends(basis, alphas, coarsest)
    norms = SquaredNorms.of(basis.left.primal, basis.right.primal) if exact else None
    as_they_come = any(chosen.echelon for chosen in choices)
    recombination = None if as_they_come else orthogonaliser.recombination(basis)
    basis = replace(basis, recombination=recombination, squared_norms=norms)
    certify(basis).require()
    return basis


def _attempts(
    banks: tuple[Bank, Bank],
    conditions: list[tuple[int, ...]],
    choices: tuple[Choices, Choices],
    orthogonaliser: Orthogonaliser,
) -> Iterator[tuple[tuple[End, End], bool]]:
    """Pairs of ends, from the best conditioned to the narrowest, and whether each is very oblique.

    Orthogonalising against the first interior wavelet lengthens the boundary ones, and so does a
    less oblique dual.
    """
    narrowed = [replace(chosen, narrow=True) if _is_open(chosen) else chosen for chosen in choices]
    for narrow, pair in ((False, choices), (True, narrowed)):
        found = [spaces(*end, orthogonaliser) for end in zip(banks, conditions, pair, strict=True)]
        if banks[0].orthogonal_derivative is not None:
            require_enough_wavelets(found, orthogonaliser)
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


def usable_bank(bank: Bank | str) -> Bank:
    """The bank, completed and certified. A derivative-orthogonal one loses its duals."""
    bank = as_bank(bank)
    if bank.orthogonal_derivative is None:
        bank = complete(bank)
    else:
        bank = replace(bank, dual_a=None, dual_b=None)
    for check in certify(bank).failures:
        if check.name.endswith("is in L2"):
            who = "the dual" if "dual" in check.name else "phi"
            phi = Refinable(bank.require("dual_a" if "dual" in check.name else "a"))
            exponent = phi.smoothness
            if phi.has_stable_shifts() is False:
                raise MathError(
                    f"the filter identity holds, but the shifts of {who} are not stable: "
                    f"its mask has smoothness {exponent}, which must be above 0"
                )
            raise MathError(
                f"the filter identity holds, but {who} is not in L2: "
                f"smoothness {exponent.text(4)} ({exponent}), which must be above 0"
            )
        raise MathError(f"the bank fails this check: {check}")
    return bank


def norm_derivative(bank: Bank, norm: str | None) -> int:
    """The derivative whose L2 norm is meant."""
    if norm is None:
        return bank.orthogonal_derivative or 0
    if not isinstance(norm, str) or norm.upper() not in NORMS:
        raise InputError(f"the norm is one of {', '.join(NORMS)}, not {norm!r:.40}")
    derivative, exponent = NORMS.index(norm.upper()), Refinable(bank.a).smoothness
    if not exponent.exceeds(derivative):
        raise MathError(f"phi is not in {norm.upper()}: its smoothness exponent is {exponent}")
    return derivative


def is_orthogonal(bank: Bank) -> bool:
    """Whether the components of phi and psi, with all their shifts, are orthogonal in L2."""
    gram = (
        bracket(Refinable(bank.a))
        if bank.dual_a and bank.dual_a.support == bank.a.support
        else None
    )
    if gram is None or len(gram.taps) > 1:
        return False
    both = type(gram).stacked([bank.a, bank.require("b")])
    products = (both @ gram @ both.adjoint()).phase(0)
    return len(products.taps) == 1 and products[0] == Matrix.diagonal_of(products[0].diagonal())


def _default_choices(bank: Bank, orthogonal: bool) -> Choices:
    """An orthogonal scalar bank takes the n_phi of Cohen, Daubechies and Vial."""
    phi = Refinable(bank.a)
    if not orthogonal or phi.multiplicity > 1 or phi.is_spline:
        return Choices()
    return Choices(n_phi=least_n_phi(phi) + max(0, phi.sum_rules + 1 - len(bank.a.taps) // 2))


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
