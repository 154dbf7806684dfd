"""Numbers, matrices and polynomials over a coefficient domain, which no other layer looks into."""

from wavesym.exact.banded import Banded, overlaid
from wavesym.exact.domains.balls import Ball, Balls, magnitude, midpoint, radius, significant
from wavesym.exact.domains.base import Domain, Scalar, nearest_multiple
from wavesym.exact.domains.functions import RationalFunction, RationalFunctions
from wavesym.exact.domains.refinement import bits_for, refined, settled
from wavesym.exact.domains.values import domain_of, over, widest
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
    binary_exponent,
    common_field,
    enclose,
    from_coordinates,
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
    "Ball",
    "Balls",
    "Banded",
    "Domain",
    "Field",
    "Laurent",
    "Matrix",
    "Polynomial",
    "RationalFunction",
    "RationalFunctions",
    "Scalar",
    "balancing",
    "binary_exponent",
    "bits_for",
    "block_diagonal",
    "characteristic_polynomial",
    "circle_count",
    "closure",
    "common_field",
    "divide",
    "domain_of",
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
    "magnitude",
    "midpoint",
    "nearest_multiple",
    "over",
    "overlaid",
    "radius",
    "rank",
    "rational_near",
    "refined",
    "rounded_gram_schmidt",
    "scalar",
    "settled",
    "significant",
    "solve",
    "solve_least_norm",
    "solve_stein",
    "spectral_factor",
    "sqrt",
    "to_sympy",
    "vstack",
    "widest",
]
