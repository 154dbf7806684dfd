"""The float back end: assembly, condition numbers, solvers, the fast transform and the search.

A name is imported when it is first used, so the transform loads none of the solvers.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wavesym.galerkin.assembly import (
        multilevel_matrix,
        multilevel_operator,
        single_scale_matrix,
    )
    from wavesym.galerkin.condition import ConditionNumbers, condition_number, condition_numbers
    from wavesym.galerkin.differences import FiniteDifferences, finite_differences
    from wavesym.galerkin.helmholtz import solve_helmholtz
    from wavesym.galerkin.model import solve_biharmonic, solve_model
    from wavesym.galerkin.search import Optimized, optimize
    from wavesym.galerkin.solution import Solution
    from wavesym.galerkin.transform import FastTransform

__all__ = [
    "ConditionNumbers",
    "FastTransform",
    "FiniteDifferences",
    "Optimized",
    "Solution",
    "condition_number",
    "condition_numbers",
    "finite_differences",
    "multilevel_matrix",
    "multilevel_operator",
    "optimize",
    "single_scale_matrix",
    "solve_biharmonic",
    "solve_helmholtz",
    "solve_model",
]

_HOMES = {
    "assembly": ("multilevel_matrix", "multilevel_operator", "single_scale_matrix"),
    "condition": ("ConditionNumbers", "condition_number", "condition_numbers"),
    "differences": ("FiniteDifferences", "finite_differences"),
    "helmholtz": ("solve_helmholtz",),
    "model": ("solve_biharmonic", "solve_model"),
    "search": ("Optimized", "optimize"),
    "solution": ("Solution",),
    "transform": ("FastTransform",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
