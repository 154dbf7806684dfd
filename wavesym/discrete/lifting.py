"""Lifting steps, by Euclid's algorithm on the even and the odd taps of the low-pass filter.

The method is that of Daubechies and Sweldens, "Factoring wavelet transforms into lifting steps"
(1998). A division of Laurent polynomials may leave its remainder in any window of indices, so a
bank has many factorisations. A beam search looks for symmetric steps, and then for small ones.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from wavesym import limits, progress
from wavesym.discrete.quartet import Pair, Wavelet, bank_of, scalar_masks
from wavesym.errors import MathError
from wavesym.exact import Balls, Domain, Scalar, domain_of, notation, refined, significant
from wavesym.filters import Filter
from wavesym.filters.filter import balls_for

Kind = Literal["predict", "update"]
Terms = dict[int, Scalar]
"""A Laurent polynomial's coefficients by index, with no zeros."""

_KINDS: tuple[Kind, Kind] = "predict", "update"
_BEAM = 12


@dataclass(frozen=True)
class Step:
    """A "predict" step adds sum_j taps(j) s[k + j] to d[k], and an "update" step so from d to s."""

    kind: Kind
    taps: Filter

    @property
    def weights(self) -> list[Scalar]:
        """The taps as numbers, from `taps.start` on."""
        return self.taps.row().entries()

    @property
    def is_symmetric(self) -> bool:
        """Whether the step gives the same weight to neighbours at the same distance."""
        return _is_symmetric(_KINDS.index(self.kind), _terms(self.taps))


