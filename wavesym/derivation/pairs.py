"""Which dual scaling functions an end gets: Algorithm 3's, or those of the linear route."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice

from wavesym import limits
from wavesym.derivation.obliqueness import obliqueness
from wavesym.errors import MathError
from wavesym.filters import Bank
from wavesym.interval import Scaling, dual_problem, least_oblique_dual, linear_dual
from wavesym.interval.algorithm3 import DualProblem
from wavesym.interval.algorithm4 import least_n_psi
from wavesym.refinable import Refinable

GOOD = 3
"""The obliqueness at which the search for a pair stops."""

TOLERABLE, TOLERABLE_FOR_SPLINES = 8, 32
"""Up to this obliqueness, Algorithm 3's pair is kept. The condition number grows about as its
square for a spline, and faster for a rough function.
"""

_MOST_SOLUTIONS = 6
_MOST_TAILS = 4
_WIDENINGS = (0, 1, 2, 4, 8, 16)


@dataclass(frozen=True)
class Pair:
    """Biorthogonal scaling functions, and the first wavelet of the line that goes with them."""

    primal: Scaling
    dual: Scaling
    n_psi: int

    @property
    def obliqueness(self) -> Fraction:
        return obliqueness(self.primal, self.dual)


def dual_pair(
    bank: Bank,
    primal_space: Callable[[bool | None], Scaling],
    n_psi: int | None,
    *,
    first_found: bool = False,
) -> Pair:
    """The narrowest pair that is not too oblique, or with `first_found` the first of all.

    `primal_space` is Algorithm 1, as a function of its `polynomials_only`.
    """
    problem = dual_problem(primal_space(None), Refinable.dual_of(bank))
    paper, linear = _by_algorithm_3(bank, problem, n_psi), _by_linear_route(bank, problem, n_psi)
    if first_found:
        chosen = next(chain(paper, linear), None)
    else:
        chosen = _best(chain(paper, _with_tails(bank, problem.primal, primal_space, n_psi)))
        most = TOLERABLE_FOR_SPLINES if problem.primal.phi.is_spline else TOLERABLE
        if chosen is None or chosen.obliqueness > most:
            chosen = _best(chain([chosen] if chosen else [], linear))
    if chosen is None:
        raise MathError(
            "no dual was found: step S5 of Algorithm 3 has no solution in the field of the "
            "filters, and the linear route has none in L2"
            + (f" with n_psi = {n_psi}" if n_psi is not None else "")
        )
    return chosen


def _best(pairs: Iterator[Pair]) -> Pair | None:
    seen = []
    for pair in pairs:
        if pair.obliqueness <= GOOD:
            return pair
        seen.append(pair)
    return min(seen, key=lambda pair: pair.obliqueness, default=None)


def _first_wavelet(bank: Bank, primal: Scaling, n_psi: int | None) -> int:
    least = least_n_psi(primal, bank.require("b"))
    if n_psi is not None and n_psi < least:
        raise MathError(f"n_psi must be at least {least} for this n_phi")
    if n_psi is None:
        return least
    limits.at_most(
        primal.r * (n_psi - least),
        limits.BOUNDARY_WIDTH // 2,
        "the number of wavelets that n_psi adds to an end",
    )
    return n_psi


def _by_algorithm_3(bank: Bank, problem: DualProblem, n_psi: int | None) -> Iterator[Pair]:
    first = _first_wavelet(bank, problem.primal, n_psi)
    for dual in islice(problem.solutions(), _MOST_SOLUTIONS):
        yield Pair(problem.primal, dual, first)


def _with_tails(
    bank: Bank, default: Scaling, primal_space: Callable[[bool | None], Scaling], n_psi: int | None
) -> Iterator[Pair]:
    """Algorithm 3 on every truncated combination, where that is a few more functions than A_p."""
    phi = default.phi
    tails = phi.multiplicity * (default.n_phi - default.first_shift) - phi.sum_rules
    if not phi.is_spline and 0 < tails <= _MOST_TAILS:
        with suppress(MathError):
            problem = dual_problem(primal_space(False), Refinable.dual_of(bank))
            yield from _by_algorithm_3(bank, problem, n_psi)


def _by_linear_route(bank: Bank, problem: DualProblem, n_psi: int | None) -> Iterator[Pair]:
    """First the dual with the shortest fractions, then the least oblique on ever wider windows."""
    primal, dual_phi, n = problem.primal, problem.truncated.phi, problem.truncated.n_phi
    first = _first_wavelet(bank, primal, n_psi)
    for raised in range(first, first + 1 + 2 * (n_psi is None)):
        with suppress(MathError):
            yield Pair(primal, linear_dual(problem, bank, raised), raised)
            break
    for more in _WIDENINGS:
        raised = first + (n_psi is None) * (n - primal.n_phi + more + (more > 0))
        with suppress(MathError):
            wider = dual_problem(primal, dual_phi, n + more)
            yield Pair(primal, least_oblique_dual(wider, bank, raised), raised)
