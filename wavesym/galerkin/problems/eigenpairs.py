"""What `solve_eigen` returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from wavesym.floats.arrays import Array
from wavesym.galerkin.sources.points import table_points
from wavesym.text.files import FilePath, write_file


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

    Examples
    --------
    >>> from wavesym.galerkin import solve_eigen
    >>> pairs = solve_eigen(2, 6)
    >>> (pairs.eigenvalues / np.pi**2).round(4).tolist()
    [1.0, 4.0]
    """

    eigenvalues: Array
    functions: tuple[Any, ...]
    size: int
    method: str
    seconds: float

    def save_csv(self, path: FilePath, points: Any = 1025, derivative: int = 0) -> None:
        """Write x and a column for each function of one variable.

        Parameters
        ----------
        path, points, derivative
            As for `Solution.save_csv`.
        """
        x, points = table_points(points)
        table = np.column_stack([x, *(np.ravel(u(points, derivative)) for u in self.functions)])
        header = ["x", *(f"u{i + 1}" for i in range(len(self.functions)))]
        write_file(path, "".join(",".join(map(str, r)) + "\n" for r in [header, *table.tolist()]))

    def __repr__(self) -> str:
        shown = ", ".join(f"{x:.6g}" for x in self.eigenvalues[:5])
        more = ", ..." * (len(self.eigenvalues) > 5)
        return f"<eigenvalues {shown}{more}, from {self.size} functions>"
