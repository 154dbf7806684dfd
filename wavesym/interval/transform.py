"""The wavelet transform on the interval, in exact arithmetic."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from wavesym import limits
from wavesym.errors import InputError, LimitError
from wavesym.exact import Balls, Banded, Matrix, Scalar, divide, inverse, scalar
from wavesym.interval.levels import Level
from wavesym.interval.pyramid import Pyramid, Stages, has_local_dual

EXACT_SIZE = 300_000
"""Numbers in an exact transform, times the degree of the basis's field."""

DENOMINATOR_DIGITS = 10_000
"""Digits of the values' common denominator, which each coarse coefficient inherits."""

Vector = list[Scalar]


@dataclass(frozen=True)
class _Step:
    """One level: twice the primal matrices, or their inverse transpose, which is the `dual`."""

    mesh: Level
    dual: bool

    @cached_property
    def _pair(self) -> tuple[Banded, Banded] | None:
        if not self.dual:
            return self.mesh.matrices()
        return self.mesh.matrices(self.mesh.dual_sides) if has_local_dual(self.mesh) else None

    def _scaled(self, x: Vector) -> Vector:
        return x if self.dual else [2 * value for value in x]

    def split(self, x: Vector, out: Vector, part: slice) -> Vector:
        if self._pair is None:
            y = divide(Matrix([x]), self.mesh.square() * 2).entries()
        else:
            y = self._scaled(self._pair[0].apply(x) + self._pair[1].apply(x))
        out[part] = y[part]
        return y[: part.start]

    def merge(self, coarse: Vector, details: Vector) -> Vector:
        if self._pair is None:
            return divide(Matrix([coarse + details]), self.mesh.square().T * 2).entries()
        A, B = self._pair
        both = zip(A.apply(coarse, transposed=True), B.apply(details, transposed=True), strict=True)
        return self._scaled([p + q for p, q in both])


def _limit_denominator(x: Vector) -> None:
    common = 1
    for denominator in {value.denominator for value in x if isinstance(value, Fraction)}:
        if math.log10(common := math.lcm(common, denominator)) > DENOMINATOR_DIGITS:
            raise LimitError(
                f"the values' common denominator is past the limit of {DENOMINATOR_DIGITS} "
                "digits: transform them in floats"
            )


class Transform(Pyramid):
    """The exact multilevel transform of a basis: as many coefficients as values.

    The result lists the coarse part and then the details, finest last, and `parts` has their
    slices. `galerkin.FastTransform` is the same in floats, and `signal.wavedec` takes any length.

    Parameters
    ----------
    basis : Basis, str or path
        A basis, a preset's name or a table.
    level : int, optional
        The finest level. Give this or `size`.
    size : int, optional
        The number of values.
    levels : int, optional
        The number of levels of details, by default as many as fit.
    samples : bool, optional
        Whether the values, and the coarse part, are samples of a function. That is the default with
        a `size`, a scalar bank and no Robin end. Otherwise the values are coefficients of the
        finest scaling functions, and `forward` gives those of `basis.functions(level)`.

    Raises
    ------
    InputError
        If the size does not fit the basis. The message names the nearest sizes that do.

    Examples
    --------
    >>> from wavesym import derive
    >>> transform = Transform(derive("cdf2.2"), size=9)
    >>> print(*transform.forward(range(1, 10)))
    1 3 5 7 9 0 0 0 0
    """

    def _stages(self, *, dual: bool) -> Stages:
        levels = [_Step(mesh, dual) for mesh in self.meshes[:-1]]
        return self._around(levels, lambda M: M, inverse, dual=dual)

    def _vector(self, values: Iterable[object], *, dual: bool) -> Vector:
        domain = self.basis.domain
        limit = EXACT_SIZE // (1 if isinstance(domain, Balls) else domain.field.degree)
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
        """Compute the wavelet coefficients.

        Parameters
        ----------
        values : iterable
            `size` exact numbers. A float is refused.

        Returns
        -------
        list
            The coarse part, and then the details of each level.
        """
        return list(self._down(x := self._vector(values, dual=True), x.copy(), dual=True))

    def inverse(self, values: Iterable[object]) -> Vector:
        """Reconstruct the values from their wavelet coefficients.

        Parameters
        ----------
        values : iterable
            The coefficients, as `forward` lists them.

        Returns
        -------
        list

        Examples
        --------
        >>> from wavesym import derive
        >>> print(*Transform(derive("cdf2.2"), size=9).inverse([1, 3, 5, 7, 9, 0, 0, 0, 0]))
        1 2 3 4 5 6 7 8 9
        """
        return list(self._up(self._vector(values, dual=False), dual=False))

    def adjoint(self, values: Iterable[object]) -> Vector:
        """Multiply the `values` by the transpose of `forward`."""
        return list(self._up(self._vector(values, dual=True), dual=True))

    def inverse_adjoint(self, values: Iterable[object]) -> Vector:
        """Multiply the `values` by the transpose of `inverse`: `forward` with the duals swapped."""
        return list(self._down(x := self._vector(values, dual=False), x.copy(), dual=False))
