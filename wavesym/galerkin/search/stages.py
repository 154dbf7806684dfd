"""The search in floats: one descent for each support width, from the narrowest up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from wavesym.derivation.ends import Spaces
from wavesym.exact import Matrix
from wavesym.galerkin.search.descent import Array, minimise
from wavesym.galerkin.search.family import Family, denominators, stop_at, width_of
from wavesym.galerkin.search.model import Model, point
from wavesym.galerkin.search.norms import Norm
from wavesym.interval import Basis

_POWERS = (8, 32, 128)
"""Each descent starts where that of the smoother objective before it ended."""

_STEPS, _TOLERANCE = 80, 2e-3
_ROUNDING_LOSS = 0.003


@dataclass(frozen=True)
class Stage:
    """The `Choices.lifting` of each end that a search of the levels below `level` found."""

    level: int
    liftings: tuple[Matrix, ...]


def spare_wavelets(basis: Basis) -> int:
    """The shifts of psi on the coarsest level. It is negative where the ends share wavelets."""
    taken = basis.left.primal.n_psi + basis.right.primal.n_psi
    return (basis.length << basis.coarsest) + 1 - taken


def stages(
    default: Basis,
    spaces: Sequence[Spaces],
    norms: Sequence[Norm],
    *,
    width: int,
    depth: int,
    denominator: int,
    seed: int,
) -> Iterator[Stage]:
    """Ever wider boundary wavelets, up to `width` or to what fits on the coarsest level."""
    ends, cells = (default.left, default.right), default.length << default.coarsest
    rooms = [2 * cells + 1 - other.primal.n_phi for other in ends[::-1]]
    derivatives = tuple(norm.derivative for norm in norms)
    widest = [
        Family.of(space, end, min(room, stop_at(end.primal, width)), derivatives)
        for space, end, room in zip(spaces, ends, rooms, strict=True)
    ]
    wavelets: list[Array | None] = [None, None]
    shapes, spare = None, spare_wavelets(default) // 2
    for w in _widths(max(width_of(end.primal) for end in ends), width):
        families = [f.within(w, room, spare) for f, room in zip(widest, rooms, strict=True)]
        if shapes == [f.shape for f in families]:
            continue
        model = Model.of(default, families, norms, depth)
        starts = [point([f.weights(rows) for f, rows in zip(families, wavelets, strict=True)])]
        if shapes is None:
            starts.append(starts[0] + np.random.default_rng(seed).normal(0, 0.3, len(starts[0])))
        shapes = [f.shape for f in families]
        x, liftings = _descended(model, starts, denominator)
        wavelets = [weights @ f.rows for weights, f in zip(model.split(x), families, strict=True)]
        if liftings is not None:
            yield Stage(default.coarsest + model.depth, liftings)


def _widths(width: int, most: int) -> Iterator[int]:
    while width < most:
        yield width
        width += max(2, width // 3)
    yield most


def _descended(
    model: Model, starts: list[Array], denominator: int
) -> tuple[Array, tuple[Matrix, ...] | None]:
    """The best point from these starts, and its rounding if that is a basis with a dual in L2."""
    for power in _POWERS:
        cost = partial(model.cost, power=power, ceilings=model.logarithms(model.default, power)[0])
        found = [minimise(cost, start, _STEPS, _TOLERANCE) for start in starts]
        # A later start must win clearly, since the first keeps the symmetry of the two ends.
        starts = [min(found, key=lambda x: cost(x)[0] + 0.01 * (x is not found[0]))]
    (x,), least, best = starts, np.inf, None
    enough = cost(x)[0] + _ROUNDING_LOSS
    for q in denominators(denominator):
        ends = [(f, *f.rounded(w, q)) for f, w in zip(model.families, model.split(x), strict=True)]
        value = cost(point([weights for _, _, weights in ends]))[0]
        if value < least and all(f.roughness(weights)[0] < 0 for f, _, weights in ends):
            least, best = value, tuple(lifting for _, lifting, _ in ends)
        if least <= enough:
            break
    return x, best
