"""The levels of a multilevel transform, and the walk through them, exactly or in floats."""

from __future__ import annotations

import os
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import count, pairwise
from typing import Any

from wavesym import limits
from wavesym.design.lookup import opened
from wavesym.errors import InputError, LimitError, WavesymWarning
from wavesym.exact import Matrix
from wavesym.interval.basis import Basis
from wavesym.interval.levels import Level
from wavesym.interval.samples import TOLERATED, Window, for_samples, window

Block = tuple[slice, Any]
"""A square matrix that acts on some of the values, and leaves the others alone."""

Stages = tuple[list[Block], list[Any], list[Block]]
"""What acts on the finest values, the levels from coarse to fine, and what on the coarsest."""


@dataclass(frozen=True, init=False, repr=False)
class Pyramid(ABC):
    """What the exact and the fast transform share. `meshes` runs from coarse to fine.

    `recombination` is the basis's own, where the transform ends in its coarsest functions.
    `_windows` has those of the finest and of the coarsest mesh, each with its place.
    """

    basis: Basis
    meshes: tuple[Level, ...]
    samples: bool
    recombination: Matrix | None
    _windows: tuple[tuple[tuple[slice, Window], ...], ...]

    def __init__(
        self,
        basis: Basis | str | os.PathLike[str],
        level: int | None = None,
        *,
        size: int | None = None,
        levels: int | None = None,
        samples: bool | None = None,
    ) -> None:
        if not isinstance(basis := opened(basis, for_use=True), Basis):
            raise InputError(
                f"a transform needs a basis, such as derive('cdf2.2'), not {basis!r:.60}"
            )
        if (level is None) == (size is None):
            raise InputError("give either the finest level or the size of the signal")
        if samples is None:
            samples = size is not None and basis.phi.multiplicity == 1 and not basis.has_robin_end
        if samples and basis.has_robin_end:
            raise InputError("with a Robin end, a transform takes coefficients and not samples")
        left, right = (for_samples(end) if samples else end for end in (basis.left, basis.right))
        cells = basis.length << basis.coarsest
        floor = Level(left or basis.left, right or basis.right, cells, basis.length)
        if levels is not None:
            levels = limits.whole(levels, "the number of levels", most=limits.LEVEL)
        if size is None:
            meshes = _meshes_of_level(floor, basis.coarsest, level, levels)
        else:
            size = limits.whole(size, "the size", most=2**limits.LEVEL)
            meshes = _meshes_of_size(floor, size, levels)
        recombination = basis.recombination if meshes[0] == floor and not samples else None
        vars(self).update(basis=basis, meshes=meshes, samples=samples, recombination=recombination)
        vars(self).update(_windows=_windows(meshes, left=left is None, right=right is None))
        gain = max((x.gain for placed in self._windows for _, x in placed), default=0)
        if gain > TOLERATED and self.levels:
            orthonormal = ', or in floats normalisation="orthonormal" (--normalisation orthonormal)'
            message = (
                f"on {self.size} samples, the transform or its inverse amplifies noise about "
                f"{round(gain)} times at an end; to avoid that, give samples=False (--coefficients)"
                f"{orthonormal * (basis.squared_norms is not None)}: polynomials then have "
                "details at the ends"
            )
            warnings.warn(message, WavesymWarning, stacklevel=2)

    @property
    def size(self) -> int:
        """The number of values that go in, and that come out."""
        return self.meshes[-1].size

    @property
    def levels(self) -> int:
        """The number of levels of details."""
        return len(self.meshes) - 1

    @property
    def parts(self) -> tuple[slice, ...]:
        """Where the coarse coefficients lie, and then the details of each level, finest last."""
        return tuple(slice(*ends) for ends in pairwise([0, *(m.size for m in self.meshes)]))

    def _times(self, M: Any, x: Any) -> Any:
        return (Matrix([x]) @ M.T).entries()

    @abstractmethod
    def _stages(self, *, dual: bool) -> Stages:
        """The matrices of the primal or of the dual side, in the subclass's kind of number."""

    @cached_property
    def _primal(self) -> Stages:
        return self._stages(dual=False)

    @cached_property
    def _dual(self) -> Stages:
        return self._stages(dual=True)

    def _around(
        self, levels: list[Any], take: Callable[[Matrix], Any], invert: Any, *, dual: bool
    ) -> Stages:
        """The stages of `forward`, or else of `inverse_adjoint`. `take` converts a matrix."""
        fine, coarse = self._windows
        before = [(at, take(x.to_coefficients if dual else x.to_samples.T)) for at, x in fine]
        after = [(at, take(x.to_samples if dual else x.to_coefficients.T)) for at, x in coarse]
        if (R := self.recombination) is not None:
            after.append((self.parts[0], invert(take(R).T) if dual else take(R)))
        return before, levels, after

    def _through(self, blocks: list[Block], x: Any, *, transposed: bool = False) -> Any:
        for place, M in blocks:
            x[place] = self._times(M.T if transposed else M, x[place])
        return x

    def _down(self, x: Any, out: Any, *, dual: bool) -> Any:
        """Each level returns its coarse part, and writes its details to their place in `out`."""
        before, levels, after = self._dual if dual else self._primal
        x = self._through(before, copy(x)) if before else x
        for step, part in zip(levels[::-1], self.parts[:0:-1], strict=True):
            x = step.split(x, out, part)
        out[self.parts[0]] = x
        return self._through(after, out)

    def _up(self, y: Any, *, dual: bool) -> Any:
        """The transpose of `_down`."""
        before, levels, after = self._dual if dual else self._primal
        x = self._through(after, copy(y[self.parts[0]]), transposed=True)
        for step, part in zip(levels, self.parts[1:], strict=True):
            x = step.merge(x, y[part])
        return self._through(before, x, transposed=True)

    def _require_size(self, found: int) -> None:
        if found != self.size:
            raise InputError(
                f"this transform takes {self.size} numbers, not {found}: "
                f"for that many, make one with size={found}"
            )

    def __repr__(self) -> str:
        what = "samples" if self.samples else "coefficients"
        levels = f"{self.levels} level{'s' * (self.levels != 1)}"
        return f"<{type(self).__name__} of {self.size} {what} over {levels}>"


