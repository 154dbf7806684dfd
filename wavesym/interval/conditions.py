"""Boundary conditions: the set of derivatives that vanish at an end."""

from __future__ import annotations

import re
from collections.abc import Iterable
from numbers import Integral

from wavesym import limits
from wavesym.errors import InputError

Condition = str | Iterable[int]
NAMED = {"free": (), "dirichlet": (0,), "neumann": (1,), "clamped": (0, 1)}


def vanishing_derivatives(condition: Condition) -> tuple[int, ...]:
    """The derivatives that a boundary condition makes vanish, in ascending order.

    >>> vanishing_derivatives("clamped"), vanishing_derivatives("2,0"), vanishing_derivatives([1])
    ((0, 1), (0, 2), (1,))
    """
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
            "or the derivatives that vanish, such as 0,2"
        )
    limits.at_most(max(found, default=0), limits.FILTER_LENGTH, "the order of a derivative")
    return tuple(sorted(found))


def condition_name(derivatives: tuple[int, ...]) -> str:
    """The text that `vanishing_derivatives` reads back."""
    names = {orders: name for name, orders in NAMED.items()}
    return names.get(derivatives, ",".join(map(str, derivatives)))
