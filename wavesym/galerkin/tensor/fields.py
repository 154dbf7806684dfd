"""A coefficient, a source or boundary data on [0, 1]^D, with its sum of products if it has one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial, reduce
from itertools import product

import numpy as np

from wavesym.errors import InputError
from wavesym.floats.arrays import Array, Map
from wavesym.galerkin.problems.elliptic import require_elliptic
from wavesym.galerkin.sources import formula
from wavesym.galerkin.sources.coefficient import Coefficient
from wavesym.galerkin.tensor.separation import Inseparable, separated
from wavesym.text.expression import Call, Expression, walk

LARGEST = 1e100
_SAMPLES = 256


@dataclass(frozen=True, eq=False)
class Factor:
    """A function of one variable, whose formula changes at `breaks`. It is part of `name`."""

    name: str
    function: Map
    breaks: tuple[float, ...] = ()
    is_smooth: bool = False
    """Whether it is known to need no adaptive quadrature."""

    def __call__(self, x: Array) -> Array:
        found = self.function(x)
        return found if found.shape == x.shape else np.broadcast_to(found, x.shape)


Products = list[tuple[complex, tuple[Factor | None, ...]]]
"""Each product's weight, and its factor on each axis. None stands for 1."""


@dataclass(frozen=True, eq=False)
class Field:
    """A function of D arrays that broadcast. It depends on `axes` alone.

    `expansion` gives its products, or raises `Inseparable`.
    """

    name: str
    function: Callable[..., Array]
    axes: frozenset[int]
    breaks: tuple[tuple[float, ...], ...]
    expansion: Callable[[], Products]
    may_jump: bool = True
    is_short: bool = False
    """Whether it is an expression whose expansion costs next to nothing."""

    @classmethod
    def of(cls, given: Coefficient) -> Field:
        breaks: tuple[tuple[float, ...], ...] = ((),) * given.dim
        if isinstance(value := given.given, int | float):
            return cls(given.name, lambda *_: np.array(float(value)), frozenset(), breaks, list)
        parts = list(walk(given.tree)) if given.tree else []
        steps = {part.function for part in parts if isinstance(part, Call)} & {"chi", "abs"}
        if "chi" in steps:
            breaks = tuple(tuple(map(float, given.breaks(axis))) for axis in range(given.dim))
        expansion, may_jump = partial(_expansion, given, breaks), bool(steps or not given.tree)
        is_short = 0 < len(parts) <= 60
        return cls(given.name, given.compact, given.axes, breaks, expansion, may_jump, is_short)

    @property
    def dim(self) -> int:
        return len(self.breaks)

    def __call__(self, *x: Array) -> Array:
        found = np.asarray(self.function(*x))
        if not abs(found).max() < LARGEST:
            found, *points = np.broadcast_arrays(found, *x)
            bad = np.unravel_index(np.argmin(abs(found) < LARGEST), found.shape)
            place = ", ".join(f"{axis[bad]:.6g}" for axis in points)
            raise InputError(f"{self.name} is not finite and below 1e100 at ({place})")
        return found

    def on_grid(self, grid: Sequence[Array]) -> Array:
        """The values on the product of lists of points, as an array that broadcasts to it."""
        found = self(*np.ix_(*grid))
        return found.reshape(found.shape or (1,) * self.dim)

    @cached_property
    def constant(self) -> complex | None:
        return None if self.axes else self(*[np.array(0.5)] * self.dim).item()

    @cached_property
    def samples(self) -> Array:
        """The values at some scattered points, which show the field's sign and size."""
        values = self(*scattered(self.breaks)) if self.axes else np.array(self.constant)
        return values if values.ndim else np.full(_SAMPLES, values)

    @cached_property
    def _separated(self) -> Products | Inseparable:
        if self.constant is not None:
            return [(self.constant, (None,) * self.dim)] if self.constant else []
        if len(self.axes) == 1:
            (axis,) = self.axes

            def line(x: Array) -> Array:
                return self(*(x if k == axis else np.array(0.5) for k in range(self.dim)))

            factor = Factor(self.name, line, self.breaks[axis])
            return [(1, tuple(factor if k == axis else None for k in range(self.dim)))]
        try:
            return self.expansion()
        except Inseparable as error:
            return Inseparable(*error.args)  # Its traceback would keep the callers' arrays alive.

    @property
    def is_separable(self) -> bool:
        return not isinstance(self._separated, Inseparable)

    def products(self) -> Products:
        if isinstance(self._separated, Inseparable):
            raise Inseparable(*self._separated.args)
        return self._separated

    def require_separable(self) -> None:
        if isinstance(self._separated, Inseparable):
            why = str(self._separated) or "a part of it mixes variables"
            raise InputError(
                f"a sparse product needs {self.name} as a sum of products of functions of one "
                f"variable each, such as x*y + exp(x + y), but {why}"
            )

    def require_elliptic(self) -> None:
        """Refuse a diffusion that vanishes or changes sign, inside or near a corner."""
        corners = np.array([*product([1e-6, 1 - 1e-6], repeat=self.dim)]).T
        x = np.hstack([scattered(self.breaks, 4 * _SAMPLES), corners])
        require_elliptic(self(*x), *x)

    def on_face(self, axis: int, side: int) -> Field:
        """The field with one variable held at 0 or 1."""

        def function(*x: Array) -> Array:
            return self(*x[:axis], np.array(float(side)), *x[axis + 1 :])

        def expansion() -> Products:
            found: Products = []
            for weight, factors in self.products():
                value = f(np.array([float(side)])).item() if (f := factors[axis]) else 1
                if not abs(value) < LARGEST:
                    raise Inseparable("one of its factors is not finite on a face")
                found += [(weight * value, (*factors[:axis], None, *factors[axis + 1 :]))]
            return [term for term in found if term[0]]

        return Field(self.name, function, self.axes - {axis}, self.breaks, expansion)

    def __mul__(self, other: Field) -> Field:
        def function(*x: Array) -> Array:
            return np.asarray(self(*x) * other(*x))

        def expansion() -> Products:
            pairs = product(self.products(), other.products())
            return [(v * w, tuple(map(_times, f, g))) for (v, f), (w, g) in pairs]

        breaks = tuple(own + more for own, more in zip(self.breaks, other.breaks, strict=True))
        return Field(self.name, function, self.axes | other.axes, breaks, expansion)

    @cached_property
    def jumps(self) -> list[tuple[int, float]]:
        """Axes and places at which the field jumps, found by zooming in along some lines."""
        found = []
        for axis in sorted(self.axes) if self.may_jump else ():
            lines = list(scattered(self.breaks)[:, :32, None])
            x = np.tile(np.linspace(1e-9, 1 - 1e-9, 65), (32, 1))
            for _ in range(8):
                values = np.broadcast_to(self(*lines[:axis], x, *lines[axis + 1 :]), x.shape)
                steps = abs(np.diff(values)) / (abs(values[:, 1:]) + abs(values[:, :-1]) + 1e-300)
                if not (steep := steps.max(axis=1) > 1e-3).any():
                    break
                ends = np.take_along_axis(x, steps.argmax(axis=1)[:, None] + [0, 1], axis=1)
                x = ends[:, :1] + np.diff(ends) * np.arange(33) / 32
            found += [(axis, float(place)) for place in x[steep, 0]]
        return found


