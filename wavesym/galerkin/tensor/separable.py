"""The preconditioner of a full product: the exact inverse of a nearby separable operator.

That operator has the diffusion a_1(x_1) ... a_D(x_D). Its convection along an axis, over the
diffusion, depends on that variable alone, and its reaction over the diffusion is a sum of such
functions. Then it is a Kronecker sum, which each axis's eigenvectors make diagonal, or its Schur
vectors triangular. What the diffusion has besides is put back by scaling with its square root on
both sides, if it is smooth. None of this depends on the level, so neither do the iterations.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce
from itertools import pairwise

import numpy as np
from scipy import linalg

from wavesym.floats.arrays import Array
from wavesym.galerkin.tensor.arrays import across, expanded, outer_sum
from wavesym.galerkin.tensor.axis import Axis, Rule, dense
from wavesym.galerkin.tensor.fields import Field
from wavesym.galerkin.tensor.forms import WeakForm

_MILD = 8
"""Up to this size, convection and imaginary parts are left to the iteration."""

_BLOCK = 32


@dataclass(frozen=True, eq=False, repr=False)
class SeparableInverse:
    """scale V (T_1 + ... + T_D + shift)^-1 V^H scale / unit, with V the product of `vectors`.

    Each T is upper triangular, or is a diagonal that is stored as a vector.
    """

    vectors: list[Array]
    triangles: list[Array]
    shift: complex
    scale: Array
    unit: complex
    is_real: bool

    @classmethod
    def of(cls, form: WeakForm, axes: Sequence[Axis]) -> SeparableInverse:
        fit = _Fit.of(form, axes)
        pairs = [fit.matrices(k) for k in range(len(axes))]
        is_real = not any(np.iscomplexobj(A) for A, *_ in pairs)
        if all(mild for *_, mild in pairs):
            is_real, found = True, _each(partial(linalg.eigh, check_finite=False), pairs)
        else:
            found = _each(_schur, pairs)
        triangles, vectors = map(list, zip(*found, strict=True))
        whole = cls(vectors, triangles, fit.shift, fit.scale, fit.unit, is_real)
        while abs(whole.eigenvalues).min() < 0.1:
            whole = replace(whole, shift=whole.shift + 0.25)
        return whole

    @cached_property
    def eigenvalues(self) -> Array:
        return outer_sum([T.diagonal() if T.ndim > 1 else T for T in self.triangles]) + self.shift

    def __call__(self, x: Array) -> Array:
        y = across(
            [V.conj().T for V in self.vectors], x.reshape(self.eigenvalues.shape) * self.scale
        )
        if self.triangles[0].ndim == 1:
            y = across(self.vectors, y / self.eigenvalues)
        else:
            _back_substitute(self.triangles, y, self.shift)
            y = across(self.vectors, y)
            y = y.real if self.is_real and np.isrealobj(x) and not self.shift.imag else y
        return np.asarray(y * (self.scale / self.unit)).ravel()

    def lowest(self, count: int) -> Array:
        """Rows that are the separable operator's first eigenfunctions."""
        values = self.eigenvalues
        first = np.argpartition(values.ravel(), count - 1)[:count]
        modes = [
            expanded([V[:, [n]] for V, n in zip(self.vectors, index, strict=True)]) * self.scale
            for index in zip(*np.unravel_index(first, values.shape), strict=True)
        ]
        return np.reshape(modes, (count, -1))


def _each(
    decomposed: Callable[[Array, Array], tuple[Array, Array]],
    pairs: Sequence[tuple[Array, Array, bool]],
) -> list[tuple[Array, Array]]:
    """An axis whose matrices are those of the axis before it shares their decomposition."""
    found = [decomposed(*pairs[0][:2])]
    for before, (A, M, _) in pairwise(pairs):
        same = np.array_equal(before[0], A) and np.array_equal(before[1], M)
        found.append(found[-1] if same else decomposed(A, M))
    return found


def _midpoints(count: int) -> Array:
    return (np.arange(count) + 0.5) / count


def _schur(A: Array, M: Array) -> tuple[Array, Array]:
    """T and V with V^H A V = T and V^H M V = 1."""
    inverse = linalg.solve_triangular(linalg.cholesky(M), np.eye(len(M)))
    T, Q = linalg.schur(inverse.T @ A @ inverse)
    T, Q = linalg.rsf2csf(T, Q) if np.isrealobj(T) else (T, Q)
    return T, inverse @ Q


def _back_substitute(triangles: Sequence[Array], x: Array, shift: complex) -> None:
    """Solve a Kronecker sum of upper triangles in place, by halving: Bartels and Stewart's way."""
    if x.ndim > 2 and len(x) == 1:
        return _back_substitute(triangles[1:], x[0], shift + triangles[0][0, 0])
    if x.ndim == 2 and max(x.shape) <= _BLOCK:
        first, second = triangles[0] + shift * np.eye(len(x)), triangles[1].conj()
        found, scale, _ = linalg.lapack.ztrsyl(first, second, x, tranb="C")
        x[...] = found / scale
        return None
    k = 0 if x.ndim > 2 else int(np.argmax(x.shape))
    T, half, rows = triangles[k], x.shape[k] // 2, x.swapaxes(0, k)
    for part in (slice(half, None), slice(half)):
        if part.stop:
            rows[part] -= np.tensordot(T[:half, half:], rows[half:], 1)
        own = [*triangles[:k], T[part, part], *triangles[k + 1 :]]
        _back_substitute(own, rows[part].swapaxes(0, k), shift)
    return None


