"""The bases that the solvers use when none is named."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from math import perm
from typing import Literal

from wavesym.derivation import derive, preset
from wavesym.design import derivative_orthogonal
from wavesym.exact import Matrix, inverse
from wavesym.filters import Filter
from wavesym.interval import Basis


@lru_cache(maxsize=64)
def default_basis(
    equation: Literal["helmholtz", "model"],
    order: int,
    left: tuple[int, ...],
    right: tuple[int, ...],
) -> Basis:
    """A basis of H^order in which those derivatives vanish at the ends.

    The Helmholtz equation has wavelets of hats that are well conditioned in L2 and in H1, and
    reach down to level 3. The model problem has the Hermite splines of degree 2 order - 1 whose
    derivatives of that order are orthogonal across levels: hats, then the paper's Example 1.
    """
    if equation == "helmholtz":
        return derive("cdf2.2", left=left, right=right, norm="H1")
    name = "hats" if order == 1 else f"Hermite splines of degree {2 * order - 1}"
    bank = replace(derivative_orthogonal(_hermite_mask(order), order), name=name)
    return derive(bank, left=left, right=right)


def papers_basis() -> Basis:
    """The basis of the paper's Example 2, on which its Helmholtz method is built."""
    return preset("hmw2019")


def _hermite_mask(r: int) -> Filter:
    """The mask of the splines of degree 2r - 1 that interpolate r derivatives at the integers."""

    def jets(x: Fraction) -> list[list[Fraction]]:
        return [[perm(n, d) * x ** max(0, n - d) for n in range(2 * r)] for d in range(r)]

    midpoint = Matrix(jets(Fraction(1, 2))) @ inverse(Matrix(jets(Fraction(0)) + jets(Fraction(1))))
    halving = Matrix.diagonal_of([Fraction(1, 2 ** (d + 1)) for d in range(r)])
    return Filter([midpoint[:, r:].T @ halving, halving, midpoint[:, :r].T @ halving], -1)
