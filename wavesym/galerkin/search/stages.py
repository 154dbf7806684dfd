"""The search in floats: one descent for each support width, from the narrowest up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wavesym.derivation import Choices
from wavesym.derivation.conditioning import MOST_RECOMBINED, Orthogonaliser
from wavesym.derivation.ends import spaces
from wavesym.exact import Matrix
from wavesym.galerkin.search.coarsest import joint_recombination
from wavesym.galerkin.search.descent import Array, minimise
from wavesym.galerkin.search.family import Family, denominators, stop_at, width_of
from wavesym.galerkin.search.model import Model, point
from wavesym.galerkin.search.norms import Norm
from wavesym.interval import Basis, End

_POWERS = (8, 32, 128)
"""Each descent starts where that of the smoother objective before it ended."""

_STEPS, _TOLERANCE = 80, 2e-3
_ROUNDING_LOSS = 0.003


@dataclass(frozen=True)
class Stage:
    """What a search of the levels below `level` found: exact choices, and their primal basis."""

    level: int
    choices: tuple[Choices, Choices]
    basis: Basis


def spare_wavelets(basis: Basis) -> int:
    """The shifts of psi on the coarsest level. It is negative where the ends share wavelets."""
    taken = basis.left.primal.n_psi + basis.right.primal.n_psi
    return (basis.length << basis.coarsest) + 1 - taken


def _rooms(basis: Basis) -> list[int]:
    """For each end, the first fine shift of the coarsest level that belongs to the other end."""
    cells = basis.length << basis.coarsest
    return [2 * cells + 1 - other.primal.n_phi for other in (basis.right, basis.left)]


def is_cramped(basis: Basis, width: int) -> bool:
    """Whether the coarsest level is too short for boundary wavelets of that width."""
    ends = zip(basis.ends.values(), _rooms(basis), strict=True)
    return any(room < stop_at(end.primal, width) for end, room in ends)


def stages(
    default: Basis, norms: Sequence[Norm], width: int, depth: int, denominator: int, seed: int
) -> Iterator[Stage]:
    """Ever wider boundary wavelets, up to `width` or to what fits on the coarsest level.

    The default was derived in the first norm.
    """
    ends, rooms = (default.left, default.right), _rooms(default)
    found = [
        spaces(bank, end.vanishing_derivatives, Choices(), Orthogonaliser(norms[0].derivative))
        for bank, end in zip((default.bank, default.bank.reflected()), ends, strict=True)
    ]
    recombination = default.recombination
    if len(norms) > 1 and default.size(default.coarsest) <= MOST_RECOMBINED:
        recombination = joint_recombination(default, norms, denominator) or recombination
    derivatives = tuple(norm.derivative for norm in norms)
    widest = [
        Family.of(space, end, min(room, stop_at(end.primal, width)), derivatives)
        for space, end, room in zip(found, ends, rooms, strict=True)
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
            left, right = (
                End(space.vanishing, space.primal(None, lifting), None)
                for space, lifting in zip(found, liftings, strict=True)
            )
            yield Stage(
                default.coarsest + model.depth,
                (Choices(lifting=liftings[0]), Choices(lifting=liftings[1])),
                replace(default, left=left, right=right, recombination=recombination),
            )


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
