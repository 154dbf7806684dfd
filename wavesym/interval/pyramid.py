"""Which levels a multilevel transform runs through, and where its coefficients lie."""

from __future__ import annotations

import operator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count, pairwise
from typing import Any

from wavesym import limits
from wavesym.errors import InputError
from wavesym.exact import Matrix
from wavesym.interval.basis import Basis
from wavesym.interval.levels import Level
from wavesym.interval.samples import for_samples


@dataclass(frozen=True, init=False, repr=False)
class Pyramid:
    """What the exact and the fast transform share. `meshes` runs from coarse to fine.

    `recombination` is the basis's own, where the transform ends in its coarsest functions.
    """

    basis: Basis
    meshes: tuple[Level, ...]
    samples: bool
    recombination: Matrix | None

    def __init__(
        self,
        basis: Basis,
        level: int | None = None,
        *,
        size: int | None = None,
        levels: int | None = None,
        samples: bool | None = None,
    ) -> None:
        if not isinstance(basis, Basis):
            raise InputError(
                f"a transform needs a basis, such as derive('cdf2.2'), not {basis!r:.60}"
            )
        if (level is None) == (size is None):
            raise InputError("give either the finest level or the size of the signal")
        if samples is None:
            samples = size is not None and basis.phi.multiplicity == 1
        left, right = (for_samples(end) if samples else end for end in (basis.left, basis.right))
        floor = Level(left, right, basis.length << basis.coarsest)
        if levels is not None:
            levels = _whole(levels, "the number of levels", limits.LEVEL)
        if size is None:
            meshes = _meshes_of_level(floor, basis.coarsest, level, levels)
        else:
            meshes = _meshes_of_size(floor, _whole(size, "the size", 2**limits.LEVEL), levels)
        recombination = basis.recombination if meshes[0] == floor and not samples else None
        vars(self).update(basis=basis, meshes=meshes, samples=samples, recombination=recombination)

    @property
    def size(self) -> int:
        """The number of values that go in, and that come out."""
        return self.meshes[-1].size

    @property
    def levels(self) -> int:
        return len(self.meshes) - 1

    @property
    def parts(self) -> tuple[slice, ...]:
        """Where the coarse coefficients lie, and then the details of each level, finest last."""
        return tuple(slice(*ends) for ends in pairwise([0, *(m.size for m in self.meshes)]))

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


def _whole(value: Any, what: str, limit: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < 0:
        raise InputError(f"{what} is a whole number from 0 up, not {value!r:.40}")
    limits.at_most(value, limit, what)
    return operator.index(value)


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
    most = _whole(level, "the level", limits.LEVEL) - coarsest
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
