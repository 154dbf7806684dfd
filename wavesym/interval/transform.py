"""The wavelet transform on the interval, in exact arithmetic."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from wavesym import limits
from wavesym.errors import InputError, LimitError
from wavesym.exact import Banded, Matrix, Scalar, divide, scalar
from wavesym.interval.levels import Level
from wavesym.interval.pyramid import Block, Pyramid, has_local_dual

EXACT_SIZE = 300_000
"""Numbers in an exact transform, times the degree of the basis's field."""

DENOMINATOR_DIGITS = 10_000
"""Digits of the values' common denominator, which each coarse coefficient inherits."""

Vector = list[Scalar]


@dataclass(frozen=True)
class _Step:
    """One level. Its vectors list the coarse coefficients and then the details."""

    mesh: Level

    @cached_property
    def primal(self) -> tuple[Banded, Banded]:
        return self.mesh.matrices()

    @cached_property
    def dual(self) -> tuple[Banded, Banded] | None:
        return self.mesh.matrices(self.mesh.dual_sides) if has_local_dual(self.mesh) else None

    def forward(self, x: Vector) -> Vector:
        return _split(self.dual, x) if self.dual else _solved(x, self.mesh.square() * 2)

    def adjoint(self, y: Vector) -> Vector:
        return _merged(self.dual, y) if self.dual else _solved(y, self.mesh.square().T * 2)

    def inverse(self, y: Vector) -> Vector:
        return [2 * x for x in _merged(self.primal, y)]

    def inverse_adjoint(self, x: Vector) -> Vector:
        return [2 * y for y in _split(self.primal, x)]


def _split(pair: tuple[Banded, Banded], x: Vector) -> Vector:
    return pair[0].apply(x) + pair[1].apply(x)


def _merged(pair: tuple[Banded, Banded], y: Vector) -> Vector:
    A, B = pair
    coarse, fine = A.apply(y[: A.height], transposed=True), B.apply(y[A.height :], transposed=True)
    return [p + q for p, q in zip(coarse, fine, strict=True)]


def _solved(x: Vector, M: Matrix) -> Vector:
    return divide(Matrix([x]), M).entries()


def _through(blocks: list[Block], x: Vector, *, transposed: bool = False) -> Vector:
    for place, M in blocks:
        x[place] = (Matrix([x[place]]) @ (M if transposed else M.T)).entries()
    return x


def _limit_denominator(x: Vector) -> None:
    common = 1
    for denominator in {value.denominator for value in x if isinstance(value, Fraction)}:
        if math.log10(common := math.lcm(common, denominator)) > DENOMINATOR_DIGITS:
            raise LimitError(
                f"the values' common denominator is past the limit of {DENOMINATOR_DIGITS} "
                "digits: transform them in floats"
            )


class Transform(Pyramid):
    """The exact multilevel transform: as many coefficients as values, and no wrap-around.

    Give the `size` of a signal, or the finest `level`. With a size and a scalar bank the values
    are by default `samples`, and so is the coarse part; otherwise they are the coefficients of
    the finest scaling functions, and `forward` gives those of `basis.functions(level)`. `levels`
    is by default as many as fit. The result lists the coarse part and then the details, finest
    last; `parts` has their slices.

    >>> from wavesym import derive
    >>> transform = Transform(derive("cdf2.2"), size=9)
    >>> print(*transform.forward(range(1, 10)))
    1 3 5 7 9 0 0 0 0
    """

    @cached_property
    def _steps(self) -> list[tuple[int, _Step]]:
        """From coarse to fine, each with the size of its finer level."""
        return [(mesh.finer.size, _Step(mesh)) for mesh in self.meshes[:-1]]

    def _vector(self, values: Iterable[object], *, dual: bool) -> Vector:
        limit = EXACT_SIZE // self.basis.field.degree
        limits.at_most(self.size, limit, "the size of an exact transform with this basis")
        if dual and self.levels and not self.basis.has_dual:
            what = "the size of an exact forward transform with no stored dual"
            limits.at_most(self.size, limits.DENSE_SIZE, what)
        if isinstance(values, str | bytes) or not isinstance(values, Iterable):
            raise InputError(f"expected a list of numbers, not {values!r:.40}")
        vector = []
        for index, value in enumerate(values):
            try:
                vector.append(scalar(value))
            except InputError as error:
                hint = ", or FastTransform for floats" * isinstance(value, float | complex)
                raise InputError(f"at index {index}: {error}{hint}") from None
        self._require_size(len(vector))
        _limit_denominator(vector)
        return vector

    def forward(self, values: Iterable[object]) -> Vector:
        """The coarse coefficients and the details."""
        before, after = self._blocks(dual=True)
        x = _through(before, self._vector(values, dual=True))
        for size, step in reversed(self._steps):
            x[:size] = step.forward(x[:size])
        if (R := self.recombination) is not None:
            x[: R.height] = _solved(x[: R.height], R)
        return _through(after, x)

    def inverse(self, values: Iterable[object]) -> Vector:
        """What `forward` was given."""
        before, after = self._blocks(dual=False)
        x = _through(after, self._vector(values, dual=False), transposed=True)
        if (R := self.recombination) is not None:
            x[: R.height] = (Matrix([x[: R.height]]) @ R).entries()
        for size, step in self._steps:
            x[:size] = step.inverse(x[:size])
        return _through(before, x, transposed=True)

    def adjoint(self, values: Iterable[object]) -> Vector:
        """The transpose of `forward`."""
        before, after = self._blocks(dual=True)
        x = _through(after, self._vector(values, dual=True), transposed=True)
        if (R := self.recombination) is not None:
            x[: R.height] = _solved(x[: R.height], R.T)
        for size, step in self._steps:
            x[:size] = step.adjoint(x[:size])
        return _through(before, x, transposed=True)

    def inverse_adjoint(self, values: Iterable[object]) -> Vector:
        """The transpose of `inverse`: the forward transform with primal and dual exchanged."""
        before, after = self._blocks(dual=False)
        x = _through(before, self._vector(values, dual=False))
        for size, step in reversed(self._steps):
            x[:size] = step.inverse_adjoint(x[:size])
        if (R := self.recombination) is not None:
            x[: R.height] = (Matrix([x[: R.height]]) @ R.T).entries()
        return _through(after, x)
