"""What a solver returns in more than one dimension: a function to evaluate and to save."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from wavesym import limits
from wavesym.errors import InputError
from wavesym.floats.arrays import Array
from wavesym.galerkin.sources.points import at_points, is_npy, save_array
from wavesym.galerkin.tensor.full import FullProduct
from wavesym.galerkin.tensor.lifting import Lifting
from wavesym.galerkin.tensor.sparse import SparseProduct, index_set
from wavesym.interval import Basis
from wavesym.text.files import FilePath, write_file

if TYPE_CHECKING:
    from wavesym.galerkin.tensor.system import ProductSystem

GRID = 2**25
"""Points of a grid."""

CSV_ROWS = 1025**2

SAMPLES = {2: 129, 3: 33, 4: 17, 5: 9, 6: 9}
"""By dimension, the points on each axis of a saved grid, unless a number is given."""


def variables(dim: int) -> list[str]:
    return list("xyz"[:dim]) if dim <= 3 else [f"x{k + 1}" for k in range(dim)]


def _coordinates(given: Any) -> Array:
    """Numbers of [0, 1], in any form that one dimension takes, as floats."""
    return np.asarray(at_points(lambda x, _: x, given, real=True))


def point_array(given: Any, dim: int) -> Array:
    """Points with their coordinates along the last axis. A text is such as "1/2,1/3; 0,1"."""
    if isinstance(given, str):
        rows = [point.split(",") for point in given.strip().removesuffix(";").split(";")]
        for row in rows:
            if len(row) != dim:
                raise InputError(
                    f"a point has {dim} coordinates, and {','.join(row).strip()!r:.40} has "
                    f"{len(row)}: write {','.join(['1/2'] * dim)}, and part points by ;"
                )
        given = rows if ";" in given else rows[0]
    if (points := _coordinates(given)).shape[-1:] != (dim,):
        raise InputError(f"a point has {dim} coordinates, but the points have shape {points.shape}")
    return points


def saved_samples(path: FilePath, samples: int | None, dim: int, count: int = 1) -> int:
    """The points on each axis of a file, which is refused if it would be too large."""
    samples = SAMPLES[dim] if samples is None else limits.whole(samples, "samples", 2)
    what = f"the number of points of a grid of {samples} on each of {dim} axes"
    limits.at_most(
        samples**dim, GRID // count if is_npy(path) else CSV_ROWS * 4 // max(4, count), what
    )
    return samples


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ProductSolution:
    """A Galerkin solution or an eigenfunction on [0, 1]^D, for D from 2 to 6.

    Attributes
    ----------
    dim, level, size : int
        D, the level, and the number of functions.
    sparse : bool
        Whether the product is sparse.
    bases : tuple of Basis
        The basis of each axis.
    coefficients : ndarray
        The vector that solves `system`.
    system : ProductSystem or None
        The equations, with their scipy operators. None for an eigenfunction.
    method, iterations, residual, seconds
        The iteration, its steps, the relative residual in the Euclidean norm that it left, and the
        time of assembly and solve.
    estimated_error : None
        A product gives no estimate: compare two levels.

    Examples
    --------
    >>> from wavesym.galerkin import solve_elliptic
    >>> u = solve_elliptic("2*x*(1 - x) + 2*y*(1 - y)", 3, dim=2)
    >>> u
    <solution on [0, 1]^2 at level 3, full product: 121 functions>
    >>> round(u(0.5, 0.5), 10), round(u("1/2,0", derivative=(0, 1)), 10)
    (0.0625, 0.25)
    """

    coefficients: Array
    system: ProductSystem | None = None
    method: str = "your own solver"
    iterations: int | None = None
    residual: float | None = None
    seconds: float | None = None
    estimated_error: None = None
    _space: FullProduct | SparseProduct
    _lifting: Lifting | None = None

    @property
    def bases(self) -> tuple[Basis, ...]:
        return tuple(axis.basis for axis in self._space.axes)

    @property
    def dim(self) -> int:
        return len(self._space.axes)

    @property
    def level(self) -> int:
        return self._space.axes[0].level

    @property
    def size(self) -> int:
        return self._space.size

    @property
    def sparse(self) -> bool:
        return isinstance(self._space, SparseProduct)

    @property
    def index_set(self) -> dict[tuple[int, ...], tuple[int, ...]]:
        """The product's blocks, each with its number of functions along each axis.

        A block's key has a number for each axis: 0 for the coarsest scaling functions, and n for
        the wavelets that lead n levels above them.
        """
        levels = range(max(basis.coarsest for basis in self.bases), self.level + 1)
        added = [np.diff([0, *map(basis.size, levels)]).tolist() for basis in self.bases]
        full = product(range(len(levels)), repeat=self.dim)
        keys = index_set(self.dim, len(levels) - 1) if self.sparse else full
        return {key: tuple(own[n] for own, n in zip(added, key, strict=True)) for key in keys}

    def _orders(self, derivative: Any) -> list[int]:
        if np.ndim(derivative) == 0 and derivative == 0:
            return [0] * self.dim
        if np.shape(derivative) != (self.dim,):
            example = (1, *[0] * (self.dim - 1))
            raise InputError(f"a derivative has an order for each axis, such as {example}")
        return [limits.whole(d, "a derivative", most=16) for d in derivative]

    def __call__(self, *points: Any, derivative: int | Sequence[int] = 0) -> Any:
        """The values at points.

        Parameters
        ----------
        *points
            The D coordinates, as numbers or as arrays that broadcast. Or one argument: an array
            whose last axis holds the coordinates, or a text such as "1/2,1/3; 1/4,1".
        derivative : sequence of int, optional
            The order of the derivative along each axis.

        Returns
        -------
        float, complex or ndarray

        Raises
        ------
        InputError
            If a point lies outside the cube, or has another number of coordinates.
        """
        orders = self._orders(derivative)
        if len(points) == 1:
            given = point_array(points[0], self.dim)
        else:
            own = [_coordinates(x) for x in points]
            try:
                stacked = np.stack(np.broadcast_arrays(*own), axis=-1)
            except ValueError:
                raise InputError("give the coordinates as arrays that broadcast") from None
            given = point_array(stacked, self.dim)
        x = given.reshape(-1, self.dim).T
        found = self._space.at_points(self.coefficients, x, orders)
        if self._lifting and found.size:
            found = found + self._lifting.at_points(x, orders)
        return found.reshape(given.shape[:-1]) if given.ndim > 1 else found.item()

    def on_grid(self, *axes: Any, derivative: int | Sequence[int] = 0) -> Array:
        """The values on a grid, far faster than point by point.

        Parameters
        ----------
        *axes
            For each axis a list of coordinates, or one number, which takes a slice there.
        derivative : sequence of int, optional
            The order of the derivative along each axis.

        Returns
        -------
        ndarray
            Entry [i, j] is the value at (x[i], y[j]). A sliced axis is left out.

        Raises
        ------
        InputError
            If there are not D axes, or the grid has more than 2^25 points.

        Examples
        --------
        >>> from wavesym.galerkin import solve_elliptic
        >>> solve_elliptic(1, 3, dim=3).on_grid([0, 0.5, 1], 0.5, np.linspace(0, 1, 5)).shape
        (3, 5)
        """
        orders, given = self._orders(derivative), [_coordinates(x) for x in axes]
        if len(given) != self.dim or any(x.ndim > 1 or not x.size for x in given):
            raise InputError(f"a grid needs a number or a list of them for each of {self.dim} axes")
        limits.at_most(math.prod(x.size for x in given), GRID, "the number of points of the grid")
        grid = [x.ravel() for x in given]
        found = self._space.on_grid(self.coefficients, grid, orders)
        if self._lifting:
            found = found + self._lifting.on_grid(grid, orders)
        return found.reshape([x.size for x in given if x.ndim])

    def save(self, path: FilePath, samples: int | None = None) -> None:
        """Write the values on an equally spaced grid that includes the faces.

        Parameters
        ----------
        path : str or path
            A name that ends in .npy gets numpy's array with D axes. Any other gets CSV, with the
            coordinates, re and im on each row, and the last coordinate running fastest.
        samples : int, optional
            The points on each axis: by default 129, 33, 17, 9 and 9 for D from 2 to 6.

        Raises
        ------
        InputError
            If the file cannot be written, or would have more than 2^25 values or 1025^2 rows.
        """
        save_grid(path, self, samples)

    def __repr__(self) -> str:
        what = "solution" if self.system else "eigenfunction"
        kind = "sparse" if self.sparse else "full"
        place = f"on [0, 1]^{self.dim} at level {self.level}"
        return f"<{what} {place}, {kind} product: {self.size} functions>"


def save_grid(
    path: FilePath, given: ProductSolution | Sequence[ProductSolution], samples: int | None
) -> None:
    """Write one function; or several real ones, as columns or along the array's first axis."""
    functions = [given] if isinstance(given, ProductSolution) else given
    dim = functions[0].dim
    x = np.linspace(0, 1, saved_samples(path, samples, dim, len(functions)))
    values = np.array([u.on_grid(*[x] * dim) for u in functions])
    if is_npy(path):
        save_array(path, values if functions is given else values[0])
        return
    columns = {"re": values.real, "im": values.imag}
    if functions is given:
        columns = {f"u{i}": own for i, own in enumerate(values, 1)}
    places = map(",".join, product(map(repr, x.tolist()), repeat=dim))
    rows = zip(places, *(map(repr, own.ravel().tolist()) for own in columns.values()), strict=True)
    write_file(path, "".join(",".join(row) + "\n" for row in [[*variables(dim), *columns], *rows]))
