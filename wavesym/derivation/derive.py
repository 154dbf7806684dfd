"""From a bank and boundary conditions to a certified basis."""

from __future__ import annotations

import warnings
from dataclasses import replace
from functools import partial

from wavesym import progress
from wavesym.derivation.choices import Choices, kept_degrees
from wavesym.derivation.conditioning import Orthogonaliser
from wavesym.derivation.defaults import Request, default_basis, narrow_spaces
from wavesym.derivation.enclosed import enclosed, in_balls, with_edge_filters
from wavesym.derivation.estimates import estimate
from wavesym.derivation.near import anchored
from wavesym.derivation.robin import require_robin, with_robin_ends
from wavesym.derivation.stabilization import improved, stabilized, target_for
from wavesym.design.catalogue import as_bank
from wavesym.design.completion import complete
from wavesym.errors import InputError, MathError, WavesymWarning
from wavesym.exact import Matrix
from wavesym.filters import Bank
from wavesym.filters.enclosed import digits_for
from wavesym.filters.parameter import Setting
from wavesym.interval import Basis
from wavesym.interval.conditions import (
    Condition,
    robin_alpha,
    vanishing_derivatives,
)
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
    stabilize: bool = False,
    moments: str | int = "all",
    digits: int | None = None,
) -> Basis:
    """Derive and certify the wavelet basis of a bank on the interval [0, `length`].

    This is Algorithms 1, 3 and 4 of the paper, at both ends.

    Parameters
    ----------
    bank : Bank or str
        The filters, or a name of the catalogue. Missing wavelet filters are computed.
    bc : str or iterable of int
        The boundary condition of both ends: "free", "dirichlet", "neumann", "clamped",
        "robin:ALPHA", or the orders of the derivatives that vanish.
    left, right : str or iterable of int, optional
        The condition of one end, in place of `bc`.
    norm : {"L2", "H1", "H2"}, optional
        The norm in which the basis is made well conditioned. The default is L2, or H^m for a bank
        whose m-th derivatives are orthogonal across levels.
    coarsest : int, optional
        The coarsest level. The default is the lowest on which the two ends fit.
    length : int
        The length of the interval.
    orthogonal : bool, optional
        Demand or decline an orthogonal basis. By default an orthogonal bank with free ends gives
        one.
    choices : pair of Choices, optional
        The choices that the algorithms leave open, for the left end and for the left end of the
        reflected bank.
    near : str, Fraction or mapping, optional
        For a bank in a parameter, the value such as "t=3/5" at which the free choices are made.
        The basis is then in formulas.
    stabilize : bool
        Widen the boundary wavelets, and raise the coarsest level unless it is given, until the
        condition number is at most 2 times that of the interior wavelets alone; with
        complementary moments, 1.15 times.
    moments : "all", "complementary" or int
        The vanishing moments that the boundary wavelets keep: all those of psi, all but those of
        degree d where derivative d vanishes, or that many from degree 0 up. Fewer moments give
        better condition numbers.
    digits : int, optional
        Give the basis in balls, with at least that many right digits in each entry. By default an
        exact bank gives an exact basis, and a bank in balls, such as db10, gives 30 digits.

    Returns
    -------
    Basis
        A basis that has passed `certify`.

    Raises
    ------
    InputError
        If an argument is malformed or past a limit of size.
    MathError
        If the bank fails its checks, or admits no such basis.

    Warns
    -----
    WavesymWarning
        If `coarsest` leaves no room for good ends, or `stabilize` misses its target.

    Examples
    --------
    >>> basis = derive("cdf2.2", "dirichlet")
    >>> basis
    <basis from cdf2.2 on [0, 1], dirichlet ends, coarsest level 2>
    >>> basis.size(10)
    1023
    >>> derive("cdf2.4", "dirichlet", stabilize=True, moments="complementary").left.moments
    (1, 2, 3)
    """
    is_pair = isinstance(choices, tuple | list) and [*map(type, choices)] == [Choices, Choices]
    if choices is not None and not is_pair:
        raise InputError("choices is a pair of Choices, for the left end and for the right")
    if stabilize not in (True, False):
        raise InputError(f"stabilize is True or False, not {stabilize!r:.40}")
    if stabilize and choices:
        raise InputError("stabilize makes the choices itself, so it does not go with choices")
    bank = anchored(as_bank(bank), near)
    asked = [bc if end is None else end for end in (left, right)]
    build = partial(_built, asked, norm, coarsest, length, orthogonal, choices, stabilize, moments)
    with progress.step(f"deriving from {bank.name or 'the bank'}"):
        if (accuracy := digits_for(bank, digits)) is None:
            basis = build(usable_bank(bank))
        elif digits is not None and any(map(robin_alpha, asked)):
            raise InputError("the entries of a Robin end are formulas, which have no digits")
        else:
            is_plain = orthogonal in (None, True) and not choices and _is_free(asked, norm, moments)
            found = with_edge_filters(bank, accuracy, length, coarsest) if is_plain else None
            basis = found or enclosed(usable_bank(in_balls(bank, accuracy)), accuracy, build)
    certify(basis).require()
    return basis