def has_local_dual(mesh: Level) -> bool:
    """Whether the stored dual inverts this level. If not, a linear system does."""
    return mesh.dual_sides is not None and (mesh.is_roomy() or mesh.has_local_dual())


def _windows(
    meshes: tuple[Level, ...], *, left: bool, right: bool
) -> tuple[tuple[tuple[slice, Window], ...], ...]:
    """Neither end reads the other's boundary values, so their windows act in either order."""

    def placed(mesh: Level, *, coarse: bool) -> Iterator[tuple[slice, Window]]:
        if left:
            found = window(mesh.left.primal, mesh.size - mesh.right.primal.count, coarse=coarse)
            yield slice(found.to_samples.height), found
        if right:
            found = window(mesh.right.primal, mesh.size - mesh.left.primal.count, coarse=coarse)
            yield slice(mesh.size - found.to_samples.height, mesh.size), found.mirrored()

    fine = tuple(placed(meshes[-1], coarse=False))
    return fine, tuple(placed(meshes[0], coarse=True)) if meshes[1:] else fine


@lru_cache(maxsize=32)
def _halvings(floor: Level, cells: int) -> tuple[Level, ...]:
    """The meshes that halving leads to, none coarser than `floor`, from coarse to fine."""
    meshes = [replace(floor, cells=cells)]
    while cells % 2 == 0 and (cells := cells // 2) >= floor.cells:
        mesh = replace(floor, cells=cells)
        if not (mesh.is_roomy() or mesh == floor or mesh.is_basis()):
            break
        meshes.append(mesh)
    return tuple(reversed(meshes))


def _meshes_of_level(
    floor: Level, coarsest: int, level: int | None, levels: int | None
) -> tuple[Level, ...]:
    try:
        most = limits.whole(level, "the level", most=limits.LEVEL) - coarsest
    except LimitError as error:
        raise LimitError(f"{error}: give the length of a signal as size=") from None
    if most < 0:
        raise InputError(f"level {level} is below the coarsest level, {coarsest}")
    if levels is not None and levels > most:
        raise InputError(
            f"{levels} levels are too many: there are {most} from level {level} down to the "
            f"coarsest level, {coarsest}"
        )
    first = 0 if levels is None else most - levels
    return tuple(replace(floor, cells=floor.cells << j) for j in range(first, most + 1))


def _meshes_of_size(floor: Level, size: int, levels: int | None) -> tuple[Level, ...]:
    needed = 1 if levels is None else levels
    more, odd = divmod(size - floor.size, floor.left.primal.r)
    meshes = _halvings(floor, floor.cells + more) if more >= 0 and not odd else ()
    if len(meshes) > needed:
        return meshes if levels is None else meshes[-levels - 1 :]
    message = (
        f"a length of {size} does not fit {needed} level{'s' * (needed != 1)} of this basis; "
        + _nearest(floor, size, needed)
    )
    if levels is None:
        message += _nearest_dyadic(floor, size)
    raise InputError(message)


def _nearest(floor: Level, size: int, levels: int) -> str:
    """The lengths on either side of `size` whose number of cells can be halved that often."""
    below = (floor.cells + (size - floor.size) // floor.left.primal.r) >> levels
    found = []
    for side in (range(below, floor.cells - 1, -1), count(max(below + 1, floor.cells))):
        halved = (_halvings(floor, coarse << levels) for coarse in side)
        if fitting := next((meshes for meshes in halved if len(meshes) > levels), None):
            found.append(fitting[-1].size)
    if len(found) == 1:
        return f"the shortest that does is {found[0]}"
    return f"the nearest that do are {found[0]} and {found[1]}"


def _nearest_dyadic(floor: Level, size: int) -> str:
    """The lengths on either side of `size` that go down to the coarsest level."""
    sizes = [replace(floor, cells=floor.cells << j).size for j in range(1, limits.LEVEL + 2)]
    around = next(((a, b) for a, b in pairwise(sizes) if a < size < b), None)
    return f" ({around[0]} and {around[1]} go down to the coarsest level)" if around else ""
