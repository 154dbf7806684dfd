"""scipy's iterations, with the stopping rules that suit a preconditioner in a wavelet basis."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg, gmres

from wavesym import progress
from wavesym.floats.arrays import Array, Map

TOLERANCE = 1e-12
"""The iteration ends when the preconditioned residual has fallen by this factor."""

_RESTART = 16


class Iterate(NamedTuple):
    """`residual` is relative, and preconditioned."""

    x: Array
    steps: int
    residual: float


def conjugate_gradients(apply: Map, precondition: Map, loads: Array, most: int) -> Iterate:
    """They are stopped by the residual through the preconditioner, which is an energy norm."""
    x, sizes = np.zeros_like(loads), []

    def measured(residual: Array) -> Array:
        sizes.append(math.sqrt(abs(np.vdot(residual, smoothed := precondition(residual)))))
        report(f"step {len(sizes)}")
        if sizes[-1] <= TOLERANCE * sizes[0]:
            raise StopIteration
        return smoothed

    A, M = (LinearOperator((len(x),) * 2, f, dtype=x.dtype) for f in (apply, measured))
    with suppress(StopIteration), progress.step("conjugate gradients") as report:
        cg(A, loads, rtol=0, maxiter=most, M=M, callback=lambda y: np.copyto(x, y))
    return Iterate(x, len(sizes[1:]), sizes[-1] / sizes[0] if sizes[1:] else 0.0)


def restarted_gmres(apply: Map, precondition: Map, loads: Array, most: int) -> Iterate:
    """The preconditioner is right to a few digits only, so each round asks no more than that."""
    x, steps, before = precondition(loads), [0.0], np.inf
    operator = LinearOperator((len(x),) * 2, lambda v: precondition(apply(v)), dtype=loads.dtype)
    options = {"restart": _RESTART, "callback": steps.append, "callback_type": "pr_norm"}
    with progress.step("GMRES") as report:
        while True:
            defect = precondition(loads - apply(x))
            size = float(np.linalg.norm(defect) / (np.linalg.norm(x) or 1.0))
            if not TOLERANCE / 100 <= size <= 0.9 * before or len(steps) > most:
                return Iterate(x, len(steps), size)
            report(f"step {len(steps)}, residual {size:.0e}")
            x, before = x + gmres(operator, defect, rtol=1e-4, maxiter=1, **options)[0], size
