"""The lowest eigenvalues of -div(a grad u) + c u = lambda w u in a product."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from wavesym import limits
from wavesym.errors import InputError
from wavesym.floats.arrays import Array, Map
from wavesym.galerkin.problems.eigenpairs import Eigenpairs
from wavesym.galerkin.problems.elliptic import Elliptic
from wavesym.galerkin.solvers.uniform import warn_of_modes
from wavesym.galerkin.sources.coefficient import Coefficient, as_coefficient
from wavesym.galerkin.tensor.compression import compressed
from wavesym.galerkin.tensor.diagnosis import note_jumps, require_elliptic_on
from wavesym.galerkin.tensor.fields import Field
from wavesym.galerkin.tensor.forms import Integral, WeakForm
from wavesym.galerkin.tensor.full import FullProduct
from wavesym.galerkin.tensor.iteration import lowest_pairs
from wavesym.galerkin.tensor.separable import SeparableInverse
from wavesym.galerkin.tensor.solution import ProductSolution
from wavesym.galerkin.tensor.sparse import SparseProduct
from wavesym.galerkin.tensor.system import product_axes

COUNT = 200
"""Eigenvalues that are asked for at once."""


def eigen_product(
    equation: Elliptic, weight: Coefficient, count: int, level: int, *, sparse: bool, basis: Any
) -> Eigenpairs:
    """What `solve_eigen` does in more than one dimension."""
    began, form, w = time.perf_counter(), WeakForm.of(equation), Field.of(weight)
    count = limits.whole(count, "the number of eigenvalues", 1, COUNT)
    level = limits.whole(level, "the level")
    if not sparse:
        form, w = form.compressed(level), compressed(w, level, pointwise=True)
    form.diffusion.require_elliptic()
    if not form.is_symmetric or np.iscomplexobj(w.samples):
        raise InputError("an eigenproblem needs real coefficients and real Robin conditions")
    for field in (form.diffusion, w):
        if not field.samples.min() > 0:
            raise InputError(f"an eigenproblem needs {field.name} to be positive")
    width = count + 2 + count // 5
    fields = [w, *(integral.field for integral in form.integrals)]
    axes = product_axes(form, level, basis, fields, sparse=sparse, vectors=width)
    require_elliptic_on(form, axes)
    note_jumps(form, axes)
    space = SparseProduct.of(form, axes, _spread(form)) if sparse else FullProduct(axes)
    if count > space.size:
        raise InputError(
            f"level {level} has {space.size} functions, too few for {count} eigenvalues"
        )
    inverse, start = _guesses(form, space, min(width, space.size))
    A, B = space.operator(form.integrals), space.operator([Integral(w)])
    values, vectors, iterations = lowest_pairs(A, B, inverse, start, count)
    one = Field.of(as_coefficient(1, "1", form.dim))
    height = space.operator([Integral(one)])
    slopes = [space.operator([Integral(one, k, k)]) for k in range(form.dim)]
    squared = max((x @ slope(x)) / (x @ height(x)) for x in vectors[-8:] for slope in slopes)
    warn_of_modes(squared, min(axis.size for axis in axes))
    method, seconds = "LOBPCG", time.perf_counter() - began
    functions = tuple(
        ProductSolution(
            coefficients=x * np.sign(x[np.argmax(abs(x) > abs(x).max() / 2)]),
            method=method,
            iterations=iterations,
            seconds=seconds,
            _space=space,
        )
        for x in vectors
    )
    return Eigenpairs(values, functions, space.size, method, seconds)


def _spread(form: WeakForm) -> float:
    """How far the mean of c / a lies above its least value."""
    ratio = form.reaction.samples / form.diffusion.samples
    return float(ratio.mean() - ratio.min())


def _guesses(form: WeakForm, space: FullProduct | SparseProduct, width: int) -> tuple[Map, Array]:
    """A positive preconditioner and starting vectors. Noise gives them a part in every symmetry."""
    inverse: Map
    if isinstance(space, SparseProduct):
        inverse = partial(np.multiply, 1 / form.diffusion.samples.mean())
        start = np.zeros((width, space.size))
        start[range(width), np.argpartition(space.energies, width - 1)[:width]] = 1
    else:
        own = SeparableInverse.of(form, space.axes)
        inverse = own = replace(own, shift=own.shift - own.eigenvalues.min() + 10)
        start = own.lowest(width)
    random = np.random.default_rng(0)
    for row in start:
        noise = inverse(random.standard_normal(space.size))
        row += 1e-3 * np.linalg.norm(row) / np.linalg.norm(noise) * noise
    return inverse, start
