"""The search in floats: one descent for each support width, from the narrowest up."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import minimize

from wavesym.derivation import Choices
from wavesym.derivation.conditioning import MOST_RECOMBINED, Orthogonaliser
from wavesym.derivation.ends import Spaces, spaces
from wavesym.exact import Matrix
from wavesym.floats.arrays import Real
from wavesym.galerkin.search.coarsest import joint_recombination
from wavesym.galerkin.search.liftings import Family, denominators, stop_at
from wavesym.galerkin.search.norms import Norm
from wavesym.galerkin.search.objective import Model, point
from wavesym.galerkin.search.report import Optimized, support_width
from wavesym.interval import Basis, End

Objective = Callable[[Real], tuple[float, Real]]

_POWERS = (8, 32, 128)
"""Each descent starts where that of the smoother objective before it ended."""

_DESCENT = {"maxiter": 80, "maxcor": 30, "ftol": 1e-5}
_ROUNDING_LOSS = 0.003
_DEPTH, _RETRIES = 6, 3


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
    start: Optimized, norms: Sequence[Norm], width: int, denominator: int, seed: int
) -> Iterator[Optimized]:
    """Trials of ever wider boundary wavelets, up to `width` or to what fits on the coarsest level.

    A trial's basis has exact coefficients but no dual. The default was derived in the first norm.
    """
    default = start.default
    ends, rooms = (default.left, default.right), _rooms(default)
    for base in (Choices(), Choices(narrow=True)):  # As `derive` tries them.
        found = [
            spaces(bank, end.vanishing_derivatives, base, Orthogonaliser(norms[0].derivative))
            for bank, end in zip((default.bank, default.bank.reflected()), ends, strict=True)
        ]
        if all(map(_is_behind, found, ends)):
            break
    if len(norms) > 1 and default.size(default.coarsest) <= MOST_RECOMBINED:
        joint = joint_recombination(default, norms, denominator) or default.recombination
        start = replace(start, basis=replace(default, recombination=joint))
    derivatives = tuple(norm.derivative for norm in norms)
    widest = [
        Family.of(space, end, min(room, stop_at(end.primal, width)), derivatives)
        for space, end, room in zip(found, ends, rooms, strict=True)
    ]
    wavelets: list[Real | None] = [None, None]
    shapes, spare = None, spare_wavelets(default) // 2
    for w in _widths(support_width(default), width):
        families = [f.within(w, room, spare) for f, room in zip(widest, rooms, strict=True)]
        if shapes == [f.shape for f in families]:
            continue
        model = Model.of(default, families, norms, min(_DEPTH, start.level - default.coarsest - 1))
        starts = [point([f.weights(rows) for f, rows in zip(families, wavelets, strict=True)])]
        if shapes is None:
            starts.append(starts[0] + np.random.default_rng(seed).normal(0, 0.3, len(starts[0])))
        shapes = [f.shape for f in families]
        searched = replace(start, searched_level=default.coarsest + model.depth)
        x, trial = _stage(model, starts, denominator, partial(_trial, searched, base, found, norms))
        wavelets = [weights @ f.rows for weights, f in zip(model.split(x), families, strict=True)]
        if trial is not None:
            yield trial


def _is_behind(space: Spaces, end: End) -> bool:
    return (space.wavelets.scaling.A_c, space.wavelets.n_psi) == (end.primal.A_c, end.primal.n_psi)


def _widths(width: int, most: int) -> Iterator[int]:
    while width < most:
        yield width
        width += max(2, width // 3)
    yield most


def _trial(
    start: Optimized,
    base: Choices,
    found: Sequence[Spaces],
    norms: Sequence[Norm],
    liftings: Sequence[Matrix],
) -> Optimized:
    """The primal basis of these choices, measured in full."""
    left, right = (
        End(space.vanishing, space.primal(None, lifting), None)
        for space, lifting in zip(found, liftings, strict=True)
    )
    basis = replace(start.basis, left=left, right=right)
    figures = {
        n.name: start.figures[n.name]._replace(after=n.condition(basis, start.level)) for n in norms
    }
    choices = replace(base, lifting=liftings[0]), replace(base, lifting=liftings[1])
    return replace(start, basis=basis, choices=choices, figures=figures)


def _stage(
    model: Model,
    starts: list[Real],
    denominator: int,
    measured: Callable[[Sequence[Matrix]], Optimized],
) -> tuple[Real, Optimized | None]:
    """The best point from these starts, and its trial.

    The model only approximates the full basis. Where a gain in one norm turns out to have cost a
    loss in the other, that norm's ceiling is lowered and the descent goes on.
    """
    for power in _POWERS:
        ceilings = model.logarithms(model.default, power)[0]
        cost = partial(model.cost, power=power, ceilings=ceilings)
        found = [_descended(cost, start) for start in starts]
        # A later start must win clearly, since the first keeps the symmetry of the two ends.
        starts = [min(found, key=lambda x: cost(x)[0] + 0.01 * (x is not found[0]))]
    (x,), trial = starts, None
    for retry in range(_RETRIES + 1):
        if retry:
            x = _descended(cost, x)
        if (liftings := _rounded(model, cost, x, denominator)) is None:
            break
        trial = measured(liftings)
        losses = np.log([f.after / f.before for f in trial.figures.values()])
        if not losses.min() < 0 < losses.max():
            break
        ceilings = ceilings - np.where(losses > 0, 2**retry * (losses + _ROUNDING_LOSS), 0)
        cost = partial(model.cost, power=power, ceilings=ceilings)
    return x, trial


def _descended(cost: Objective, x: Real) -> Real:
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
