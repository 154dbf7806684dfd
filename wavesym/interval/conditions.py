"""Boundary conditions: the set of derivatives that vanish at an end, or a Robin condition."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from numbers import Integral

from wavesym import limits
from wavesym.errors import InputError
from wavesym.filters.parameter import rational_value

Condition = str | Iterable[int]
NAMED = {"free": (), "dirichlet": (0,), "neumann": (1,), "clamped": (0, 1)}


def robin_alpha(condition: Condition) -> Fraction | None:
    """The ALPHA of "robin:ALPHA": the outward derivative plus ALPHA times the value is zero.

    >>> robin_alpha("robin:-3/2"), robin_alpha("neumann")
    (Fraction(-3, 2), None)
    """
    if not isinstance(condition, str):
        return None
    kind, colon, alpha = condition.partition(":")
    if kind.strip().lower() != "robin" or not colon:
        return None
    return rational_value(alpha, "the ALPHA of robin:ALPHA")


def vanishing_derivatives(condition: Condition) -> tuple[int, ...]:
    """The derivatives that a boundary condition makes vanish, in ascending order.

    >>> vanishing_derivatives("clamped"), vanishing_derivatives("2,0"), vanishing_derivatives([1])
    ((0, 1), (0, 2), (1,))
    """
    if robin_alpha(condition) is not None:
        raise InputError(f"{condition!r:.60} is not taken here: only derive makes Robin ends")
    orders: list[object] = [condition]
    if isinstance(condition, str):
        text = condition.strip().lower()
        if text in NAMED:
            return NAMED[text]
        if re.fullmatch(r"[0-9]{1,9}( *, *[0-9]{1,9})*", text):
            orders = [int(part) for part in text.split(",")]
    elif isinstance(condition, Iterable):
        orders = list(condition)
    numbers = [int(d) for d in orders if isinstance(d, Integral) and not isinstance(d, bool)]
    if len(numbers) < len(orders) or min(found := set(numbers), default=0) < 0:
        raise InputError(
            f"{condition!r:.60} is no boundary condition: use {', '.join(NAMED)}, "
            "robin:ALPHA, or the derivatives that vanish, such as 0,2"
        )
    limits.at_most(max(found, default=0), limits.FILTER_LENGTH, "the order of a derivative")
    return tuple(sorted(found))


def condition_name(derivatives: tuple[int, ...]) -> str:
    """The text that `vanishing_derivatives` reads back."""
    names = {orders: name for name, orders in NAMED.items()}
    return names.get(derivatives, ",".join(map(str, derivatives)))
