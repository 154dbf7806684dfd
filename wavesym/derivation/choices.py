"""The choices that the algorithms leave open at one end."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral

from wavesym import limits
from wavesym.errors import InputError, MathError
from wavesym.exact import Matrix, RationalFunctions
from wavesym.filters import Bank, vanishing_moments
from wavesym.filters.parameter import substituted


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The choices that the paper's algorithms leave open at one end, for `derive`.

    Whatever is None is chosen by default.

    Parameters
    ----------
    n_phi, n_psi : int, optional
        The first interior shifts of phi and of psi.
    V : Matrix or list of rows, optional
        The choice of Algorithm 4. It weighs the rows X and, in further columns, the first interior
        wavelets.
    lifting : Matrix or list of rows, optional
        It has a row for each boundary wavelet. It weighs the combinations of the scaling functions
        Phi(2x) that have the kept vanishing moments (for a derivative-orthogonal bank, that are
        orthogonal to the coarser level), shortest first. They are added to the wavelets of `V`.
        With no `V` they are the wavelets, and further rows take the place of interior wavelets.
    echelon : bool
        Leave A_c in the reduced echelon form of the paper, and do not orthogonalise the boundary
        scaling functions. It implies `narrow`.
    narrow : bool
        Take the first dual that is found, however badly it conditions the basis.

    Examples
    --------
    The left end of the paper's Example 2:

    >>> from wavesym import Choices, derive
    >>> left = Choices(n_phi=3, V=[[0, 1], ["1/4", "-5/16"]], echelon=True)
    >>> derive("cdf2.2", "dirichlet", choices=(left, Choices())).left.primal.B_L
    Matrix([['-1/4', '-1/8'], ['-27/64', '37/128']])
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


def _gains_moments(bank: Bank) -> bool:
    """Whether a family's psi has more vanishing moments at its value `near` than elsewhere."""
    near = bank.domain.near if isinstance(bank.domain, RationalFunctions) else None
    if near is None or bank.dual_a is None:
        return False
    usual, there = (vanishing_moments(x.a, x.require("b")) for x in (bank, substituted(bank, near)))
    return there > usual


def kept_degrees(
    bank: Bank, vanishing: tuple[int, ...], moments: str | int
) -> tuple[int, ...] | None:
    """The degrees of the moments that an end's wavelets keep; None for all those of psi.

    >>> from wavesym import bank
    >>> [kept_degrees(bank("cdf2.4"), (0,), kept) for kept in ("all", "complementary", 2)]
    [None, (1, 2, 3), (0, 1)]
    """
    word = moments.strip().lower() if isinstance(moments, str) else ""
    if word == "all":
        return kept_degrees(bank, (), "complementary") if _gains_moments(bank) else None
    if word.isascii() and word.isdigit() and len(word) < 10:
        moments = int(word)
    is_count = isinstance(moments, Integral) and not isinstance(moments, bool) and int(moments) >= 0
    if not is_count and word != "complementary":
        raise InputError(
            f"the moments are all, complementary or a whole number from 0 up, not {moments!r:.40}"
        )
    if bank.orthogonal_derivative is not None:
        raise MathError(
            "the moments cannot be chosen for a derivative-orthogonal bank: orthogonality to the "
            "coarser level decides its boundary wavelets"
        )
    order = vanishing_moments(bank.a, bank.require("b"))
    if is_count and int(moments) > order:
        raise MathError(
            f"the boundary wavelets cannot keep {moments} vanishing moments: psi has only {order}"
        )
    kept = range(int(moments)) if is_count else [n for n in range(order) if n not in vanishing]
    # In a family, psi may have more moments at some values, so a count that is given is stated.
    is_stated = (is_count and isinstance(bank.domain, RationalFunctions)) or _gains_moments(bank)
    return None if len(kept) == order and not is_stated else tuple(kept)
