"""The choices that the algorithms leave open at one end."""

from __future__ import annotations

from dataclasses import dataclass

from wavesym import limits
from wavesym.exact import Matrix


@dataclass(frozen=True, kw_only=True)
class Choices:
    """Whatever is None is chosen by default.

    `n_phi` and `n_psi` are the first interior shifts. `V` weighs the rows X of Algorithm 4 and,
    in further columns, the first interior wavelets. With `echelon`, A_c stays in the reduced
    echelon form of the paper; otherwise the boundary scaling functions are orthogonalised.
    With `narrow` or `echelon` the first dual that is found is taken, however oblique it is.

    `lifting` has a row for each boundary wavelet. It weighs the combinations of the scaling
    functions Phi(2x) that have every vanishing moment (for a derivative-orthogonal bank, that
    are orthogonal to the coarser level), shortest first. They are added to the wavelets of `V`;
    with no `V` they are the wavelets, and further rows take the place of interior wavelets.
    """

    n_phi: int | None = None
    n_psi: int | None = None
    V: Matrix | None = None
    lifting: Matrix | None = None
    echelon: bool = False
    narrow: bool = False

    def __post_init__(self) -> None:
        for name in ("n_phi", "n_psi"):
            if (n := getattr(self, name)) is not None:
                most = limits.FILTER_START + limits.BOUNDARY_WIDTH
                object.__setattr__(self, name, limits.whole(n, name, None, most))
        for name in ("V", "lifting"):
            if not isinstance(rows := getattr(self, name), Matrix | None):
                object.__setattr__(self, name, Matrix(rows))
