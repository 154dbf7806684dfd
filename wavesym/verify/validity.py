"""The intervals of a parameter on which every member of a family passes its certificate.

Between two neighbouring exceptional values all members pass or none does, so one of them is
tried. A rational exceptional value is tried itself, and is bridged if it passes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from wavesym.exact import notation
from wavesym.exact.domains.exceptional import Root, real_roots, simplest_between
from wavesym.verify.exceptional import Event

_PLACES, _SHORT = 6, 40


def _between(below: Root | None, above: Root | None) -> tuple[Fraction | None, Fraction | None]:
    return below.high if below else None, above.low if above else None


@dataclass(frozen=True, repr=False)
class EndPoint:
    """An end point of a `ValidInterval`: an algebraic number, and the `reason` why it is one."""

    root: Root
    reason: str

    @property
    def exact(self) -> Fraction | None:
        """The end point, if it is rational."""
        return self.root.low if self.root.low == self.root.high else None

    def __float__(self) -> float:
        return float(self.root.low)

    def __repr__(self) -> str:
        return f"<end point {self.exact if self.exact is not None else float(self)}: {self.reason}>"


@dataclass(frozen=True, repr=False)
class ValidInterval:
    """An open interval of the `parameter`, in which every member is proved to be valid.

    `lower` and `upper` are its end points, each with its reason; None stands for infinity. For a
    rational t, `t in interval` is true only if the member at t is proved valid.
    """

    parameter: str
    lower: EndPoint | None
    upper: EndPoint | None

    @property
    def inside(self) -> tuple[Fraction | None, Fraction | None]:
        """The end points, or rationals just inside them where they are irrational."""
        return _between(*(end.root if end else None for end in (self.lower, self.upper)))

    def __contains__(self, value: Fraction | int) -> bool:
        low, high = self.inside
        return (low is None or low < value) and (high is None or value < high)

    def _shown(self) -> list[str]:
        """The end points as text. Decimals are rounded inwards, and still tell them apart."""
        (low, high), places = self.inside, _PLACES
        while low is not None and high is not None and (high - low) * 10**places < 100:
            places += 2
        return [
            ""
            if end is None
            else notation.text(end.exact)
            if end.exact is not None
            else notation.decimal(end.root.high if up else end.root.low, places, up=up)
            for end, up in ((self.lower, True), (self.upper, False))
        ]

    def reasons(self) -> list[str]:
        """For each end point, a sentence that says what happens there."""
        found = []
        for end, shown in zip((self.lower, self.upper), self._shown(), strict=True):
            if end is not None and end.exact is not None:
                found.append(f"{end.reason} at {self.parameter} = {shown}")
            elif end is not None:
                root = f"a root of {end.root.equation(self.parameter)}"
                root = (
                    root
                    if len(root) <= _SHORT
                    else f"algebraic of degree {end.root.polynomial.degree}"
                )
                found.append(f"{end.reason} near {self.parameter} = {shown} ({root})")
        return found

    def __str__(self) -> str:
        low, high = self._shown()
        if low and high:
            return f"{low} < {self.parameter} < {high}"
        if low or high:
            return f"{self.parameter} {'>' if low else '<'} {low or high}"
        return f"every {self.parameter}"

    def __repr__(self) -> str:
        return f"<valid for {self}>"


def valid_intervals(
    parameter: str,
    events: Sequence[Event],
    passes: Callable[[Fraction], bool],
    near: Fraction | None,
) -> Iterator[ValidInterval]:
    """The interval around `near`, if there is one; with no such value, all from left to right."""
    roots = real_roots((p for _, p in events), near)
    bounds: list[Root | None] = [None, *roots, None]

    @cache
    def gap(i: int) -> bool:
        """Whether the members between the bounds i and i + 1 pass."""
        low, high = _between(bounds[i], bounds[i + 1])
        if near is not None and (low is None or low < near) and (high is None or near < high):
            return passes(near)
        return passes(simplest_between(low, high))

    def bridged(i: int) -> bool:
        root = bounds[i]
        return (
            root is not None
            and root.low == root.high
            and gap(i - 1)
            and gap(i)
            and passes(root.low)
        )

    def end_point(root: Root | None) -> EndPoint | None:
        if root is None:
            return None
        return EndPoint(root, next(why for why, p in events if root.is_root_of(p)))

    first = 0 if near is None else sum(root.high < near for root in roots)
    while near is not None and bridged(first):
        first -= 1
    while first <= len(roots):
        last = first
        while bridged(last + 1):
            last += 1
        found = ValidInterval(parameter, end_point(bounds[first]), end_point(bounds[last + 1]))
        if (near is None or near in found) and gap(first):
            yield found
        if near is not None:
            return
        first = last + 1
