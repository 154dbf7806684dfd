"""Piecewise polynomials times exponentials in floats, written so that their terms do not cancel.

Each polynomial is in the variable t that runs over [-1, 1] on its own panel. Exponentials that
are hard to tell apart on a panel are merged by their series before the coefficients are rounded.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial import polynomial

from wavesym.floats.arrays import Array
from wavesym.galerkin.sources import filon
from wavesym.galerkin.sources.closed_form import (
    NEGLIGIBLE,
    ClosedForm,
    Precise,
    Terms,
    collected,
    convolved,
    mp,
    precise,
)
from wavesym.galerkin.sources.filon import ROUNDING, STILL, Rate, phase, power_moments

SLOW = 8
"""No exponential is expanded that turns further, in radians, on half an interval."""

LOSS = 1e3
"""How far the terms on a panel may exceed the largest value of the whole function."""

_SPLIT_TERMS = 300
_PROBES = np.array([0, 1e-6, 0.083, 0.236, 0.382, 0.5, 0.691, 0.854, 0.957, 1])


@dataclass(frozen=True, repr=False, eq=False)
class Panel:
    """The sum of p(t) exp(growth (x - edge)) exp(2 pi i turns x) on [low, high].

    The edge is the end at which that exponential is largest.
    """

    low: Fraction
    high: Fraction
    terms: dict[Rate, Array]

    @cached_property
    def half(self) -> Fraction:
        return (self.high - self.low) / 2

    @cached_property
    def middle(self) -> Fraction:
        return self.low + self.half

    @property
    def bound(self) -> float:
        """No value is larger in modulus."""
        return float(sum(abs(p).sum() for p in self.terms.values()))

    @property
    def is_real(self) -> bool:
        """Whether each term is."""
        return not any(rate.turns or np.iscomplexobj(p) for rate, p in self.terms.items())

    def _edge(self, rate: Rate) -> Fraction:
        return self.high if rate.growth > 0 else self.low

    def __call__(self, x: Array, rest: Array | float = 0.0) -> Array:
        """The values at x + rest, where `rest` is what rounding took from the points."""

        def beyond(point: Fraction) -> Array:
            return np.asarray(x - float(point) + (rest - float(point - Fraction(float(point)))))

        t, total = beyond(self.low) / float(self.half) - 1, np.zeros(x.shape, complex)
        for rate, p in self.terms.items():
            term = polynomial.polyval(t, p)
            if rate.growth:
                term = term * np.exp(rate.growth * beyond(self._edge(rate)))
            if rate.turns:
                turn = np.exp(1j * complex(rate).imag * rest)
                term = term * filon.wave(rate.turns, x) * turn
            total += term
        return total

    def ends(self) -> Array:
        """The values at `low` and at `high`."""
        total = np.zeros(2, complex)
        for rate, p in self.terms.items():
            even, odd = sum(p[::2].tolist()), sum(p[1::2].tolist())
            for i, (x, at) in enumerate([(self.low, even - odd), (self.high, even + odd)]):
                decay = math.exp(rate.growth * float(x - self._edge(rate))) if rate.growth else 1
                total[i] += at * decay * phase(rate.turns, x)
        return total

    def derivative(self, times: int = 1) -> Panel:
        terms = self.terms
        for _ in range(times):
            terms = {
                rate: p * (complex(rate) if rate.turns else rate.growth)
                + np.append(p[1:] * np.arange(1, len(p)), 0) / float(self.half)
                for rate, p in terms.items()
            }
        return Panel(self.low, self.high, terms)

    def cut(self, low: Fraction, high: Fraction) -> Panel:
        """The same function on a part of its panel."""
        if (low, high) == (self.low, self.high):
            return self
        terms, line = {}, None
        for rate, p in self.terms.items():
            q = p[-1:]
            for c in p[-2::-1]:
                line = line or self._line(low, high)
                q = np.convolve(q, line)
                q[0] += c
            if rate.growth:
                q = q * math.exp(
                    rate.growth * float((low, high)[rate.growth > 0] - self._edge(rate))
                )
            terms[rate] = q
        return Panel(low, high, terms)

    def _line(self, low: Fraction, high: Fraction) -> list[float]:
        """The variable t of the panel as a polynomial in that of a part."""
        pairs = (low, self.low), (self.high, high), (high, low), (self.high, self.low)
        below, above, part, width = (_gap(*pair) for pair in pairs)
        return [(below - above) / width, part / width]

    def squared_norm(self) -> float:
        conjugate = {rate.conjugate(): p.conj() for rate, p in self.terms.items()}
        return product_integral(self, Panel(self.low, self.high, conjugate)).real

    def __repr__(self) -> str:
        return f"<panel on [{self.low}, {self.high}]>"


def _gap(x: Fraction, y: Fraction) -> float:
    """x - y, rounded once, without the cost of a fraction in lowest terms."""
    p, q, r, s = *x.as_integer_ratio(), *y.as_integer_ratio()
    return (p * s - r * q) / (q * s)


def exponential(rate: Rate, low: Fraction, high: Fraction, *, backwards: bool = False) -> Panel:
    """exp(rate (x - low)), or exp(rate (high - x)), for a rate that does not grow."""
    rate, origin = (-rate, high) if backwards else (rate, low)
    return Panel(low, high, {rate: np.array([phase(rate.turns, origin).conjugate()])})


def combination(weights: Iterable[complex], panels: Sequence[Panel]) -> Panel:
    """A linear combination of functions on one panel."""
    terms: dict[Rate, Array] = {}
    for weight, panel in zip(weights, panels, strict=True):
        for rate, p in panel.terms.items():
            terms[rate] = (
                polynomial.polyadd(terms[rate], p * weight) if rate in terms else p * weight
            )
    return Panel(panels[0].low, panels[0].high, terms)


def meetings(
    first: Sequence[Panel], second: Sequence[Panel]
) -> Iterator[tuple[int, int, Fraction, Fraction]]:
    """For two rows of panels from left to right, the numbers of two that meet, and where."""
    i = j = 0
    while i < len(first) and j < len(second):
        f, g = first[i], second[j]
        low, high = max(f.low, g.low), min(f.high, g.high)
        if low < high:
            yield i, j, low, high
        i, j = i + (f.high == high), j + (g.high == high)


def overlaps(first: Sequence[Panel], second: Sequence[Panel]) -> Iterator[tuple[Panel, Panel]]:
    """The two rows, cut to the intervals that they share."""
    for i, j, low, high in meetings(first, second):
        yield first[i].cut(low, high), second[j].cut(low, high)


def product_integral(f: Panel, g: Panel) -> complex:
    """The integral of the product of two functions on one panel, in closed form."""
    total, half = 0j, f.half
    for r, p in f.terms.items():
        for s, q in g.terms.items():
            rate, product = r.plus(s), np.convolve(p, q)
            part = complex(power_moments(rate, half, len(product)) @ product)
            if opposed := abs(rate.growth) - abs(r.growth) - abs(s.growth):
                part *= math.exp(opposed * float(half))
            total += part * phase(rate.turns, f.middle) if rate.turns else part
    return total


def evaluate(panels: Sequence[Panel], x: Array, rest: Array, derivative: int = 0) -> Array:
    """A derivative at the points x + rest of [0, 1]. At a break it is the limit from the right."""
    which = np.searchsorted([float(panel.low) for panel in panels[1:]], x, side="right")
    total = np.zeros(x.shape, complex)
    for i in np.unique(which):
        chosen = which == i
        total[chosen] = panels[i].derivative(derivative)(x[chosen], rest[chosen])
    return total


def rounded(f: ClosedForm) -> tuple[Panel, ...]:
    """A closed form in floats.

    A panel whose terms cancel is halved and rounded anew. That merges more of its exponentials,
    and makes the high powers of t small. The work is bounded, so ask `cancelling` of the result.
    """
    panels, work = list(map(_rounded, pairwise(f.breaks), f.pieces)), 0
    while bad := cancelling(panels):
        if (work := work + sum(2 * len(f.right_of(panels[i].low)) for i in bad)) > _SPLIT_TERMS:
            break
        for i in reversed(bad):
            low, high = panels[i].low, panels[i].high
            halves = pairwise((low, (low + high) / 2, high))
            panels[i : i + 1] = [_rounded(ends, f.right_of(low)) for ends in halves]
    return tuple(panels)


def cancelling(panels: Sequence[Panel]) -> list[int]:
    """The numbers of the panels whose terms are too large beside the function for floats."""
    bounds, seen = [panel.bound for panel in panels], 0.0
    if not math.isfinite(largest := max(bounds)):
        return []
    for _, panel in sorted(zip(bounds, panels, strict=True), key=lambda pair: -pair[0]):
        x = np.full(len(_PROBES), float(panel.low))
        rest = float(panel.low - Fraction(x[0])) + _PROBES * float(2 * panel.half)
        if largest <= LOSS * (seen := max(seen, float(abs(panel(x, rest)).max()))):
            break
    return [i for i, bound in enumerate(bounds) if bound > LOSS * seen]


def _rounded(ends: tuple[Fraction, Fraction], terms: Terms) -> Panel:
    low, high = map(precise, ends)
    middle, half = (low + high) / 2, (high - low) / 2
    centres, local = [mp.mpf(0)], []
    for rate, p in terms.items():
        near = [c for c in centres if abs(rate - c) * half <= min(SLOW, 1 + len(p) / 4)]
        centre = near[0] if near else rate
        centres.append(centre)
        shift = (rate - centre) * middle + mp.re(centre) * (high if mp.re(centre) > 0 else low)
        series = (
            [c * mp.exp(shift) for c in _centred(p, middle, half)]
            if shift
            else _centred(p, middle, half)
        )
        local.append((centre, convolved(series, _exponential_series((rate - centre) * half))))
    found = {Rate.of(rate) if rate else STILL: _floats(p) for rate, p in collected(local).items()}
    return Panel(*ends, found)


def _centred(p: list[Precise], middle: Precise, half: Precise) -> list[Precise]:
    """p(middle + half t) as a polynomial in t."""
    p = list(p)
    for i in range(len(p) - 1):
        for j in range(len(p) - 2, i - 1, -1):
            p[j] += middle * p[j + 1]
    return [c * half**n for n, c in enumerate(p)]


def _exponential_series(z: Precise) -> list[Precise]:
    series = [mp.mpf(1)]
    while abs(term := series[-1] * z / len(series)) > NEGLIGIBLE:
        series.append(term)
    return series


def _floats(p: list[Precise]) -> Array:
    found = np.array([complex(c) for c in p])
    found = found[
        : 1 + max(np.flatnonzero(abs(found) >= abs(found).max() * ROUNDING**1.2), default=0)
    ]
    return found if found.imag.any() else found.real
