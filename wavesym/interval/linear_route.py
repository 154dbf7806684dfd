"""Dual boundary scaling functions from their refinement rows alone, by linear algebra.

This serves where step S5 of Algorithm 3 has no solution in the field. The dual functions are
then no combinations of truncated shifts.
"""

from __future__ import annotations

from fractions import Fraction

from wavesym.errors import MathError
from wavesym.exact import Matrix, divide, hstack, kernel, solve_least_norm, vstack
from wavesym.filters import Bank
from wavesym.interval.algorithm3 import DualProblem
from wavesym.interval.halfline import Scaling, ceil_half


def linear_dual(problem: DualProblem, bank: Bank, n_psi: int) -> Scaling:
    """The rows X = [A_L, A] of a dual that is orthogonal to the wavelets from `n_psi` on.

    With mu_n the n-th moments of the primal's boundary functions, the reproduction of x^n fixes
    mu_n X. On the rest, K X with K the kernel of the mu_n, biorthogonality is linear, and so is
    the demand that A_L vanish there. That leaves A_L the eigenvalues 0 and 2^(-1-n), so the
    functions are in L2. Among the solutions, that of least norm is taken.
    """
    primal, dual_phi = problem.primal, problem.truncated.phi
    b, n, count = bank.require("b"), problem.truncated.n_phi, problem.pairing.width
    stop = max(2 * n + dual_phi.mask.end, 2 * n_psi + bank.require("dual_b").end, n + 1) - 1
    width, degrees = primal.size(stop), list(problem.degrees)

    moments = primal.moments(dual_phi.sum_rules, stop)[degrees]
    M, K = moments[:, :count], kernel(moments[:, :count].T)
    inner = primal.interior(dual_phi.mask, range(n, stop)).placed(0, width)
    eigenvalues = Matrix.diagonal_of([Fraction(1, 2 << d) for d in degrees])
    fixed = eigenvalues @ moments - moments[:, count:] @ inner

    scaling_rows = primal.phi_rows(ceil_half(stop - bank.a.start)) * 2
    wavelet_rows = primal.interior(b, range(n_psi, ceil_half(stop - b.start)))
    conditions = vstack([scaling_rows, wavelet_rows, K], width).T
    free = solve_least_norm(conditions, K.placed(0, conditions.width))
    if free is None:
        raise MathError(f"the linear route has too few parameters with n_psi = {n_psi}")
    X = divide(hstack([fixed.T, free.T]), vstack([M, K]).T).T
    return Scaling(dual_phi, n, None, X[:, :count], X[:, count:].trimmed(primal.r))
