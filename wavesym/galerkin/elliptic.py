"""The second-order equation and its eigenvalues: the entry to the solvers that take them."""

from __future__ import annotations

from typing import Any

from wavesym.errors import InputError
from wavesym.galerkin.adaptive.solve import solve_adaptive
from wavesym.galerkin.problems.eigenpairs import Eigenpairs
from wavesym.galerkin.problems.elliptic import Elliptic
from wavesym.galerkin.solvers.eigen import eigen_uniform
from wavesym.galerkin.solvers.uniform import solve_uniform
from wavesym.galerkin.sources.coefficient import as_coefficient
from wavesym.galerkin.tensor.eigen import eigen_product
from wavesym.galerkin.tensor.system import ProductSystem, solve_product
from wavesym.verify.gate import BasisLike


def solve_elliptic(
    source: Any,
    level: int | None = None,
    *,
    tolerance: Any = None,
    diffusion: Any = 1,
    convection: Any = 0,
    reaction: Any = 0,
    bc: Any = "dirichlet",
    left: Any = None,
    right: Any = None,
    left_values: Any = None,
    right_values: Any = None,
    dim: int = 1,
    sparse: bool = False,
    basis: BasisLike | None = None,
) -> Any:
    """The Galerkin solution of -(a u')' + b u' + c u = f on [0, 1].

    With `dim`, that of -div(a grad u) + b . grad u + c u = f on [0, 1]^D.

    Parameters
    ----------
    source : str, number, sympy expression or callable
        f. Like the coefficients, it may be complex or discontinuous.
    level : int, optional
        The mesh width is 2^-level, with a level of at most 20.
    tolerance : float, optional
        In place of a level, in one dimension: choose the wavelets adaptively, so that the relative
        error in the energy norm is below this. It is at least 1e-13.
    diffusion, convection, reaction : str, number, sympy expression or callable
        a, b and c. The diffusion may neither vanish inside the interval nor change sign.
    bc, left, right : str
        The condition at both ends, at 0, and at 1: "dirichlet", "neumann" or "robin:ALPHA".
    left_values, right_values : str or number, optional
        The data, by default 0: u at a Dirichlet end, u' at a Neumann end, and the outward
        derivative plus ALPHA u at a Robin end.
    dim : int
        D, from 1 to 6. Functions are then of x, y, z or x1 to x6. A condition, its data and the
        convection may have an entry for each axis, in a list or parted by commas; `left` means the
        faces on which a coordinate is 0.
    sparse : bool
        For D above 1: keep only the products of wavelets whose levels above the coarsest sum to at
        most those of `level`. Every function must then be an expression that is a sum of products.
    basis : Basis, str or path, optional
        A basis of splines, a preset's name, a table, or a bank such as "bspline4". By default
        continuous piecewise cubics. For D above 1 also a list by axis; by default B-splines.

    Returns
    -------
    Solution, AdaptiveSolution or ProductSolution
        It is called at points. In one dimension `estimated_error` bounds the relative energy error.

    Raises
    ------
    InputError
        If a function or a condition cannot be read, or is past a limit.
    MathError
        If the diffusion changes sign, the problem is singular, or the iteration does not converge.

    Warns
    -----
    WavesymWarning
        If the mesh is too coarse for the convection or the reaction, or misses a jump of a.
        If the tolerance cannot be reached.

    Examples
    --------
    The solution is log(1 + x):

    >>> u = solve_elliptic(0, 6, diffusion="1 + x", right="neumann", right_values="1/2")
    >>> round(u(1), 9), u.estimated_error < 1e-6
    (0.693147181, True)
    >>> round(solve_elliptic(1, 5, dim=2)(0.5, 0.5), 8)
    0.07367135
    """
    equation = Elliptic.of(
        source,
        dim=dim,
        diffusion=diffusion,
        convection=convection,
        reaction=reaction,
        bc=bc,
        left=left,
        right=right,
        left_values=left_values,
        right_values=right_values,
    )
    is_product = _is_product(equation, sparse)
    if (level is None) == (tolerance is None):
        raise InputError("give a level or a tolerance" + ", not both" * (level is not None))
    if level is None:
        if is_product:
            raise InputError("a tolerance needs one dimension: in more, give a level")
        return solve_adaptive(equation, tolerance, basis=basis)
    if is_product:
        return solve_product(equation, level, sparse=bool(sparse), basis=basis)
    return solve_uniform(equation, level, basis=basis)