@dataclass(frozen=True, eq=False)
class _Fit:
    """The separable operator's coefficients. The diffusion's factors are geometric means."""

    form: WeakForm
    axes: Sequence[Axis]
    is_varying: bool = True
    is_scaled: bool = True

    @classmethod
    def of(cls, form: WeakForm, axes: Sequence[Axis]) -> _Fit:
        """Scaling pays where the rest is smooth on the mesh. Across jumps, means can do harm."""
        fit, a = cls(form, axes), form.diffusion
        if a.constant is not None:
            return cls(form, axes, False, False)
        count = min({2: 64, 3: 32}.get(len(axes), 8), axes[0].splines.cells + 2)
        grid = [_midpoints(count)] * len(axes)
        values = abs(a.on_grid(grid)) + 1e-300
        rest = np.log(values / abs(fit.diffusion(grid)))
        if a.jumps:
            return cls(form, axes, bool(np.ptp(rest) < np.ptp(np.log(abs(values))) / 2), False)
        steps = [np.diff(rest, axis=k) for k in range(len(axes))]
        slope = math.sqrt(
            sum((s**2).mean() * len(x) ** 2 for s, x in zip(steps, grid, strict=True))
        )
        finest = max(abs(s).max() for s in steps) * len(grid[0]) / axes[0].splines.cells
        return cls(form, axes, True, bool(finest < 1 and slope < 6 * math.exp(np.ptp(rest) / 2)))

    @cached_property
    def _probe(self) -> Array:
        """The points of the other axes over which a coefficient is averaged."""
        return _midpoints(12 if len(self.axes) <= 3 else 4)

    def _along(self, k: int, x: Array) -> list[Array]:
        return [x if j == k else self._probe for j in range(len(self.axes))]

    def _mean(self, k: int, values: Array, x: Array) -> Array:
        return np.broadcast_to(values.mean(tuple(set(range(values.ndim)) - {k})), x.shape)

    @cached_property
    def unit(self) -> complex:
        """The diffusion's typical value, with its sign or phase."""
        values = self.form.diffusion.on_grid([self._probe] * len(self.axes))
        phase = (values / abs(values)).mean()
        found: complex = (np.exp(np.log(abs(values)).mean()) * phase / abs(phase)).item()
        return found

    def _factor(self, k: int, x: Array) -> Array:
        if not self.is_varying:
            return np.ones(len(x))
        values = self.form.diffusion.on_grid(self._along(k, np.clip(x, 1e-9, 1 - 1e-9)))
        return np.asarray(np.exp(self._mean(k, np.log(abs(values) + 1e-300), x)) / abs(self.unit))

    def diffusion(self, grid: Sequence[Array]) -> Array:
        factors = [self._factor(k, x) for k, x in enumerate(grid)]
        return np.asarray(self.unit * reduce(np.multiply.outer, factors))

    @property
    def scale(self) -> Array:
        if not self.is_scaled:
            return np.ones(1)
        centres = [axis.centres for axis in self.axes]
        return np.asarray(np.sqrt(self.diffusion(centres) / self.form.diffusion.on_grid(centres)))

    def _relative(self, field: Field, grid: Sequence[Array]) -> Array:
        a = self.form.diffusion.on_grid(grid) if self.is_scaled else self.diffusion(grid)
        return np.asarray(field.on_grid(grid) / a)

    def _profile(self, field: Field, k: int, x: Array) -> Array:
        if field.constant == 0:
            return np.zeros(len(x))
        return self._mean(k, self._relative(field, self._along(k, x)), x)

    @cached_property
    def _mean_reaction(self) -> complex:
        found: complex = self._profile(self.form.reaction, 0, self._probe).mean().item()
        return found

    @property
    def shift(self) -> complex:
        """The mean reaction, and enough to keep the fit from falling below the least one."""
        if (c := self.form.reaction).constant == 0:
            return 0.0
        profiles = [self._profile(c, k, self._probe) - self._mean_reaction for k in range(c.dim)]
        fitted = sum(profile.real.min() for profile in profiles) + self._mean_reaction.real
        least = self._relative(c, [self._probe] * c.dim).real.min()
        return self._mean_reaction + (max(0.0, float(least - fitted)) if least >= 0 else 0.0)

    def matrices(self, k: int) -> tuple[Array, Array, bool]:
        """An axis's operator and mass matrix, and whether the first was left symmetric."""
        form, axis = self.form, self.axes[k]
        x, weights = axis.rule([x for field in form.coefficients for x in field.breaks[k]])
        weights = weights * self._factor(k, x)
        b = self._profile(form.convection[k], k, x)
        c: Array = self._profile(form.reaction, k, x) - self._mean_reaction
        alphas: Array = np.array([form.alphas[k, side] or 0 for side in (0, 1)])
        mild = max(abs(b).max(), abs(c.imag).max() ** 0.5, abs(alphas.imag).max() * 8) <= _MILD
        if mild:
            b, c, alphas = 0 * b.real, c.real, alphas.real
        A = dense(axis.integrals(Rule(x, weights), 1, 1))
        for trial, profile in enumerate((c, b)):
            if profile.any():
                A = A + dense(axis.integrals(Rule(x, weights * profile), trial, 0))
        if alphas.any():
            ends = np.array([0.0, 1.0])
            A = A + dense(axis.integrals(Rule(ends, alphas * self._factor(k, ends)), 0, 0))
        return A, dense(axis.integrals(Rule(x, weights), 0, 0)), mild
