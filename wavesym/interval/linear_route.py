"""Dual boundary scaling functions from their refinement rows alone, by linear algebra.

This serves where step S5 of Algorithm 3 has no solution in the field. The dual functions are
then no combinations of truncated shifts.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from wavesym.errors import MathError
from wavesym.exact import (
    Matrix,
    divide,
    hstack,
    kernel,
    nearest_multiple,
    rational_near,
    solve,
    solve_least_norm,
    vstack,
)
from wavesym.filters import Bank
from wavesym.interval.algorithm3 import DualProblem
from wavesym.interval.halfline import Scaling, ceil_half

_SQUARED_TOLERANCE = Fraction(1, 64)


@dataclass(frozen=True)
class _System:
    """The rows X = [A_L, A] of a dual that is orthogonal to the wavelets from some n_psi on.

    With M the moments of the primal's boundary functions, the reproduction of polynomials is
    M X = `fixed`. On the rest, K X with K the kernel of M, biorthogonality is
    K X `tests` = [K, 0]. X uses the fine shifts below `stop`.
    """

    problem: DualProblem
    stop: int
    M: Matrix
    K: Matrix
    fixed: Matrix
    tests: Matrix

    @classmethod
    def of(cls, problem: DualProblem, bank: Bank, n_psi: int) -> _System:
        primal, dual_phi = problem.primal, problem.truncated.phi
        b, n, size = bank.require("b"), problem.truncated.n_phi, problem.pairing.width
        stop = max(2 * n + dual_phi.mask.end, 2 * n_psi + bank.require("dual_b").end, n + 1) - 1
        width, degrees = primal.size(stop), list(problem.degrees)

        moments = primal.moments(dual_phi.sum_rules, stop)[degrees]
        M = moments[:, :size]
        inner = primal.interior(dual_phi.mask, range(n, stop)).placed(0, width)
        eigenvalues = Matrix.diagonal_of([Fraction(1, 2 << d) for d in degrees])
        fixed = eigenvalues @ moments - moments[:, size:] @ inner

        scaling_rows = primal.phi_rows(ceil_half(stop - bank.a.start)) * 2
        wavelet_rows = primal.interior(b, range(n_psi, ceil_half(stop - b.start)))
        tests = vstack([scaling_rows, wavelet_rows], width).T
        return cls(problem, stop, M, kernel(M.T), fixed, tests)

    def rows(self, free: Matrix | None) -> Matrix:
        """X, from K X."""
        if free is None:
            raise MathError("the linear route has too few parameters: raise n_psi")
        return divide(hstack([self.fixed.T, free.T]), vstack([self.M, self.K]).T).T

    def scaling(self, X: Matrix) -> Scaling:
        truncated, size = self.problem.truncated, X.height
        A = X[:, size:].trimmed(self.problem.primal.r)
        return Scaling(truncated.phi, truncated.n_phi, None, X[:, :size], A)


def linear_dual(problem: DualProblem, bank: Bank, n_psi: int) -> Scaling:
    """The linear route: solve for the A_L and A of the dual boundary scaling functions.

    It serves where Algorithm 3 has no solution. A_L is made to vanish on the kernel of the moments,
    which is one more linear demand. That leaves it the eigenvalues 0 and 2^(-1-n), so the functions
    are in L2. Among the solutions, that of least norm is taken.

    Parameters
    ----------
    problem : DualProblem
        What `dual_problem` returns.
    bank : Bank
        With all four filters.
    n_psi : int
        The dual is orthogonal to psi(x - k) from this k on. A larger one leaves more freedom, and
        makes the dual wider.

    Returns
    -------
    Scaling
        Its `A_c` is None.

    Raises
    ------
    MathError
        If `n_psi` is too small for a solution.

    Examples
    --------
    >>> from wavesym import bank, preset
    >>> from wavesym.interval import dual_problem
    >>> end = preset("hmw2019").left
    >>> linear_dual(dual_problem(end.primal, end.dual.phi), bank("cdf2.2"), 3)
    <2 boundary scaling functions, n_phi = 3>
    """
    system = _System.of(problem, bank, n_psi)
    K = system.K
    tests = hstack([system.tests, K.placed(0, system.tests.height).T])
    return system.scaling(system.rows(solve_least_norm(tests, K.placed(0, tests.width))))


def least_oblique_dual(problem: DualProblem, bank: Bank, n_psi: int) -> Scaling:
    """The dual whose projection of the fine level on the coarse one is nearest to orthogonal.

    With G and F the coarse and the fine Gram matrix, trace(G X F^-1 X^T) is the square of that
    projection's Hilbert-Schmidt norm. It is least among X_0 + K^T T N, where N spans the kernel
    of the tests, for a T that is then rounded to short fractions.

    Parameters
    ----------
    problem, bank, n_psi
        As for `linear_dual`.

    Returns
    -------
    Scaling
        Its `A_c` is None.

    Raises
    ------
    MathError
        If `n_psi` is too small for a solution in L2.

    Examples
    --------
    >>> from wavesym import bank, derive
    >>> from wavesym.interval import dual_problem
    >>> end = derive("cdf2.2").left
    >>> least_oblique_dual(dual_problem(end.primal, end.dual.phi), bank("cdf2.2"), 4).contracts
    True
    """
    system = _System.of(problem, bank, n_psi)
    K, N = system.K, kernel(system.tests)
    X = system.rows(solve(system.tests, K.placed(0, system.tests.width)))
    if K.height and N.height:
        F, near_K, near_N = map(rational_near, (problem.primal.gram(system.stop), K, N))
        weighted, functions = near_K @ F[: K.width, : K.width], rational_near(divide(near_N, F).T)
        left, right = rational_near(weighted @ near_K.T), rational_near(near_N @ functions)
        slope = rational_near(divide(weighted @ rational_near(X) @ functions, right))
        best = -rational_near(divide(slope.T, left).T)
        X += K.T @ _shortened(best, left, right) @ N
    if not (dual := system.scaling(X)).contracts:
        raise MathError("the least oblique dual is not in L2: raise n_psi")
    return dual


def _shortened(T: Matrix, left: Matrix, right: Matrix) -> Matrix:
    """T on the coarsest dyadic grid whose error E leaves trace(left E right E^T) small."""
    for bits in count(0, 2):
        step = Fraction(1, 2**bits)
        rounded = Matrix([[nearest_multiple(x, step) for x in row] for row in T.tolist()])
        error = rounded - T
        if sum((left @ error @ right @ error.T).diagonal(), Fraction(0)) <= _SQUARED_TOLERANCE:
            break
    return rounded
