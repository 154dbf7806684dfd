"""Galerkin methods in floats: the matrices of a basis, their conditioning, and the solvers.

A name is imported when it is first used, so the transform loads none of the solvers.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wavesym.galerkin.adaptive.solution import AdaptiveSolution
    from wavesym.galerkin.elliptic import elliptic_system, solve_eigen, solve_elliptic
    from wavesym.galerkin.gram.assembly import (
        multilevel_matrix,
        multilevel_operator,
        single_scale_matrix,
    )
    from wavesym.galerkin.gram.condition import (
        ConditionNumbers,
        condition_number,
        condition_numbers,
    )
    from wavesym.galerkin.helmholtz.differences import FiniteDifferences, finite_differences
    from wavesym.galerkin.helmholtz.solve import solve_helmholtz
    from wavesym.galerkin.polyharmonic.solve import solve_biharmonic, solve_model
    from wavesym.galerkin.problems.eigenpairs import Eigenpairs
    from wavesym.galerkin.problems.problem import Load, Problem, Term
    from wavesym.galerkin.search import Optimized, optimize
    from wavesym.galerkin.solvers.solution import Solution
    from wavesym.galerkin.solvers.solve import assemble, solve_problem
    from wavesym.galerkin.tensor.solution import ProductSolution
    from wavesym.galerkin.tensor.system import ProductSystem
    from wavesym.signal.basis_transform import FastTransform

__all__ = [
    "AdaptiveSolution",
    "ConditionNumbers",
    "Eigenpairs",
    "FastTransform",
    "FiniteDifferences",
    "Load",
    "Optimized",
    "Problem",
    "ProductSolution",
    "ProductSystem",
    "Solution",
    "Term",
    "assemble",
    "condition_number",
    "condition_numbers",
    "elliptic_system",
    "finite_differences",
    "multilevel_matrix",
    "multilevel_operator",
    "optimize",
    "single_scale_matrix",
    "solve_biharmonic",
    "solve_eigen",
    "solve_elliptic",
    "solve_helmholtz",
    "solve_model",
    "solve_problem",
]

_HOMES = {
    "galerkin.adaptive.solution": ("AdaptiveSolution",),
    "galerkin.elliptic": ("elliptic_system", "solve_eigen", "solve_elliptic"),
    "galerkin.gram.assembly": ("multilevel_matrix", "multilevel_operator", "single_scale_matrix"),
    "galerkin.gram.condition": ("ConditionNumbers", "condition_number", "condition_numbers"),
    "galerkin.helmholtz.differences": ("FiniteDifferences", "finite_differences"),
    "galerkin.helmholtz.solve": ("solve_helmholtz",),
    "galerkin.polyharmonic.solve": ("solve_biharmonic", "solve_model"),
    "galerkin.problems.eigenpairs": ("Eigenpairs",),
    "galerkin.problems.problem": ("Load", "Problem", "Term"),
    "galerkin.search": ("Optimized", "optimize"),
    "galerkin.solvers.solution": ("Solution",),
    "galerkin.solvers.solve": ("assemble", "solve_problem"),
    "galerkin.tensor.solution": ("ProductSolution",),
    "galerkin.tensor.system": ("ProductSystem",),
    "signal.basis_transform": ("FastTransform",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"wavesym.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
