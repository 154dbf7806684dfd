"""Algorithm 1: the primal boundary scaling functions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from wavesym.errors import InputError, MathError
from wavesym.exact import Matrix, echelon, kernel, vstack
from wavesym.interval.halfline import Scaling
from wavesym.interval.truncated import Truncated, least_n_phi
from wavesym.refinable import Refinable


@dataclass(frozen=True, repr=False)
class PrimalScaling:
    """The result, `scaling`, and the steps to it. `A_p` is over the kept entries of phi^c."""

    truncated: Truncated
    A_p: Matrix
    scaling: Scaling

    @property
    def E_c(self) -> Matrix:
        return self.truncated.E_c

    def __repr__(self) -> str:
        return f"<Algorithm 1: {repr(self.scaling)[1:-1]}>"

    def _repr_latex_(self) -> str:
        return self.scaling._repr_latex_()


def allowed_degrees(phi: Refinable, vanishing: Iterable[int]) -> list[int]:
    """The p that goes with a boundary condition: x^d is left out if derivative d vanishes."""
    m, gone = phi.sum_rules, set(vanishing)
    if (highest := max(gone, default=-1)) >= m:
        raise MathError(
            f"no condition can be put on derivative {highest}: the mask has {m} sum "
            f"rule{'s' * (m != 1)}, so its functions have boundary values of order below {m} only"
        )
    return [n for n in range(m) if n not in gone]


def primal_scaling(
    phi: Refinable,
    p: Iterable[int] | None = None,
    n_phi: int | None = None,
    *,
    polynomials_only: bool | None = None,
) -> PrimalScaling:
    """Algorithm 1: the boundary scaling functions phi^L = A_c phi^c of the half line.

    Parameters
    ----------
    phi : Refinable
        The scaling function of the line.
    p : list of int, optional
        The degrees of the monomials to reproduce, by default all that phi does. For each degree d
        that is left out, derivative d of every function vanishes at 0.
    n_phi : int, optional
        The first interior shift, by default the least that allows `p`.
    polynomials_only : bool, optional
        Take only the rows A_p, which reproduce the monomials, and not every combination of cut-off
        shifts that meets the condition. It is the default unless phi is a spline.

    Returns
    -------
    PrimalScaling
        Its `scaling` is the result, with `A_c` in reduced echelon form. `E_c` and `A_p` are those
        of steps S2 and S3.

    Raises
    ------
    InputError
        If `p` holds a degree that phi does not reproduce.
    MathError
        If `n_phi` is too small, or phi is not in L2.

    Examples
    --------
    >>> from wavesym.filters import Filter
    >>> hat = Refinable(Filter(["1/4", "1/2", "1/4"], -1))
    >>> primal_scaling(hat, p=[1], n_phi=3).scaling.A_c
    Matrix([['1', '0', '0'], ['0', '1', '0']])
    """
    cell, r, m = phi.cell(), phi.multiplicity, phi.sum_rules
    degrees = list(range(m) if p is None else p)
    if any(n not in range(m) for n in degrees):
        raise InputError(f"p may hold the degrees below {m} only, not {degrees}")
    jets = vstack([cell.jets(d).T for d in range(m) if d not in degrees], cell.span.width)

    # S1. An interior shift must not break the condition by itself.
    least = max([least_n_phi(phi), *(cell.shifts[j // r] + 1 for _, j in jets.nonzero())])
    if n_phi is not None and n_phi < least:
        raise MathError(f"n_phi must be at least {least} for this mask and boundary condition")

    # S2 and S3.
    truncated = Truncated(phi, least if n_phi is None else n_phi)
    A_p = truncated.polynomials[degrees]
    if polynomials_only or (polynomials_only is None and not phi.is_spline):
        space = A_p
    else:
        space = kernel(truncated.descending(jets)[:, truncated.kept].T)

    # S4. Both spaces are sums of invariant subspaces of E_c, so no parameter is left to find.
    return PrimalScaling(truncated, A_p, truncated.scaling(echelon(space)[0]))
