"""What a problem's coefficients tell before it is solved: its symmetry, its sign, its scales."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np

from wavesym.floats.arrays import Array
from wavesym.galerkin.problems.problem import Problem, is_real, sample_points


def sampled(problem: Problem) -> dict[tuple[int, int], Array]:
    """By trial and test derivative, the integrals' coefficient at common points."""
    variable = [term.coefficient for term in problem.integrals if term.constant is None]
    x = sample_points(variable) if variable else np.zeros(1)
    found: dict[tuple[int, int], Array] = {}
    for term in problem.integrals:
        values = term.coefficient(x) if term.constant is None else np.full(len(x), term.constant)
        key = (term.trial, term.test)
        found[key] = found.get(key, 0) + np.nan_to_num(values, posinf=0, neginf=0)
    return found


def is_symmetric(problem: Problem) -> bool:
    """Whether each term in unlike derivatives has its mirror image."""
    terms = [term for term in problem.terms if term.constant != 0]
    keys = [(t.coefficient if t.constant is None else t.constant, t.at) for t in terms]
    pairs = [(key, (t.trial, t.test)) for key, t in zip(keys, terms, strict=True)]
    return Counter(pairs) == Counter((key, derivatives[::-1]) for key, derivatives in pairs)


def is_plainly_positive(problem: Problem) -> bool:
    """Whether every term is a square with a weight of at least 0."""
    terms = [term for term in problem.terms if term.constant != 0]
    return (
        all(is_real(term) and term.trial == term.test for term in terms)
        and all(term.coefficient >= 0 for term in terms if term.at is not None)
        and all((values >= 0).all() for values in sampled(problem).values())
    )


def frequency(problem: Problem) -> float:
    """The largest k for which a lower integral weighs as much on exp(ikx) as the leading one."""
    m, coefficients = problem.order, sampled(problem)
    if not (leading := abs(coefficients.pop((m, m), np.zeros(1)))).all():
        return math.inf
    ratios = {p + q: float((abs(c) / leading).max()) for (p, q), c in coefficients.items()}
    return max((float(ratio ** (1 / (2 * m - d))) for d, ratio in ratios.items()), default=0.0)
