"""One end of a basis: Algorithms 1, 3 and 4 in turn."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from wavesym import limits
from wavesym.derivation.choices import Choices
from wavesym.derivation.conditioning import Orthogonaliser
from wavesym.derivation.pairs import dual_pair
from wavesym.errors import InputError
from wavesym.exact import Matrix, kernel
from wavesym.filters import Bank, vanishing_moments
from wavesym.interval import (
    End,
    Scaling,
    Side,
    WaveletSpace,
    dual_side,
    primal_scaling,
    wavelet_space,
)
from wavesym.interval.algorithm1 import allowed_degrees
from wavesym.interval.orthogonal_wavelets import orthogonal_space, overlap_stop
from wavesym.refinable import Refinable

ALGORITHM_3, LINEAR_ROUTE, INVERSION = "Algorithm 3", "the linear route", "inversion"


@dataclass(frozen=True)
class Spaces:
    """An end before V is chosen: its wavelet space, and the dual scaling functions if any.

    `moments` are the degrees that a lifting keeps; None stands for all those of psi.
    """

    bank: Bank
    vanishing: tuple[int, ...]
    wavelets: WaveletSpace
    dual: Scaling | None
    moments: tuple[int, ...] | None = None

    def kept_moments(self, stop: int) -> Matrix:
        """A row for each entry of Phi below the shift `stop`, and a column for each kept moment."""
        order = vanishing_moments(self.bank.a, self.wavelets.b)
        every = self.wavelets.scaling.moments(order, stop)
        return (every if self.moments is None else every[list(self.moments)]).T

    def directions(self, stop: int) -> Matrix:
        """The rows over Phi(2x), below the shift `stop`, that `Choices.lifting` weighs.

        Each ends in a 1 where the others have a 0, and a higher `stop` only adds rows.
        """
        scaling, m = self.wavelets.scaling, self.bank.orthogonal_derivative
        if m is None:
            return kernel(self.kept_moments(stop))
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
        if self.dual is None or lifting is not None:
            return self.inverted(primal)
        route = LINEAR_ROUTE if self.dual.A_c is None else ALGORITHM_3
        dual = dual_side(primal, self.bank, self.dual)
        return End(self.vanishing, primal, dual, route, self.moments)

    def inverted(self, primal: Side) -> End:
        """The end with that primal side, and with its one dual if the bank has a dual."""
        if self.dual is None:
            return End(self.vanishing, primal, None)
        return End(self.vanishing, primal, dual_side(primal, self.bank), INVERSION, self.moments)

    def lifting_of(self, primal: Side) -> Matrix:
        """The `Choices.lifting` that gives a side's boundary wavelets."""
        rows = primal.psi_rows()
        directions = self.directions(primal.reach(rows))
        return rows.placed(0, directions.width)[:, list(dict(directions.nonzero()).values())]


@lru_cache(maxsize=16)
def spaces(
    bank: Bank, vanishing: tuple[int, ...], choices: Choices, orthogonaliser: Orthogonaliser
) -> Spaces:
    """The left end of `bank`, up to the choice of V."""
    phi = Refinable(bank.a)

    def primal(polynomials_only: bool | None = None) -> Scaling:
        steps = primal_scaling(
            phi, allowed_degrees(phi, vanishing), choices.n_phi, polynomials_only=polynomials_only
        )
        return steps.scaling if choices.echelon else orthogonaliser.scaling(steps.scaling)

    if (m := bank.orthogonal_derivative) is not None:
        return Spaces(bank, vanishing, orthogonal_space(primal(), bank.require("b"), m), None)
    first_found = choices.narrow or choices.echelon or orthogonaliser.exact
    chosen = dual_pair(bank, primal, choices.n_psi, first_found=first_found)
    wavelets = wavelet_space(chosen.primal, chosen.dual, bank, chosen.n_psi)
    return Spaces(bank, vanishing, wavelets, chosen.dual)
