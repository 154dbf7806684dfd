"""Properties of a basis. Each returns nothing if it holds, and raises AssertionError if not.

Apart from `is_certified` they share no reasoning with the certificate. That argues from the
boundary blocks for all levels; these look at one whole level, through the functions themselves.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import comb

from wavesym.design.lookup import opened
from wavesym.exact import Matrix, Scalar, divide, notation, scalar
from wavesym.filters import vanishing_moments
from wavesym.interval import Basis
from wavesym.verify import certify
from wavesym.verify.gate import BasisLike, as_basis


def _demand_zero(values: Sequence[Scalar], what: str) -> None:
    for i, x in enumerate(values):
        if x != 0:
            raise AssertionError(f"{what}: number {i} is {notation.text(x)}, not 0")


def _level(basis: Basis, level: int | None) -> int:
    return max(basis.coarsest, basis.dual_J_0 or 0, basis.roomy_level) if level is None else level


def is_certified(basis: BasisLike) -> None:
    """Assert that every check of the certificate holds.

    Parameters
    ----------
    basis : Basis, str or path
        A basis, a preset's name or a table.

    Raises
    ------
    AssertionError
        With the checks that fail.

    Examples
    --------
    >>> is_certified("hmw2019")
    """
    if not (certificate := certify(opened(basis))):
        raise AssertionError(certificate.summary())


def reconstructs(
    basis: BasisLike, level: int | None = None, signal: Sequence[Scalar | int] | None = None
) -> None:
    """Assert that one step of analysis with the dual, and of synthesis, gives a signal back.

    Parameters
    ----------
    basis : Basis, str or path
        A basis, a preset's name or a table.
    level : int, optional
        The level to look at, by default the first on which the ends are well apart.
    signal : list, optional
        `basis.size(level + 1)` exact numbers, by default 1, 1/2, 1/3 and so on.

    Raises
    ------
    AssertionError
        With the first error that is not 0.

    Examples
    --------
    >>> reconstructs("hmw2019", 3, range(15))
    """
    level = _level(basis := as_basis(basis), level)
    size = basis.size(level + 1)
    given = [Fraction(1, n + 1) for n in range(size)] if signal is None else [*map(scalar, signal)]
    pairs = zip(basis.level_matrices(level), basis.dual_level_matrices(level), strict=True)
    coarse, details = (M.apply(dual.apply(given), transposed=True) for M, dual in pairs)
    errors = [2 * (x + y) - z for x, y, z in zip(coarse, details, given, strict=True)]
    _demand_zero(errors, "the errors of the reconstruction")


def has_vanishing_moments(basis: BasisLike, level: int | None = None) -> None:
    """Assert that the wavelets have the moments that their end states, or else those of psi.

    A derivative-orthogonal basis promises none.

    Parameters
    ----------
    basis, level
        As for `reconstructs`.

    Raises
    ------
    AssertionError
        With the first moment that is not 0.

    Examples
    --------
    >>> has_vanishing_moments("hmw2019")
    """
    wavelets = (basis := as_basis(basis)).wavelets(_level(basis, level))
    order = vanishing_moments(basis.bank.a, basis.bank.require("b"))
    usual = range(order if basis.bank.orthogonal_derivative is None else 0)
    half = len(wavelets) // 2
    parts = slice(half), slice(half, None)
    for x, part, end in zip((0, basis.length), parts, basis.ends.values(), strict=True):
        count = end.primal.wavelet_count
        for n in {*usual, *(end.moments or ())}:
            about_end = Matrix([[comb(n, j) * (-x) ** (n - j) for j in range(n + 1)]])
            moments = (about_end @ Matrix([wavelets.moment(j) for j in range(n + 1)])).entries()
            inwards = moments[part][:: -1 if x else 1]
            boundary = inwards[:count] if end.moments is None or n in end.moments else []
            interior = inwards[count:] if n in usual else []
            _demand_zero([*boundary, *interior], f"the wavelets' moments of order {n} about {x}")


def meets_boundary_conditions(basis: BasisLike, level: int | None = None) -> None:
    """Assert that every scaling function of a level meets the condition of each end.

    A derivative is passed over if phi is too rough for it to have values.

    Parameters
    ----------
    basis, level
        As for `reconstructs`.

    Raises
    ------
    AssertionError
        With the first boundary value that is not 0.

    Examples
    --------
    >>> meets_boundary_conditions("hmw2019")
    """
    functions, phi = (basis := as_basis(basis)).scaling_functions(_level(basis, level)), basis.phi
    for x, end in zip((0, basis.length), basis.ends.values(), strict=True):
        if end.robin is not None:
            pairs = zip(functions(x), functions(x, 1), strict=True)
            gaps = [end.robin * u + (slope if x else -slope) for u, slope in pairs]
            _demand_zero(gaps, f"the outward derivatives plus {end.robin} times the values at {x}")
        for d in end.vanishing_derivatives:
            if phi.is_spline or phi.smoothness.exceeds(d + Fraction(1, 2)):
                _demand_zero(functions(x, d), f"the values of derivative {d} at {x}")


def reproduces_polynomials(basis: BasisLike, level: int | None = None) -> None:
    """Assert that a level holds the polynomials that the boundary conditions allow.

    They are the powers of the distance from an end. On that half of the interval, their best
    approximation in L2 must have no error.

    Parameters
    ----------
    basis, level
        As for `reconstructs`.

    Raises
    ------
    AssertionError
        With the first error that is not 0.

    Examples
    --------
    >>> reproduces_polynomials("hmw2019")
    """
    functions = (basis := as_basis(basis)).scaling_functions(_level(basis, level))
    half = Fraction(basis.length, 2)
    for x, end in zip((0, basis.length), basis.ends.values(), strict=True):
        near = functions.cut(*sorted((Fraction(x), half)))
        gram, degrees = near.inner_products(near), range(basis.phi.sum_rules)
        moments = Matrix([near.moment(n) for n in degrees])
        for n in set(degrees) - set(end.vanishing_derivatives if end.robin is None else (0, 1)):
            power = [comb(n, j) * (-x) ** (n - j) if j <= n else 0 for j in degrees]
            products = Matrix([power]) @ moments
            weights = divide(products, gram)
            error = half ** (2 * n + 1) / (2 * n + 1) - (weights @ products.T)[0, 0]
            _demand_zero([error], f"the squared error of the power {n} near {x}")


PROPERTIES = (
    is_certified,
    reconstructs,
    has_vanishing_moments,
    meets_boundary_conditions,
    reproduces_polynomials,
)
