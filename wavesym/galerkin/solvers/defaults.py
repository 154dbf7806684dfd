"""The bases that the solvers use: by default, and for a bank or a basis that is named."""

from __future__ import annotations

import warnings
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from math import perm, prod
from typing import Any

from wavesym.derivation import derive, preset
from wavesym.derivation.spline_presets import SPLINES
from wavesym.design import derivative_orthogonal
from wavesym.design.lookup import opened
from wavesym.errors import MathError, WavesymWarning
from wavesym.exact import Matrix, inverse
from wavesym.filters import Bank, Filter
from wavesym.galerkin.solvers.splines import spline_basis
from wavesym.interval import Basis
from wavesym.interval.conditions import condition_name

HATS: dict[tuple[tuple[int, ...], ...], str] = {
    ((0,), (0,)): "cdf2.2-dirichlet",
    ((0,), ()): "cdf2.2-dirichlet-free",
    ((), ()): "cdf2.2-free",
}
"""By their ends, the presets of hats that are optimised in L2 and H1 at once."""

HEAVY = 100
"""From this |alpha| on, the mass term spoils the condition of derivative-orthogonal hats."""


def helmholtz_basis() -> Basis:
    """For the natural radiation condition."""
    return preset(HATS[(0,), ()])


def model_basis(order: int, alpha: float, left: tuple[int, ...], right: tuple[int, ...]) -> Basis:
    """For u^(2 order) + alpha u = f, with these derivatives vanishing at the ends."""
    if order == 1 and abs(alpha) >= HEAVY and (left, right) in HATS:
        return preset(HATS[left, right])
    return orthogonal_basis(order, left, right)


@lru_cache(maxsize=64)
def default_basis(order: int, left: tuple[int, ...], right: tuple[int, ...]) -> Basis:
    """For any problem. Continuous cubics have the kinks that a jump of the diffusion makes."""
    if order > 1:
        return orthogonal_basis(order, left, right)
    bank = replace(derivative_orthogonal(_lagrange_mask(3), 1), name="continuous cubics")
    return derive(bank, left=left, right=right)


def fitted(given: Any, order: int, left: tuple[int, ...], right: tuple[int, ...]) -> Basis:
    """Splines with these ends: the default ones for None, or else those of a bank or a basis."""
    if given is None:
        return default_basis(order, left, right)
    if isinstance(given, str) and order == 1:
        own = "-".join([given, *dict.fromkeys(map(condition_name, (left, right)))])
        if stored := next((name for name in (own, given) if name in SPLINES), None):
            return with_ends(preset(stored), order, left, right)
    if isinstance(bank := opened(given), Bank):
        given = _of_bank(bank, order, left, right)
    return with_ends(spline_basis(given, order), order, left, right)


def with_ends(basis: Basis, order: int, left: tuple[int, ...], right: tuple[int, ...]) -> Basis:
    """The basis if these derivatives vanish at its ends, and else such a one of its bank."""
    if (basis.left.vanishing_derivatives, basis.right.vanishing_derivatives) == (left, right):
        return basis
    first, second = map(condition_name, (left, right))
    ends = f"{first} ends" if left == right else f"a {first} left end and a {second} right end"
    try:
        fitting = _of_bank(basis.bank, order, left, right)
    except MathError as error:
        raise MathError(f"this method needs a basis with {ends}: {error}") from None
    message = f"this method needs {ends}, so it uses such a basis of the same bank"
    warnings.warn(message, WavesymWarning, stacklevel=4)
    return fitting


@lru_cache(maxsize=16)
def _of_bank(bank: Bank, order: int, left: tuple[int, ...], right: tuple[int, ...]) -> Basis:
    if bank.b is None and bank.dual_a is None:
        bank = derivative_orthogonal(bank, order)
    norm = None if bank.orthogonal_derivative is not None else f"H{min(order, 2)}"
    return derive(bank, left=left, right=right, norm=norm)


@lru_cache(maxsize=64)
def orthogonal_basis(order: int, left: tuple[int, ...], right: tuple[int, ...]) -> Basis:
    """Hermite splines whose derivatives of that order are orthogonal across levels.

    They have degree 2 order - 1: hats, then the paper's Example 1.
    """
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


def _lagrange_mask(p: int) -> Filter:
    """The mask of the continuous splines of degree p that interpolate at the multiples of 1/p."""

    def phi(i: int, x: Fraction) -> Fraction:
        x = x if i else abs(x)
        factors = ((x * p - j) / (i - j) for j in range(p + 1) if j != i)
        return prod(factors, start=Fraction(0 <= x <= 1))

    taps = [
        Matrix([[phi(i, (k + Fraction(j, p)) / 2) / 2 for j in range(p)] for i in range(p)])
        for k in range(-2, 2)
    ]
    return Filter(taps, -2)
