"""Property-based verification: Hypothesis strategies, and properties to run on what they draw."""

from wavesym.testing.properties import (
    PROPERTIES,
    has_vanishing_moments,
    is_certified,
    meets_boundary_conditions,
    reconstructs,
    reproduces_polynomials,
)
from wavesym.testing.strategies import banks, bases, boundary_conditions, members, rationals

__all__ = [
    "PROPERTIES",
    "banks",
    "bases",
    "boundary_conditions",
    "has_vanishing_moments",
    "is_certified",
    "meets_boundary_conditions",
    "members",
    "rationals",
    "reconstructs",
    "reproduces_polynomials",
]