@lru_cache(maxsize=16)
def scattered(breaks: tuple[tuple[float, ...], ...], count: int = _SAMPLES) -> Array:
    """Fixed points inside the cube, by axis. Each piece between the breaks gets its share."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13])[: len(breaks), None]
    uniform = steps * np.arange(1, count + 1) % 1
    edges = [sorted({0.0, *own, 1.0}) for own in breaks]
    pairs = zip(uniform, edges, strict=True)
    return np.array([np.interp(t, np.linspace(0, 1, len(x)), x) for t, x in pairs])


def _times(f: Factor | None, g: Factor | None) -> Factor | None:
    return Factor(f.name, lambda x: f(x) * g(x), f.breaks + g.breaks) if f and g else f or g


def _values(tree: Expression, dim: int, x: Array) -> Array:
    found = formula.values(tree, *[x] * dim)
    return found.real if np.iscomplexobj(found) and not found.imag.any() else found


def _expansion(given: Coefficient, breaks: tuple[tuple[float, ...], ...]) -> Products:
    """The products of an expression, once they are seen to add up to it without cancelling."""
    if given.tree is None:
        raise Inseparable("it is a Python function, and only an expression can be taken apart")
    known: dict[Expression | None, Factor | None] = {None: None}
    found: Products = []
    with np.errstate(all="ignore"):
        for weight, trees in separated(given.tree):
            for axis, tree in trees.items():
                known.setdefault(
                    tree, Factor(given.name, partial(_values, tree, given.dim), breaks[axis])
                )
            found.append((weight, tuple(known[trees.get(axis)] for axis in range(given.dim))))
        x = scattered(breaks)
        true = np.broadcast_to(given(*x), _SAMPLES)
        terms = [
            reduce(np.multiply, [f(t) for f, t in zip(fs, x, strict=True) if f], np.array(weight))
            for weight, fs in found
        ]
        size = abs(true).max()
        if not abs(sum(terms) - true).max() <= 1e-11 * (size or np.inf):
            raise Inseparable("its products cancel or overflow in floats")
    if not true.imag.any() and any(np.iscomplexobj(term) for term in terms):
        raise Inseparable("its factors are complex, though it is real")
    return found
