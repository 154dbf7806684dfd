"""The orthogonal edge filters of Cohen, Daubechies and Vial, in balls and with no guess.

Every rank and every zero of this construction is known beforehand. So it runs in strict balls,
and they contain the true entries. It gives the same basis as Algorithms 1, 3 and 4 do for an
orthogonal bank with free ends. The source is "Wavelets on the interval and fast wavelet
transforms" (1993), which treats dbN and symN; the same steps serve the coiflets.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import count
from math import comb

from wavesym.design.identification import OrthogonalBank
from wavesym.exact import (
    Balls,
    Matrix,
    Scalar,
    balancing,
    bits_for,
    divide,
    gram_schmidt,
    hstack,
    refined,
)
from wavesym.filters import Filter
from wavesym.filters.moments import shifted
from wavesym.interval.algorithm4 import least_n_psi
from wavesym.interval.basis import Basis
from wavesym.interval.halfline import End, Scaling, Side, ceil_half
from wavesym.interval.levels import Level
from wavesym.interval.norms import SquaredNorms
from wavesym.refinable import Refinable

EDGE_FILTERS = "Cohen, Daubechies and Vial"
"""The `route` of an end that claims to be this construction."""

Norms = tuple[Scalar, ...]
_ONE = Fraction(1)


@lru_cache(maxsize=8)
def edge_basis(source: OrthogonalBank, digits: int) -> Basis:
    """The orthogonal basis of [0, 1] with free ends, in strict balls that have those digits."""
    m = source.sum_rules

    def compute(balls: Balls) -> Basis:
        bank = source.over(balls)
        (left, *left_norms), (right, *right_norms) = (
            _end(own.a, own.require("b"), m) for own in (bank, bank.reflected())
        )
        norms = SquaredNorms((_ONE,), (_ONE,), *left_norms, *right_norms)
        basis = Basis(bank, left, right, 1, 0, None, norms)
        return replace(basis, coarsest=lowest_level(basis, 1))

    # Truncated shifts are nearly dependent, and so the loss grows with the filter's length.
    return refined(compute, Balls(bits_for(digits) + 64 + 40 * source.length, digits, strict=True))


def lowest_level(basis: Basis, length: int) -> int:
    """The first level on which the two ends fit into [0, `length`].

    From there on its functions are orthogonal, and as many as those of the next level.
    """
    left, right = basis.left, basis.right
    return next(
        j for j in count() if Level(left, right, length << j).fits(left.primal, right.primal)
    )


def _end(a: Filter, b: Filter, m: int) -> tuple[End, Norms, Norms]:
    """The left end, and the squared norms of its scaling functions and of its wavelets."""
    scaling, D = _scaling(a, m)
    n_psi = least_n_psi(scaling, b)
    rows, W = _wavelets(scaling, D, b, n_psi)
    assert scaling.A_c is not None
    primal = Side(**vars(scaling), b=b, n_psi=n_psi, B_L=rows[:, :m], B=rows[:, m:])
    # Each dual function is its primal one, over the squared norm.
    fine, over_D, over_W = (
        Matrix.diagonal_of(x) for x in (D, [1 / x for x in D], [1 / x for x in W])
    )
    dual = replace(
        primal,
        A_c=over_D @ scaling.A_c,
        A_L=over_D @ primal.A_L @ fine,
        A=over_D @ primal.A,
        B_L=over_W @ primal.B_L @ fine,
        B=over_W @ primal.B,
    )
    return End((), primal, dual, EDGE_FILTERS), D, W


def _scaling(a: Filter, m: int) -> tuple[Scaling, Norms]:
    """The parts of the polynomials of degree below m that lie in the cut-off shifts.

    The part F_n of x^n refines to 2^-n F_n(2x) and the interior shifts, with weights 2 h_n. Those
    shifts are orthonormal, so <F_n, F_k> (1 - 2^-(n + k + 1)) = 2 h_n . h_k. Binomial coefficients
    are a basis of the same polynomials that gives staggered supports.
    """
    n_phi = -a.start + (2 * m == len(a.taps))
    shifts = range(n_phi - 1, -a.end, -1)
    E = a.block(shifts, range(n_phi, 2 * n_phi - 1 + a.end))
    monomials = shifted(_moments(a, m), shifts)
    h = monomials @ E
    gram = Matrix(
        [x * 2 / (1 - Fraction(1, 2 ** (n + k + 1))) for k, x in enumerate(row)]
        for n, row in enumerate((h @ h.T).tolist())
    )
    staggered = Matrix([[comb(j, n) for j in range(len(shifts))] for n in reversed(range(m))])
    change = divide(staggered[:, :m], monomials[:, :m])
    R, norms = _orthogonalised(change @ gram @ change.T)
    A_c = R @ staggered
    A_L = divide(A_c @ a.block(shifts, range(n_phi - m, n_phi))[:, ::-1], A_c[:, :m])
    return Scaling(Refinable(a), n_phi, A_c, A_L, A_c @ E), norms


def _moments(a: Filter, m: int) -> list[Matrix]:
    """The first m moments of phi. That the taps sum to 1 is known, and no ball could show it."""
    taps, found = [a.moment(n)[0, 0] for n in range(m)], list[Scalar]([_ONE])
    for n in range(1, m):
        terms = (comb(n, j) * taps[n - j] * found[j] for j in range(n))
        found.append(sum(terms, Fraction(0)) / (2**n - 1))
    return [Matrix([[x]]) for x in found]


def _wavelets(scaling: Scaling, D: Norms, b: Filter, n_psi: int) -> tuple[Matrix, Norms]:
    """The rows over Phi(2x) of the boundary wavelets, shortest first.

    A row of b that is cut off at n_phi is still orthogonal to every interior row of a and of b.
    One combination of the boundary functions makes it orthogonal to the other rows of a too.
    """
    n_phi, last = scaling.n_phi, b[b.end][0, 0]
    ending_in_1 = Filter([*(tap / last for tap in b.taps[:-1]), 1], b.start)
    shifts = range(ceil_half(n_phi - b.end), n_psi)
    cut = ending_in_1.block(shifts, range(n_phi, n_phi + scaling.A.width))
    fine = Matrix.diagonal_of(D)
    boundary = -divide(cut @ scaling.A.T, fine @ scaling.A_L.T)
    R, norms = _orthogonalised((boundary @ fine @ boundary.T + cut @ cut.T) * 2)
    return R @ hstack([boundary, cut]), norms


def _orthogonalised(gram: Matrix) -> tuple[Matrix, Norms]:
    """The weights of Gram-Schmidt, with powers of two that bring each norm near 1; the norms."""
    R = gram_schmidt(gram)
    diagonal = Matrix.diagonal_of((R @ gram).diagonal())
    scale = balancing(diagonal, _ONE)
    return scale @ R, tuple((scale @ diagonal @ scale).diagonal())
