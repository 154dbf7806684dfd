"""The convention that every export states, in plain sentences."""

from __future__ import annotations

from wavesym.filters import vanishing_moments
from wavesym.interval import Basis

NORMALISATIONS = {"1": (1, "1", "2"), "sqrt2": (2, "sqrt(2)", "sqrt(2)"), "2": (4, "2", "1")}
"""For each normalisation: the square of a mask's sum, that sum, and the factor c = 2 / sum."""


def of_bank(normalisation: str = "1", *, orthonormal: bool = False) -> list[str]:
    _, total, c = NORMALISATIONS[normalisation]
    return [
        f"A scalar mask sums to {total}. With c = {c}: phi(x) = c sum_k a(k) phi(2x - k) and "
        "psi(x) = c sum_k b(k) phi(2x - k); the duals likewise, with dual_a and dual_b.",
        "The taps of a filter run over k = start, start + 1, ..., and none is reversed.",
        *["Every function is scaled to norm 1 in L2."] * orthonormal,
    ]


def of_basis(*, has_dual: bool) -> list[str]:
    dual = [
        "A dual side gives the dual matrices in the same way, from level dual_J_0 on. It keeps the "
        "primal's order: at the right end, its rows and columns past the number of primal boundary "
        "functions are reversed r at a time.",
        "On coefficients, (c / 2) [dual_A_j; dual_B_j] analyses and c [A_j; B_j]^T synthesises.",
    ]
    return [
        "At an end, phi^L = c A_L phi^L(2x) + c A [phi(2x - k)] and psi^L = c B_L phi^L(2x) + "
        "c B [phi(2x - k)], where the columns of A and B run over k = n_phi, n_phi + 1, ..., r at "
        "a time. phi^L = A_c [phi(x - k)], cut off at 0, for k = n_phi - 1 downwards.",
        "The right end is the left end of the reflected bank, a(-k).",
        "Level j has n = length 2^j cells. Phi_j lists the left phi^L, then phi(2^j x - k) for "
        "k = left n_phi, ..., n - right n_phi, then the right phi^L in reverse; Psi_j likewise, "
        "with n_psi. Phi_j = c A_j Phi_(j+1) and Psi_j = c B_j Phi_(j+1): the left rows [A_L, A] "
        "act on Phi_(j+1) from its first entry on, and the right ones from its last entry "
        "backwards, the r components of an interior shift keeping their order.",
        "The basis is R Phi_coarsest and Psi_j for j >= coarsest, where R is the recombination, or "
        "the identity if there is none.",
        *dual * has_dual,
    ]


def of_moments(basis: Basis) -> list[str]:
    """The vanishing moments of the boundary wavelets. A derivative-orthogonal basis states none."""
    order = vanishing_moments(basis.bank.a, basis.left.primal.b)
    usual = None if basis.bank.orthogonal_derivative is not None else tuple(range(order))
    kept = {name: usual if e.moments is None else e.moments for name, e in basis.ends.items()}
    places = {f"the {name} end": degrees for name, degrees in kept.items()}
    if kept["left"] == kept["right"]:
        places = {"both ends": kept["left"]}
    return [
        f"At {place} the boundary wavelets have vanishing moments of "
        f"degree{'s' * (len(degrees) > 1)} {', '.join(map(str, degrees))} about the end point."
        if degrees
        else f"At {place} the boundary wavelets are not required to have vanishing moments."
        for place, degrees in places.items()
        if degrees is not None
    ]


def of_robin_ends(*, in_powers: bool) -> list[str]:
    powers = (
        "ALPHA is the end's key robin. Each matrix M of such an end stands for (M + s M_s1 + s^2 "
        "M_s2 + ...) / (q_0 + q_1 s + ...), where q is the side's denominator."
    )
    return [
        "An end robin:ALPHA has u'(0) = ALPHA u(0), with x measured inwards. On level j its "
        "matrices are taken at s = ALPHA 2^-j, and phi^L(2x) is that of the next level, at s/2.",
        *[powers] * in_powers,
    ]


def summary(with_ends: bool) -> str:
    """The convention of the exact tables, in one line."""
    return "phi = 2 sum a(k) phi(2x - k), so a scalar mask sums to 1" + with_ends * (
        "; phi^L = 2 A_L phi^L(2x) + 2 A [phi(2x - k)] for k from n_phi up, psi^L likewise"
        "; the right end is the left end of the reflected bank"
    )
