"""A finitely supported filter with matrix taps."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from typing import Self

from wavesym.exact import (
    Balls,
    Domain,
    Laurent,
    Matrix,
    Scalar,
    bits_for,
    hstack,
    notation,
    solve,
    vstack,
)


@dataclass(frozen=True)
class Definition:
    """What is known exactly of a filter in balls, and how to make it at any precision.

    `source` is the exact filter, or a function that can be pickled and gives the filter in the
    balls that it is passed. A scalar mask may state the order of its `sum_rules`, and its
    `autocorrelation` a(z) a(1/z) where that is exact. A wavelet filter that is made from it by
    alternating the signs has as many `vanishing_moments`.
    """

    source: Filter | Callable[[Balls], Filter]
    sum_rules: int | None = None
    autocorrelation: Filter | None = None
    vanishing_moments: int | None = None


def balls_for(length: int, digits: int = 30) -> Balls:
    """The balls in which work on filters with that many taps begins."""
    return Balls(-(-(2 * bits_for(digits) + 16 * length) // 64) * 64, digits)


class Filter(Laurent):
    """The taps f(start), f(start + 1), ...: exact numbers, or r x r matrices of them.

    A mask `a` defines phi = 2 sum a(k) phi(2x - k), so a scalar mask sums to 1. `f[k]` is a tap,
    always as a `Matrix`. Filters can be added and scaled, and `f @ g` is their convolution.

    Parameters
    ----------
    taps : list
        Each is an exact number, a `Matrix`, or a list of rows. Zeros at either end are dropped.
    start : int
        The index of the first tap.

    Raises
    ------
    InputError
        If there is no tap, if the taps differ in shape, or if an entry is a float.

    Examples
    --------
    >>> hat = Filter(["1/4", "1/2", "1/4"], start=-1)
    >>> hat
    Filter(['1/4', '1/2', '1/4'], start=-1)
    >>> hat[0], hat.support
    (Matrix([['1/2']]), (-1, 1))
    """

    definition: Definition | None = None

    @classmethod
    def defined(cls, definition: Definition, domain: Balls) -> Self:
        """The filter of a `definition`, in the balls of that `domain`."""
        found = _made(definition.source, domain)
        return cls([tap.over(domain) for tap in found], found.start)._with(definition)

    def _with(self, definition: Definition) -> Self:
        object.__setattr__(self, "definition", definition)
        return self

    @property
    def exact(self) -> Filter | None:
        """The filter itself, or the exact one that its balls were made from; None if unknown."""
        if not isinstance(self.domain, Balls):
            return self
        source = self.definition and self.definition.source
        return source if isinstance(source, Filter) else None

    @property
    def sharp(self) -> Filter:
        """The filter itself, or in place of a table's few digits the balls of its definition."""
        domain = self.definition and self.domain
        is_coarse = isinstance(domain, Balls) and domain != domain.sharp
        return self.over(domain.sharp) if isinstance(domain, Balls) and is_coarse else self

    def with_taps(self, taps: Sequence[Matrix]) -> Self:
        """The same filter, with its definition, where `taps` are other balls around its own."""
        found = type(self)(taps, self.start)
        return found._with(self.definition) if self.definition else found

    def over(self, domain: Domain) -> Self:
        """The filter in another domain. In balls it is made anew, if it has a definition."""
        if isinstance(domain, Balls) and (self.definition or self.exact):
            return self.defined(self.definition or Definition(self), domain)
        return super().over(domain)

    def _changed(self, method: str, *arguments: object, is_mask: bool = False) -> Self:
        """A method of `Laurent`, which the definition follows."""
        changed: Self = getattr(Laurent, method)(self, *arguments)
        if (known := self.definition) is None or changed.is_zero():
            return changed
        if isinstance(known.source, Filter):
            source = getattr(known.source, method)(*arguments)
        else:
            source = partial(_then, known.source, method, arguments)
        orders = (known.sum_rules, known.vanishing_moments)[:: -1 if method == "alternated" else 1]
        autocorrelation = known.autocorrelation if is_mask else None
        return changed._with(Definition(source, orders[0], autocorrelation, orders[1]))

    def shifted(self, by: int) -> Self:
        """The filter with the taps f(k - by)."""
        return self._changed("shifted", by, is_mask=True)

    def reflected(self) -> Self:
        """The filter with the taps f(-k)."""
        return self._changed("reflected", is_mask=True)

    def alternated(self) -> Self:
        """The filter with the taps (-1)^k f(k)."""
        return self._changed("alternated")

    def __mul__(self, factor: Scalar | int) -> Self:
        if isinstance(factor, int | Fraction):
            return self._changed("__mul__", factor, is_mask=factor == 1)
        return super().__mul__(factor)

    def __hash__(self) -> int:
        """No cache may answer for a defined filter with what was guessed of its bare taps."""
        exact = self.definition and self.exact
        return hash((self.taps, self.start, self.definition is None, exact))

    @property
    def multiplicity(self) -> int:
        """r, the number of components."""
        return self.shape[1]

    @property
    def support(self) -> tuple[int, int]:
        """The first and the last index."""
        return self.start, self.end

    def moment(self, n: int) -> Matrix:
        """The sum of k^n f(k)."""
        powers = Matrix([[k ** int(n)] for k in range(self.start, self.end + 1)])
        return self.row() @ powers.kron(Matrix.identity(self.multiplicity))

    def block(self, coarse: Sequence[int], fine: range) -> Matrix:
        """The block matrix (f(k - 2n)), with n in `coarse` down and k in `fine` across."""
        r, row = self.multiplicity, self.row()
        width = r * len(fine)
        rows = [row.placed(r * (2 * n + self.start - fine.start), width) for n in coarse]
        return vstack(rows, width)

    def polyphase(self) -> Laurent:
        """Tap k holds f(2k) and f(2k + 1) side by side."""
        span = range(self.start // 2, self.end // 2 + 1)
        return Laurent([hstack([self[2 * k], self[2 * k + 1]]) for k in span], span.start)

    def is_left_prime(self) -> bool:
        """Whether the polyphase form has full row rank at every z, so a finite right inverse."""
        rows, length = self.shape[0], len(self.taps)
        coarse = range(-(rows + 1) * length, (rows + 1) * length + 1)
        block = self.block(coarse, range(self.start - rows * length, self.end + rows * length + 1))
        unit = Matrix.identity(rows).placed(-coarse.start * rows, block.height)
        return solve(block.T, unit) is not None

    def __repr__(self) -> str:
        if self.shape != (1, 1) or len(self.taps) > 12:
            return f"<{self.shape[0]} x {self.shape[1]} filter on [{self.start}, {self.end}]>"
        return f"Filter({[notation.text(tap[0, 0]) for tap in self]}, start={self.start})"

    def __str__(self) -> str:
        span = f"on [{self.start}, {self.end}]"
        if self.shape == (1, 1):
            return f"{{{', '.join(notation.text(tap[0, 0]) for tap in self)}}} {span}"
        grids = [notation.grid(tap.tolist()) for tap in self]
        return "\n".join("  ".join(line) for line in zip(*grids, strict=True)) + f" {span}"

    def latex(self) -> str:
        """The filter as the paper writes it, for LaTeX's math mode."""
        taps = (
            notation.latex(tap[0, 0])
            if tap.shape == (1, 1)
            else notation.latex_matrix(tap.tolist())
            for tap in self
        )
        return rf"\left\{{{', '.join(taps)}\right\}}_{{[{self.start},{self.end}]}}"

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


def _made(source: Filter | Callable[[Balls], Filter], domain: Balls) -> Filter:
    return source if isinstance(source, Filter) else _computed(source, domain)


@lru_cache(maxsize=64)
def _computed(source: Callable[[Balls], Filter], domain: Balls) -> Filter:
    return source(domain)


def _then(
    source: Callable[[Balls], Filter], method: str, arguments: tuple[object, ...], domain: Balls
) -> Filter:
    changed: Filter = getattr(_computed(source, domain), method)(*arguments)
    return changed