def _is_free(asked: list[Condition], norm: str | None, moments: str | int) -> bool:
    """Whether both ends are free, in L2 and with every vanishing moment."""
    return (
        all(robin_alpha(c) is None and not vanishing_derivatives(c) for c in asked)
        and (norm is None or str(norm).upper() == "L2")
        and str(moments).strip().lower() in ("all", "complementary")
    )


def _built(
    asked: list[Condition],
    norm: str | None,
    coarsest: int | None,
    length: int,
    orthogonal: bool | None,
    choices: tuple[Choices, Choices] | None,
    stabilize: bool,
    moments: str | int,
    bank: Bank,
) -> Basis:
    """The steps of `derive` in the domain of a usable bank, before the certificate."""
    conditions = [vanishing_derivatives(c) if robin_alpha(c) is None else (1,) for c in asked]
    if any(alphas := [robin_alpha(c) for c in asked]):
        require_robin(bank)
    derivative = norm_derivative(bank, norm)
    possible = not any(conditions) and derivative == 0 and is_orthogonal(bank)
    if orthogonal and not possible:
        raise MathError("an orthogonal basis needs an orthogonal bank, free ends and the norm L2")
    exact = possible and (choices is None if orthogonal is None else orthogonal)
    orthogonaliser = Orthogonaliser(derivative, exact)
    ends = [
        Request(own, condition, kept_degrees(bank, condition, moments))
        for own, condition in zip((bank, bank.reflected()), conditions, strict=True)
    ]
    basis = None
    if stabilize and not exact:
        basis = _stabilized(ends, orthogonaliser, target_for(moments), length, coarsest)
    if basis is None:
        basis = default_basis(ends, orthogonaliser, choices, length, coarsest)
        if stabilize and not exact:
            message = f"no stabilized ends were found that fit on level {basis.coarsest}"
            warnings.warn(f"{message}, so the default is kept", WavesymWarning, stacklevel=3)
        elif not (exact or choices) and any(end.moments is not None for end in ends):
            basis = improved(basis, narrow_spaces(ends, orthogonaliser), derivative)
    if any(alphas):
        basis = with_robin_ends(basis, alphas, coarsest)
        if not any(chosen.echelon for chosen in choices or ()):
            basis = replace(basis, recombination=orthogonaliser.recombination(basis))
    return basis


def _stabilized(
    ends: list[Request],
    orthogonaliser: Orthogonaliser,
    target: float,
    length: int,
    coarsest: int | None,
) -> Basis | None:
    """The stabilized basis, with a warning if it misses its target; None if there is none."""
    derivative, found = orthogonaliser.derivative, narrow_spaces(ends, orthogonaliser)
    basis, is_reached = stabilized(found, derivative, target, length, coarsest)
    if basis and not is_reached and (reached := estimate(basis, derivative)).ratio > target:
        remedies = ["a finer coarsest level"] * basis.has_dual
        if basis.has_dual and any(end.vanishing and end.moments is None for end in ends):
            remedies.insert(0, "complementary moments")
        advice = f"; {' or '.join(remedies)} may help" * bool(remedies)
        message = f"the condition number is {reached}, and misses the target of {target:g} times"
        warnings.warn(f"{message} that{advice}", WavesymWarning, stacklevel=4)
    return basis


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
