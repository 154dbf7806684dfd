"""The search for well-conditioned bases: in floats, with an exact and certified result."""

from wavesym.galerkin.search.optimization import optimize
from wavesym.galerkin.search.report import Figures, Optimized

__all__ = ["Figures", "Optimized", "optimize"]