def _is_product(equation: Elliptic, sparse: bool) -> bool:
    if sparse and equation.dim == 1:
        raise InputError("a sparse product needs a dimension of 2 or more")
    return equation.dim > 1


def elliptic_system(
    source: Any, level: int, *, dim: int, sparse: bool = False, basis: Any = None, **terms: Any
) -> ProductSystem:
    """The equations that `solve_elliptic` would solve on [0, 1]^D, for a solver of your own.

    Parameters
    ----------
    source, level, dim, sparse, basis, **terms
        As for `solve_elliptic`, with `dim` from 2 up.

    Returns
    -------
    ProductSystem
        Its `operator` and `preconditioner` are scipy LinearOperators.

    Raises
    ------
    InputError, MathError
        As `solve_elliptic` does before it iterates.

    Examples
    --------
    >>> elliptic_system(1, 4, dim=3, diffusion="1 + x*y*z").operator.shape
    (6859, 6859)
    """
    if (equation := Elliptic.of(source, dim=dim, **terms)).dim == 1:
        raise InputError("in one dimension, `assemble` gives the matrix of a Problem")
    return ProductSystem.of(equation, level, sparse=bool(sparse), basis=basis)


def solve_eigen(
    count: int,
    level: int,
    *,
    diffusion: Any = 1,
    reaction: Any = 0,
    weight: Any = 1,
    bc: Any = "dirichlet",
    left: Any = None,
    right: Any = None,
    dim: int = 1,
    sparse: bool = False,
    basis: BasisLike | None = None,
) -> Eigenpairs:
    """The lowest eigenvalues of -(a u')' + c u = lambda w u on [0, 1], and their functions.

    With `dim`, those of -div(a grad u) + c u = lambda w u on [0, 1]^D.

    Parameters
    ----------
    count : int
        How many, at most 500, or 200 for D above 1.
    level : int
        The mesh width is 2^-level.
    diffusion, reaction, weight : str, number, sympy expression or callable
        a, c and w. All are real, and a and w are positive inside the interval.
    bc, left, right : str
        The condition at both ends, at 0, and at 1: "dirichlet", "neumann" or "robin:ALPHA".
    dim : int
        D, from 1 to 6. Functions are then of x, y, z or x1 to x6. A condition, its data and the
        convection may have an entry for each axis, in a list or parted by commas; `left` means the
        faces on which a coordinate is 0.
    sparse : bool
        For D above 1: keep only the products of wavelets whose levels above the coarsest sum to at
        most those of `level`. Every function must then be an expression that is a sum of products.
    basis : Basis, str or path, optional
        A basis of splines, a preset's name, a table, or a bank such as "bspline4". By default
        continuous piecewise cubics. For D above 1 also a list by axis; by default B-splines.

    Returns
    -------
    Eigenpairs

    Raises
    ------
    InputError
        If a coefficient is complex, or the level has fewer functions than `count`.
    MathError
        If the diffusion or the weight is not positive, or the iteration does not converge.

    Examples
    --------
    >>> from math import pi
    >>> (solve_eigen(3, 6).eigenvalues / pi**2).round(6).tolist()
    [1.0, 4.0, 9.0]
    """
    equation = Elliptic.of(
        0, dim=dim, diffusion=diffusion, reaction=reaction, bc=bc, left=left, right=right
    )
    density = as_coefficient(weight, "the weight", equation.dim)
    if _is_product(equation, sparse):
        return eigen_product(equation, density, count, level, sparse=bool(sparse), basis=basis)
    return eigen_uniform(equation, density, count, level, basis=basis)
