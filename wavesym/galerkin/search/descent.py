"""Limited-memory BFGS with a weak Wolfe line search, which copes with nearly kinked functions.

It uses numpy alone: scipy brings a second BLAS, and two thread pools that take turns are slow.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable

import numpy as np

from wavesym.floats.arrays import Real

Objective = Callable[[Real], tuple[float, Real]]

_MEMORY = 30
_PATIENCE = 15


def minimise(objective: Objective, x: Real, steps: int, tolerance: float) -> Real:
    """Descend from x for `steps` steps, or until a run of them gains less than `tolerance`.

    `objective` gives the value and the gradient. Where it is undefined its value is infinite.

    >>> minimise(lambda x: (float((x - 3) @ (x - 3)), 2 * (x - 3)), np.zeros(2), 20, 0).round(6)
    array([3., 3.])
    """
    value, gradient = objective(x)
    pairs: deque[tuple[Real, Real]] = deque(maxlen=_MEMORY)
    values = [value]
    while len(values) <= steps and np.isfinite(value) and gradient.any():
        found = _line_search(objective, x, value, gradient, _direction(gradient, pairs))
        if found is None:
            break
        moved, value, slope = found
        pairs.append((moved - x, slope - gradient))
        x, gradient = moved, slope
        values.append(value)
        if len(values) > _PATIENCE and values[-1 - _PATIENCE] - value < tolerance:
            break
    return x


def _direction(gradient: Real, pairs: deque[tuple[Real, Real]]) -> Real:
    """Minus the gradient times the inverse Hessian that the pairs (step, change) suggest."""
    if not pairs:
        return -0.1 * gradient / float(np.linalg.norm(gradient))
    direction, weights = -gradient, []
    for step, change in reversed(pairs):
        weights.append(step @ direction / (step @ change))
        direction = direction - weights[-1] * change
    step, change = pairs[-1]
    direction = direction * (step @ change / (change @ change))
    for (step, change), weight in zip(pairs, reversed(weights), strict=True):
        direction = direction + (weight - change @ direction / (step @ change)) * step
    return direction


def _line_search(
    objective: Objective, x: Real, value: float, gradient: Real, direction: Real
) -> tuple[Real, float, Real] | None:
    """A point that is lower and less steep, with its value and gradient, by bisection."""
    slope, low, high, t = gradient @ direction, 0.0, np.inf, 1.0
    for _ in range(20 if slope < 0 else 0):
        moved = x + t * direction
        there, steepness = objective(moved)
        if not there <= value + 1e-4 * t * slope:
            high = t
        elif steepness @ direction < 0.9 * slope:
            low = t
        else:
            return moved, there, steepness
        t = (low + high) / 2 if np.isfinite(high) else 2 * t
    return None
