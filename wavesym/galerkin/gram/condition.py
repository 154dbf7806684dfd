"""Condition numbers in the paper's normalisation: each function has norm 1 in the norm at hand."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from wavesym.exact import Balls, is_invertible
from wavesym.floats.spectrum import DENSE, banded_extremes, lanczos, multilevel_factors
from wavesym.galerkin.gram import assembly
from wavesym.interval import Basis
from wavesym.interval.levels import Level
from wavesym.verify.gate import BasisLike, as_basis

SPREAD = 1000
"""Past this condition number the least eigenvalue is found from the inverse."""


@dataclass(frozen=True)
class ConditionNumbers:
    """Of the wavelet basis, and of the single-scale basis Phi_level of the same space.

    Attributes
    ----------
    size : int
    mass, single_scale_mass : float
    stiffness, single_scale_stiffness : float or None
        None where that matrix is singular or phi is not in H1.

    Examples
    --------
    >>> found = condition_numbers("hmw2019", 6)
    >>> found.size, round(found.single_scale_mass, 1)
    (63, 3.0)
    """

    size: int
    mass: float
    stiffness: float | None
    single_scale_mass: float
    single_scale_stiffness: float | None

    def __repr__(self) -> str:
        stiffness = "none" if self.stiffness is None else f"{self.stiffness:.6g}"
        return (
            f"<condition numbers at size {self.size}: mass {self.mass:.6g}, stiffness {stiffness}>"
        )


def condition_numbers(basis: BasisLike, level: int) -> ConditionNumbers:
    """The condition numbers of the mass and the stiffness matrix, as in the paper's Table 1.

    Parameters
    ----------
    basis : Basis, str or path
        A basis, a preset's name or a table.
    level : int
        The finest mesh has the width 2^-level.

    Returns
    -------
    ConditionNumbers

    Raises
    ------
    LimitError
        If the level has more than 65,600 functions.

    Examples
    --------
    >>> condition_numbers("hmw2019", 11)
    <condition numbers at size 2047: mass 18.4336, stiffness 16.9644>
    """
    size, found = assembly.limited_size(basis := as_basis(basis), level), []
    for single_scale in (False, True):
        found += [condition_number(basis, level, d, single_scale=single_scale) for d in (0, 1)]
    return ConditionNumbers(size, found[0] or np.inf, found[1], found[2] or np.inf, found[3])


def condition_number(
    basis: BasisLike, level: int, derivative: int = 0, *, single_scale: bool = False
) -> float | None:
    """The condition number of the Gram matrix of a derivative, scaled to a unit diagonal.

    Parameters
    ----------
    basis : Basis, str or path
        A basis, a preset's name or a table.
    level : int
        The finest mesh has the width 2^-level.
    derivative : int
        0 for the mass matrix, 1 for the stiffness matrix, and so on.
    single_scale : bool
        For the scaling functions of the level, in place of the wavelet basis.

    Returns
    -------
    float or None
        None where the matrix is singular, or where that derivative of phi is not in L2.

    Raises
    ------
    LimitError
        If the level has more than 65,600 functions.

    Examples
    --------
    >>> round(condition_number("hmw2019", 8, single_scale=True), 3)
    3.0
    """
    assembly.limited_size(basis := as_basis(basis), level)
    basis.phi.cell()
    if not basis.phi.smoothness.exceeds(derivative) or not is_definite(basis, derivative):
        return None
    both = (derivative, derivative)
    if single_scale:
        low, high = banded_extremes(unit_diagonal(assembly.single_scale_matrix(basis, level, both)))
        return high / low
    return definite_ratio(unit_diagonal(assembly.multilevel_matrix(basis, level, both)))


@lru_cache(maxsize=64)
def is_definite(basis: Basis, derivative: int) -> bool:
    """Whether no function of the space has this derivative zero. It is decided exactly."""
    if isinstance(basis.domain, Balls):
        return not Level(basis.left, basis.right, 1).holds_polynomials(derivative)
    short = replace(basis, length=1, coarsest=0, recombination=None)
    functions = short.scaling_functions(short.J_0)
    return is_invertible(functions.inner_products(functions, (derivative, derivative)))


def unit_diagonal(matrix: Any) -> Any:
    """The matrix, scaled alike on both sides so that each diagonal entry has modulus 1."""
    moduli = abs(matrix.diagonal())
    scale = sparse.diags_array(np.where(moduli > 0, moduli, 1.0) ** -0.5)
    return (scale @ matrix @ scale).tocsr()


def definite_ratio(matrix: Any) -> float:
    """The condition number of a positive definite multilevel matrix."""
    size = matrix.shape[0]
    if size <= DENSE:
        return float(np.linalg.cond(matrix.toarray()))
    low, high = lanczos(matrix.dot, size, spread=SPREAD)
    if low * SPREAD < high:
        low = 1 / lanczos(multilevel_factors(matrix).solve, size)[1]
    return high / low
