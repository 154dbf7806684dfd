"""One end of a basis: Algorithms 1, 3 and 4 in turn, and the way round where S5 has no solution."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from wavesym import limits
from wavesym.derivation.choices import Choices
from wavesym.derivation.conditioning import Orthogonaliser
from wavesym.errors import InputError, MathError
from wavesym.exact import Matrix, kernel
from wavesym.filters import Bank, vanishing_moments
from wavesym.interval import (
    End,
    Scaling,
    Side,
    WaveletSpace,
    dual_problem,
    dual_side,
    linear_dual,
    primal_scaling,
    wavelet_space,
)
from wavesym.interval.algorithm1 import allowed_degrees
from wavesym.interval.algorithm4 import least_n_psi
from wavesym.interval.orthogonal_wavelets import orthogonal_space, overlap_stop
from wavesym.refinable import Refinable

ALGORITHM_3, LINEAR_ROUTE, INVERSION = "Algorithm 3", "the linear route", "inversion"


@dataclass(frozen=True)
class Spaces:
    """An end before V is chosen: its wavelet space, and the dual scaling functions if any."""

    bank: Bank
    vanishing: tuple[int, ...]
    wavelets: WaveletSpace
    dual: Scaling | None

    def directions(self, stop: int) -> Matrix:
        """The rows over Phi(2x), below the shift `stop`, that `Choices.lifting` weighs.

        Each ends in a 1 where the others have a 0, and a higher `stop` only adds rows.
        """
        scaling, m = self.wavelets.scaling, self.bank.orthogonal_derivative
        if m is None:
            return kernel(scaling.moments(vanishing_moments(self.bank.a, self.wavelets.b), stop).T)
        coarse = scaling.phi_rows(overlap_stop(scaling, stop))
        gram = scaling.gram(max(stop, scaling.reach(coarse)), m)
        return kernel(gram[: scaling.size(stop)] @ coarse.placed(0, gram.width).T)

    def primal(self, V: Matrix | None, lifting: Matrix | None = None) -> Side:
        """The primal side with these `Choices`."""
        space, scaling = self.wavelets, self.wavelets.scaling
        if lifting is None:
            return space.side(V)
        limits.at_most(max(lifting.shape), limits.BOUNDARY_WIDTH // 2, "the size of lifting")
        more, odd = divmod(lifting.height - space.X.height, scaling.r)
        if odd or more < 0 or (more and V is not None):
            others = f", or more in steps of {scaling.r}" * (V is None)
            raise InputError(
                f"lifting must have {space.X.height} rows{others}, not {lifting.height}"
            )
        stop = scaling.reach(space.rows(1))
        while (short := lifting.width - (directions := self.directions(stop)).height) > 0:
            stop += -(-short // scaling.r)
        rows = lifting @ directions[: lifting.width]
        if V is not None:
            own = space.side(V).psi_rows()
            width = max(own.width, rows.width)
            rows = rows.placed(0, width) + own.placed(0, width)
        return scaling.with_wavelets(space.b, space.n_psi + more, rows)

    def end(self, V: Matrix | None, lifting: Matrix | None = None) -> End:
        """The end with these choices. Lifting changes the dual scaling functions too."""
        primal = self.primal(V, lifting)
        if self.dual is None:
            return End(self.vanishing, primal, None)
        if lifting is not None:
            return End(self.vanishing, primal, dual_side(primal, self.bank), INVERSION)
        route = LINEAR_ROUTE if self.dual.A_c is None else ALGORITHM_3
        return End(self.vanishing, primal, dual_side(primal, self.bank, self.dual), route)


def _primals(
    bank: Bank, vanishing: tuple[int, ...], choices: Choices, orthogonaliser: Orthogonaliser
) -> Iterator[Scaling]:
    """The default space first; then, for a spline, the smaller one of A_p alone."""
    phi = Refinable(bank.a)
    for polynomials_only in (None, True)[: 1 + phi.is_spline]:
        steps = primal_scaling(
            phi, allowed_degrees(phi, vanishing), choices.n_phi, polynomials_only=polynomials_only
        )
        yield steps.scaling if choices.echelon else orthogonaliser.scaling(steps.scaling)


def _duals(bank: Bank, primal: Scaling, n_psi: int | None) -> Iterator[tuple[Scaling, int]]:
    """Dual scaling functions with their n_psi: Algorithm 3's, then those of the linear route."""
    least = least_n_psi(primal, bank.require("b"))
    if n_psi is not None and n_psi < least:
        raise MathError(f"n_psi must be at least {least} for this n_phi")
    first = least if n_psi is None else n_psi
    problem = dual_problem(primal, Refinable.dual_of(bank))
    for dual in problem.solutions():
        yield dual, first
    for raised in range(first, first + 1 + 2 * (n_psi is None)):
        try:
            yield linear_dual(problem, bank, raised), raised
        except MathError:
            continue


def candidate_spaces(
    bank: Bank, vanishing: tuple[int, ...], choices: Choices, orthogonaliser: Orthogonaliser
) -> Iterator[Spaces]:
    """The ways to build the left end of `bank`, in the order of preference."""
    for primal in _primals(bank, vanishing, choices, orthogonaliser):
        if (m := bank.orthogonal_derivative) is not None:
            yield Spaces(bank, vanishing, orthogonal_space(primal, bank.require("b"), m), None)
            continue
        for dual, n_psi in _duals(bank, primal, choices.n_psi):
            yield Spaces(bank, vanishing, wavelet_space(primal, dual, bank, n_psi), dual)


def spaces(
    bank: Bank, vanishing: tuple[int, ...], choices: Choices, orthogonaliser: Orthogonaliser
) -> Spaces:
    """The left end of `bank`, up to the choice of V."""
    for found in candidate_spaces(bank, vanishing, choices, orthogonaliser):
        return found
    raise MathError(
        "no dual was found: step S5 of Algorithm 3 has no solution in the field of the filters, "
        "and the linear route has too few parameters"
    )
