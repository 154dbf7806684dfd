"""Exact numbers, matrices and polynomials. No other layer knows the coefficient field."""

from wavesym.exact.banded import Banded
from wavesym.exact.extension import in_least_field, sqrt
from wavesym.exact.factorisation import spectral_factor
from wavesym.exact.field import RATIONALS, Field
from wavesym.exact.laurent import Laurent
from wavesym.exact.linear import (
    divide,
    echelon,
    fixed_rows,
    independent_rows,
    inverse,
    is_invertible,
    kernel,
    rank,
    solve,
    solve_least_norm,
)
from wavesym.exact.matrix import Matrix, block_diagonal, hstack, vstack
from wavesym.exact.number import (
    Algebraic,
    Scalar,
    binary_exponent,
    common_field,
    enclose,
    from_coordinates,
    nearest_multiple,
    scalar,
)
from wavesym.exact.orthogonal import (
    balancing,
    dyadic_rows,
    gram_schmidt,
    rational_near,
    rounded_gram_schmidt,
)
from wavesym.exact.polynomial import Polynomial, characteristic_polynomial, solve_stein
from wavesym.exact.roots import circle_count, log2_root_radius
from wavesym.exact.subspaces import closure, invariant_subspaces
from wavesym.exact.symbolic import to_sympy

__all__ = [
    "RATIONALS",
    "Algebraic",
    "Banded",
    "Field",
    "Laurent",
    "Matrix",
    "Polynomial",
    "Scalar",
    "balancing",
    "binary_exponent",
    "block_diagonal",
    "characteristic_polynomial",
    "circle_count",
    "closure",
    "common_field",
    "divide",
    "dyadic_rows",
    "echelon",
    "enclose",
    "fixed_rows",
    "from_coordinates",
    "gram_schmidt",
    "hstack",
    "in_least_field",
    "independent_rows",
    "invariant_subspaces",
    "inverse",
    "is_invertible",
    "kernel",
    "log2_root_radius",
    "nearest_multiple",
    "rank",
    "rational_near",
    "rounded_gram_schmidt",
    "scalar",
    "solve",
    "solve_least_norm",
    "solve_stein",
    "spectral_factor",
    "sqrt",
    "to_sympy",
    "vstack",
]
