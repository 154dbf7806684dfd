"""The search in floats: a descent from the stabilized basis, and the rounding of its result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import minimize

from wavesym.derivation import Choices
from wavesym.derivation.conditioning import MOST_RECOMBINED
from wavesym.derivation.ends import Spaces
from wavesym.derivation.stabilization import spare_wavelets
from wavesym.exact import Matrix
from wavesym.floats.arrays import Real
from wavesym.galerkin.search.coarsest import joint_recombination
from wavesym.galerkin.search.liftings import Family, denominators, stop_at
from wavesym.galerkin.search.norms import Norm
from wavesym.galerkin.search.objective import Model, point
from wavesym.galerkin.search.report import Optimized
from wavesym.interval import Basis, End

Objective = Callable[[Real], tuple[float, Real]]

_POWERS = (8, 32, 128)
"""Each descent starts where that of the smoother objective before it ended."""

_DESCENT = {"maxiter": 80, "maxcor": 30, "ftol": 1e-5}
_ROUNDING_LOSS = 0.003
_DEPTH, _RETRIES, _MORE_WAVELETS = 6, 3, 4

_FEW = 200
"""With at most this many weights, a second descent starts from a random point."""


def rooms(basis: Basis) -> list[int]:
    """For each end, the first fine shift of the coarsest level that belongs to the other end."""
    cells = basis.length << basis.coarsest
    return [2 * cells + 1 - other.primal.n_phi for other in (basis.right, basis.left)]


def descended(
    start: Optimized,
    found: Sequence[Spaces],
    norms: Sequence[Norm],
    width: int,
    denominator: int,
    seed: int,
) -> Optimized | None:
    """The best basis near `start.basis` whose boundary wavelets lie within `width` cells.

    It has exact coefficients but no dual. None if no rounding gives a basis with a dual in L2.
    """
    basis = start.basis
    if len(norms) > 1 and basis.size(basis.coarsest) <= MOST_RECOMBINED:
        joint = joint_recombination(basis, norms, denominator) or basis.recombination
        start = replace(start, basis=replace(basis, recombination=joint))
    derivatives = tuple(norm.derivative for norm in norms)
    spare = min(spare_wavelets(basis) // 2, _MORE_WAVELETS)
    families = [
        Family.of(space, end, min(room, stop_at(end.primal, width)), derivatives, spare)
        for space, end, room in zip(found, basis.ends.values(), rooms(basis), strict=True)
    ]
    model = Model.of(basis, families, norms, min(_DEPTH, start.level - basis.coarsest - 1))
    starts = [model.start]
    if len(model.start) <= _FEW:
        starts.append(model.start + np.random.default_rng(seed).normal(0, 0.3, len(model.start)))
    searched = replace(start, searched_level=basis.coarsest + model.depth)
    return _best(model, starts, denominator, partial(_trial, searched, found, norms))


def _trial(
    start: Optimized,
    found: Sequence[Spaces],
    norms: Sequence[Norm],
    liftings: Sequence[Matrix],
) -> Optimized:
    """The primal basis of these choices, measured in full."""
    left, right = (
        End(space.vanishing, space.primal(None, lifting), None)
        for space, lifting in zip(found, liftings, strict=True)
    )
    first, second = (Choices(narrow=True, lifting=lifting) for lifting in liftings)
    trial = measured(start, replace(start.basis, left=left, right=right), norms)
    return replace(trial, choices=(first, second))


def measured(found: Optimized, basis: Basis, norms: Sequence[Norm]) -> Optimized:
    """`found` with another basis, and with that basis's figures."""
    figures = {
        n.name: found.figures[n.name]._replace(after=n.condition(basis, found.level)) for n in norms
    }
    return replace(found, basis=basis, figures=figures)


def _best(
    model: Model,
    starts: list[Real],
    denominator: int,
    tried: Callable[[Sequence[Matrix]], Optimized],
) -> Optimized | None:
    """The trial of the best point from these starts.

    The model only approximates the full basis. Where a gain in one norm turns out to have cost a
    loss in the other, that norm's ceiling is lowered and the descent goes on.
    """
    for power in _POWERS:
        ceilings = model.logarithms(model.start, power)[0]
        cost = partial(model.cost, power=power, ceilings=ceilings)
        found = [_minimised(cost, start) for start in starts]
        # A later start must win clearly, since the first keeps the symmetry of the two ends.
        starts = [min(found, key=lambda x: cost(x)[0] + 0.01 * (x is not found[0]))]
    (x,), trial = starts, None
    for retry in range(_RETRIES + 1):
        if retry:
            x = _minimised(cost, x)
        if (liftings := _rounded(model, cost, x, denominator)) is None:
            break
        trial = tried(liftings)
        losses = np.log([f.after / f.before for f in trial.figures.values()])
        if not losses.min() < 0 < losses.max():
            break
        ceilings = ceilings - np.where(losses > 0, 2**retry * (losses + _ROUNDING_LOSS), 0)
        cost = partial(model.cost, power=power, ceilings=ceilings)
    return trial


def _minimised(cost: Objective, x: Real) -> Real:
    return np.asarray(minimize(cost, x, jac=True, method="L-BFGS-B", options=_DESCENT).x)


def _rounded(model: Model, cost: Objective, x: Real, denominator: int) -> list[Matrix] | None:
    """The shortest fractions that lose little, if any give a basis with a dual in L2."""
    least, best, enough = np.inf, None, cost(x)[0] + _ROUNDING_LOSS
    for q in denominators(denominator):
        ends = [(f, *f.rounded(w, q)) for f, w in zip(model.families, model.split(x), strict=True)]
        value = cost(point([weights for _, _, weights in ends]))[0]
        if value < least and all(f.roughness(weights)[0] < 0 for f, _, weights in ends):
            least, best = value, [lifting for _, lifting, _ in ends]
        if least <= enough:
            break
    return best
