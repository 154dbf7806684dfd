"""What Theorem 2.2 of the paper asks of a refinable function and of its wavelet filter."""

from __future__ import annotations

from wavesym.filters import Filter
from wavesym.refinable.integrals import bracket
from wavesym.refinable.refinable import Refinable


def existence_conditions(phi: Refinable, m: int) -> list[tuple[str, bool, str]]:
    """Name, verdict and evidence of each condition for a derivative-orthogonal wavelet to exist."""
    stable = phi.has_stable_shifts()
    return [
        (f"smoothness above {m}", phi.smoothness.exceeds(m), f"it is {phi.smoothness}"),
        ("stable shifts", bool(stable), "not decided for so rough a mask" * (stable is None)),
        (f"at least {2 * m} sum rules", phi.sum_rules >= 2 * m, f"the mask has {phi.sum_rules}"),
    ]


def orthogonality_symbol(phi: Refinable, m: int) -> Filter:
    """[phi^(m), phi^(m)] a^*. The even taps of b times it must vanish."""
    return bracket(phi, derivatives=(m, m)) @ phi.mask.adjoint()
