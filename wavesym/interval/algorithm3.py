"""Algorithm 3: the dual boundary scaling functions, as combinations of truncated shifts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from wavesym.errors import MathError
from wavesym.exact import (
    Matrix,
    divide,
    independent_rows,
    invariant_subspaces,
    is_invertible,
    rank,
)
from wavesym.interval.equations import display
from wavesym.interval.halfline import Scaling
from wavesym.interval.truncated import Truncated, least_n_phi
from wavesym.refinable import Refinable, cell_gram, shift_gram

_MOST_SUBSPACES = 24


@dataclass(frozen=True, repr=False)
class DualProblem:
    """Steps S1 to S4, which are linear.

    `pairing` holds the inner products of the dual's phi^c with the primal functions below the
    dual's n_phi. The rows `A_p`, for the monomials of `degrees`, must lie in the dual's span.
    """

    primal: Scaling
    truncated: Truncated
    pairing: Matrix
    A_p: Matrix
    degrees: tuple[int, ...]

    @property
    def E_c(self) -> Matrix:
        return self.truncated.E_c

    @property
    def M(self) -> Matrix:
        """The inner products on a cell, from Algorithm 2."""
        return cell_gram(self.primal.phi, self.truncated.phi)

    def solutions(self) -> Iterator[Scaling]:
        """S5: the rows of the dual's A_c span a subspace that E_c leaves invariant.

        Only subspaces over the bank's own field are found, and often there is none.
        """
        spaces = invariant_subspaces(self.E_c, self.A_p, self.pairing.width)
        for space in islice(spaces, _MOST_SUBSPACES):
            if is_invertible(products := space @ self.pairing):
                yield self.truncated.scaling(divide(space.T, products.T).T)

    def __repr__(self) -> str:
        return f"<Algorithm 3: {self.pairing.width} dual functions, {self.A_p.height} prescribed>"


@dataclass(frozen=True, repr=False)
class DualScaling:
    """The result, `scaling`, and the `problem` that it solves."""

    problem: DualProblem
    scaling: Scaling

    def __repr__(self) -> str:
        return f"<Algorithm 3: {repr(self.scaling)[1:-1]}>"

    def _repr_latex_(self) -> str:
        return display(self.scaling.equations(dual=True))


def dual_problem(primal: Scaling, dual_phi: Refinable, n_phi: int | None = None) -> DualProblem:
    """The linear steps of Algorithm 3, S1 to S4: what the dual boundary functions must satisfy.

    Parameters
    ----------
    primal : Scaling
        The result of Algorithm 1.
    dual_phi : Refinable
        The dual scaling function, as from `Refinable.dual_of`.
    n_phi : int, optional
        The least first interior shift of the dual. It rises until there is room for all the dual's
        polynomials, so that the boundary wavelets keep all their vanishing moments.

    Returns
    -------
    DualProblem
        It has the paper's `E_c`, `A_p` and `M`, and its `solutions()` are those of step S5.

    Raises
    ------
    MathError
        If no dual can reproduce its polynomials.

    Examples
    --------
    >>> from wavesym import derive
    >>> end = derive("cdf2.2", "dirichlet").left
    >>> dual_problem(end.primal, end.dual.phi).degrees
    (0, 1)
    """
    first = max(least_n_phi(dual_phi), primal.n_phi, primal.n_phi if n_phi is None else n_phi)
    for n in range(first, first + 2 * dual_phi.sum_rules + 2):
        truncated = Truncated(dual_phi, n)
        degrees = independent_rows(truncated.polynomials)
        if primal.size(n) < len(degrees):
            continue
        shifts = truncated.shifts[::-1] or range(0), range(primal.first_shift, n)
        products = primal.in_shifts(n) @ shift_gram(dual_phi, primal.phi, shifts).T
        pairing = truncated.descending(products).T[truncated.kept]
        A_p = truncated.polynomials[degrees]
        if rank(A_p @ pairing) == len(degrees):
            return DualProblem(primal, truncated, pairing, A_p, tuple(degrees))
    raise MathError(
        "no dual reproduces all its polynomials at this end: one of them is orthogonal to every "
        "primal function there"
    )


def dual_scaling(primal: Scaling, dual_phi: Refinable, n_phi: int | None = None) -> DualScaling:
    """Algorithm 3: dual boundary scaling functions that are combinations of cut-off shifts.

    Parameters
    ----------
    primal, dual_phi, n_phi
        As for `dual_problem`.

    Returns
    -------
    DualScaling
        Its `scaling` is the first solution that is found, and its `problem` has the steps.

    Raises
    ------
    MathError
        If step S5 has no solution in the field of the filters. `linear_dual` then serves.

    Examples
    --------
    The dual of the paper's Example 2:

    >>> from wavesym import preset
    >>> end = preset("hmw2019").left
    >>> dual_scaling(end.primal, end.dual.phi).scaling.A_c
    Matrix([['1', '0', '-1', '-2'], ['0', '1', '2', '3']])
    """
    problem = dual_problem(primal, dual_phi, n_phi)
    for scaling in problem.solutions():
        return DualScaling(problem, scaling)
    raise MathError("step S5 of Algorithm 3 has no solution in the field of the filters")