@dataclass(frozen=True, repr=False)
class Lifting:
    """The analysis filters of a scalar bank as steps on s[k] = x[2k] and d[k] = x[2k + 1].

    Attributes
    ----------
    steps : tuple of Step
        In the order in which they are applied. Each has a `kind` and `taps`.
    scale : number
        The K for which s / K are then the coarse values and K d the details. As in JPEG 2000, the
        low-pass filter has the gain 1 and the high-pass filter the gain 2.
    digits : int or None
        The significant digits of the constants, which are then balls; None if they are exact.

    Examples
    --------
    >>> [step.kind for step in lift("legall").steps]
    ['predict', 'update']
    """

    steps: tuple[Step, ...]
    scale: Scalar
    digits: int | None = None

    @property
    def domain(self) -> Domain:
        """Where the constants lie."""
        return domain_of(self)

    def filters(self) -> Pair:
        """The product of the steps: the weights of x[2k + t] in coarse value k and in detail k."""
        rows = [Filter([1]), Filter([1], 1)]
        for step in self.steps:
            target = int(step.kind == "predict")
            spread = [x for weight in step.weights for x in (weight, 0)]
            rows[target] += Filter(spread, 2 * step.taps.start) @ rows[1 - target]
        return rows[0] / self.scale, rows[1] * self.scale

    def document(self) -> dict[str, Any]:
        """The steps as `wavesym lift --json` prints them."""
        steps = [
            {"kind": x.kind, "start": x.taps.start, "taps": [self._text(w) for w in x.weights]}
            for x in self.steps
        ]
        known = {"digits": self.digits, "field": notation.field_text(self.domain)}
        return {"steps": steps, "scale": self._text(self.scale)} | {
            key: value for key, value in known.items() if value
        }

    def _text(self, x: Scalar) -> str:
        return significant(x, self.digits) if self.digits else notation.text(x)

    def _line(self, step: Step) -> str:
        target, source = "ds" if step.kind == "predict" else "sd"
        terms = [(x, f"{source}[k{f'{j:+}' * (j != 0)}]") for j, x in _terms(step.taps).items()]
        if step.is_symmetric:
            pairs = zip(terms[: len(terms) // 2], reversed(terms), strict=False)
            terms = [(x, f"({first} + {last})") for (x, first), (_, last) in pairs]
        factors = (f"({text})" if " " in (text := self._text(x)) else text for x, _ in terms)
        line = " + ".join(f"{x} {name}" for x, (_, name) in zip(factors, terms, strict=True))
        return f"  {target}[k] += {line.replace('+ -', '- ')}"

    def __str__(self) -> str:
        lines = ["Begin with s[k] = x[2k] and d[k] = x[2k+1].", *map(self._line, self.steps)]
        lines.append(
            f"The coarse values are s / K and the details K d, with K = {self._text(self.scale)}."
        )
        return "\n".join(filter(None, [*lines, notation.field_text(self.domain)]))

    def _repr_latex_(self) -> str:
        lines = [rf"\text{{{step.kind}}} &= {step.taps.latex()}" for step in self.steps]
        return notation.latex_display([*lines, f"K &= {notation.latex(self.scale)}"], self.domain)

    def __repr__(self) -> str:
        return f"<lifting in {len(self.steps)} step{'s' * (len(self.steps) != 1)}>"


def lift(bank: Wavelet, digits: int | None = None) -> Lifting:
    """Factor a scalar bank into lifting steps, and check that their product is the bank.

    Parameters
    ----------
    bank : str, Bank or pywt.Wavelet
        A scalar bank with a finitely supported dual.
    digits : int, optional
        Compute in balls, to that many significant digits. By default the steps are exact, or
        have the digits of a bank that is itself in balls.

    Returns
    -------
    Lifting
        Symmetric steps are preferred, and then small constants.

    Raises
    ------
    InputError
        If the bank is a multiwavelet.
    MathError
        If the bank does not reconstruct.

    Examples
    --------
    >>> print(lift("legall"))
    Begin with s[k] = x[2k] and d[k] = x[2k+1].
      d[k] += -1/2 (s[k] + s[k+1])
      s[k] += 1/4 (d[k-1] + d[k])
    The coarse values are s / K and the details K d, with K = 1.
    """
    a, dual_a = scalar_masks(bank := bank_of(bank))
    if digits is None and isinstance(bank.domain, Balls):
        digits = bank.domain.digits
    with progress.step("factoring into lifting steps"):
        if digits is None:
            return _factored(a, dual_a)
        digits = limits.whole(digits, "the number of digits", 1, limits.DIGITS)
        start = balls_for(max(len(a.taps), len(dual_a.taps)), digits)
        found = refined(lambda balls: _factored(a.over(balls), dual_a.over(balls)), start)
    return replace(found, digits=digits)


@dataclass(frozen=True)
class _Path:
    """Some steps, and the low-pass filter's weights on s and d after them."""

    low: tuple[Terms, Terms]
    steps: tuple[tuple[int, Terms], ...] = ()
    is_lopsided: bool = False
    weight: float = 0

    def then(self, side: int, quotient: Terms, rest: Terms) -> _Path:
        return _Path(
            (rest, self.low[1]) if side == 0 else (self.low[0], rest),
            (*self.steps, (side, quotient)),
            self.is_lopsided or not _is_symmetric(side, quotient),
            self.weight + 2 + sum(abs(float(x)) for x in quotient.values()),
        )

    def cost(self) -> tuple[bool, float]:
        """What is left of the filter ends as 1 / K, and a K far from 1 wastes bits."""
        size = math.hypot(*(float(x) for terms in self.low for x in terms.values())) or 1e-300
        return self.is_lopsided, float(f"{self.weight + 2 * (size + 1 / size):.9e}")

    def is_finished(self) -> bool:
        return not self.low[1] and list(self.low[0]) == [0]


def _factored(a: Filter, dual_a: Filter) -> Lifting:
    high = a.alternated().reflected().shifted(1) * 2
    paths, finished = [_Path(_phases(dual_a))], []
    while paths:
        finished += [_closed(path, _phases(high)) for path in paths if path.is_finished()]
        longer = [new for path in paths if not path.is_finished() for new in _continued(path)]
        paths = sorted(longer, key=_Path.cost)[:_BEAM]
    best = min(finished, key=_Path.cost)
    steps = [
        Step(_KINDS[side], Filter([q.get(j, 0) for j in range(min(q), max(q) + 1)], min(q)))
        for side, q in best.steps
    ]
    lifting = Lifting(tuple(steps), 1 / best.low[0][0])
    if not all((f - g).is_zero() for f, g in zip(lifting.filters(), (dual_a, high), strict=True)):
        raise MathError("the product of the lifting steps is not the bank")
    return lifting


def _continued(path: _Path) -> Iterator[_Path]:
    """Each way to divide the longer half by the shorter. The last term left must be s[k]."""
    spans = [max(terms) - min(terms) if terms else math.inf for terms in path.low]
    for side in (0, 1):
        own, other = path.low[side], path.low[1 - side]
        if not other or spans[side] < spans[1 - side]:
            continue
        if width := max(other) - min(other):
            windows = [range(i, i + width) for i in range(min(own), max(own) + 2 - width)]
            if side == 0:
                windows = [window for window in windows if 0 in window] or [range(width)]
            divisions = [_divided(own, other, window) for window in windows]
        else:  # A single term can leave any remainder. A 1 at s[k] makes K = 1.
            one: Terms = {0: Fraction(1)}
            rests = [{}] if (side, *other) == (1, 0) else [one, {0: own[0]} if 0 in own else one]
            divisions = [(_divided(_less(own, x, one), other, range(0))[0], x) for x in rests]
        yield from (path.then(side, quotient, rest) for quotient, rest in divisions if quotient)


def _closed(path: _Path, high: tuple[Terms, Terms]) -> _Path:
    """With the step that makes the high-pass filter, once the low-pass filter is done."""
    halves = list(high)
    for side, quotient in path.steps:
        halves[side] = _less(halves[side], quotient, halves[1 - side])
    last = {j: x * path.low[0][0] for j, x in halves[0].items()}
    return path.then(0, last, path.low[0]) if last else path


def _terms(f: Filter) -> Terms:
    return {t: x for t, tap in f.items() if (x := tap[0, 0])}


def _phases(f: Filter) -> tuple[Terms, Terms]:
    return _terms(f.phase(0)), _terms(f.phase(1))


def _less(terms: Terms, quotient: Terms, divisor: Terms) -> Terms:
    rest = dict(terms)
    for i, q in quotient.items():
        for j, x in divisor.items():
            rest[i + j] = rest.get(i + j, Fraction(0)) - q * x
    return {j: x for j, x in rest.items() if x}


def _divided(terms: Terms, divisor: Terms, window: range) -> tuple[Terms, Terms]:
    """The quotient, and the remainder that lies in the window."""
    quotient: Terms = {}
    while terms and (min(terms) < window.start or max(terms) >= window.stop):
        end = min if min(terms) < window.start else max
        i, j = end(terms), end(divisor)
        quotient[i - j] = q = terms[i] / divisor[j]
        others = ({k: x for k, x in t.items() if k != n} for t, n in ((terms, i), (divisor, j)))
        terms = _less(next(others), {i - j: q}, next(others))
    return quotient, terms


def _is_symmetric(side: int, taps: Terms) -> bool:
    """d[k] lies between s[k] and s[k + 1], and s[k] between d[k - 1] and d[k]."""
    return all(x == taps.get(1 - 2 * side - j, 0) for j, x in taps.items())
