"""When a product of derivatives has an integral on the line, and moving derivatives by parts.

The refinement equations have formal solutions for integrals that do not exist, so existence is
proved first, from the smoothness exponents.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

from wavesym.errors import MathError
from wavesym.refinable.refinable import Refinable

Term = tuple[tuple[int, ...], int]
"""The derivative of each factor, and the power of x."""


def require_existence(functions: Sequence[Refinable], derivatives: Sequence[int]) -> None:
    """Refuse unless the product of these two or three derivatives has an integral.

    Let t be a factor's smoothness exponent less its derivative. Any two t must have a positive
    sum, and three a sum above 1/2. The integral is then a bounded form on the Sobolev spaces, in
    which derivatives may move from one factor to another.
    """
    groups = [*combinations(range(len(functions)), 2), *combinations(range(len(functions)), 3)]
    for group in groups:
        exponents = {functions[i].smoothness for i in group}
        need = (sum(derivatives[i] for i in group) + Fraction(len(group) - 2, 2)) / len(group)
        least = min(exponents, key=lambda exponent: exponent.enclosure)
        if len(exponents) == 1 and len(group) == 2:
            enough = least.exceeds(need)
        else:
            enough = sum(functions[i].smoothness.enclosure[0] for i in group) > need * len(group)
        if enough:
            continue
        if len(exponents) == 1 and len(group) == 2 and functions[group[0]].has_stable_shifts():
            what = f"derivative {need} of the function" if need else "the function"
            raise MathError(
                f"the integrals do not exist{', even by parts' * bool(need)}: {what} is not in L2, "
                f"since its smoothness exponent is {least}, and must exceed {need}"
            )
        raise MathError(
            f"the integrals cannot be shown to exist: the mean smoothness exponent of {len(group)} "
            f"factors must exceed {need}, and the least is {least}"
        )


def by_parts(term: Term, most: Sequence[int]) -> Counter[Term]:
    """A sum of terms with the same integral, in which no derivative is above its `most`.

    >>> by_parts(((2, 0), 1), (1, 1))
    Counter({((1, 1), 1): -1, ((1, 0), 0): -1})
    """
    derivatives, weight = term
    high = next((i for i, p in enumerate(derivatives) if p > most[i]), None)
    if high is None:
        return Counter({term: 1})
    others = [i for i in range(len(most)) if i != high]
    if any(derivatives[i] >= most[i] for i in others):
        raise MathError(
            "these integrals exist only if half a derivative moves to the other factor, which "
            "is not done for a multiwavelet"
        )

    def moved(to: int | None) -> tuple[int, ...]:
        return tuple(p - (i == high) + (i == to) for i, p in enumerate(derivatives))

    total = Counter[Term]()
    for to, factor in [*((i, 1) for i in others), *[(None, weight)] * bool(weight)]:
        for part, times in by_parts((moved(to), weight - (to is None)), most).items():
            total[part] -= factor * times
    return total
