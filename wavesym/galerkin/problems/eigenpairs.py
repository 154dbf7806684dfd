"""What `solve_eigen` returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from wavesym.floats.arrays import Array


@dataclass(frozen=True, repr=False, eq=False)
class Eigenpairs:
    """The lowest eigenvalues of an equation, with their functions.

    Attributes
    ----------
    eigenvalues : ndarray
        Ascending. Galerkin's method gives each from above, up to rounding.
    functions : tuple
        One solution for each, to be called at points. The integral of the weight times its square
        is 1.
    size : int
        The number of basis functions.
    method : str
    seconds : float
        The time of assembly and solve.
    """

    eigenvalues: Array
    functions: tuple[Any, ...]
    size: int
    method: str
    seconds: float

    def __repr__(self) -> str:
        shown = ", ".join(f"{x:.6g}" for x in self.eigenvalues[:5])
        more = ", ..." * (len(self.eigenvalues) > 5)
        return f"<eigenvalues {shown}{more}, from {self.size} functions>"
