"""The Galerkin equations of an elliptic problem in a product, and their solution."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator

from wavesym import limits
from wavesym.errors import InputError
from wavesym.floats.arrays import Array, Map
from wavesym.galerkin.problems.elliptic import Elliptic
from wavesym.galerkin.tensor import diagnosis
from wavesym.galerkin.tensor.arrays import plus
from wavesym.galerkin.tensor.axis import Axis
from wavesym.galerkin.tensor.choice import checked_axes, chosen_bases, default_family
from wavesym.galerkin.tensor.fields import Field
from wavesym.galerkin.tensor.forms import Integral, WeakForm, kronecker_terms
from wavesym.galerkin.tensor.full import FullProduct
from wavesym.galerkin.tensor.iteration import RESIDUAL, solved
from wavesym.galerkin.tensor.lifting import Lifting, disagreement
from wavesym.galerkin.tensor.separable import SeparableInverse
from wavesym.galerkin.tensor.solution import ProductSolution
from wavesym.galerkin.tensor.sparse import SparseProduct
from wavesym.progress import step

_ROUGH = 0.01
"""The relative change of the solution from which a quadrature is in doubt."""


def product_axes(
    form: WeakForm,
    level: int,
    basis: Any,
    fields: Sequence[Field],
    *,
    sparse: bool,
    vectors: int = 1,
) -> tuple[Axis, ...]:
    """The axes of the basis that is given, or of the default one, within the limits of size."""
    if basis is None:
        basis = default_family(form, level, sparse=sparse)
    bases = chosen_bases(form, basis)
    return checked_axes(bases, level, sparse=sparse, fields=fields, vectors=vectors)


@dataclass(frozen=True, eq=False, repr=False)
class ProductSystem:
    """The Galerkin equations `operator @ x = loads` of an equation on [0, 1]^D.

    `elliptic_system` makes one, and `solution` turns your own solver's x into a function. In a
    full product, x holds the coefficients of the products of the finest scaling functions. In a
    sparse one, it holds those of products of wavelets that are orthogonalised in L2 and scaled.

    Attributes
    ----------
    operator, preconditioner : scipy.sparse.linalg.LinearOperator
        The Galerkin matrix, which is never formed, and an approximate inverse of it.
    loads : ndarray
        The right-hand side, with the faces' data in it.
    size : int
        The number of functions.
    is_definite : bool
        Whether both operators are symmetric and positive definite, as conjugate gradients need.

    Examples
    --------
    >>> from scipy.sparse.linalg import cg
    >>> from wavesym.galerkin import elliptic_system
    >>> system = elliptic_system(1, 5, dim=2)
    >>> x, _ = cg(system.operator, system.loads, M=system.preconditioner)
    >>> round(system.solution(x)(0.5, 0.5), 6)
    0.073671
    """

    _form: WeakForm
    _space: FullProduct | SparseProduct

    @classmethod
    def of(cls, equation: Elliptic, level: int, *, sparse: bool, basis: Any) -> ProductSystem:
        """The system of an `equation` at a `level`, in a `basis`; `sparse` chooses the product."""
        form, level = WeakForm.of(equation), limits.whole(level, "the level")
        form = form if sparse else form.compressed(level)
        fields = [integral.field for integral in (*form.integrals, *form.loads)]
        axes = product_axes(form, level, basis, fields, sparse=sparse)
        for data in form.dirichlet.values() if sparse or form.dim > 3 else ():
            data.require_separable()
        diagnosis.require_regular(form)
        diagnosis.require_elliptic_on(form, axes)
        diagnosis.note_coarseness(form, axes)
        if not sparse:
            return cls(form, FullProduct(axes))
        shift = form.reaction.samples.mean() / form.diffusion.samples.mean()
        return cls(form, SparseProduct.of(form, axes, shift))

    @property
    def size(self) -> int:
        return self._space.size

    @property
    def is_definite(self) -> bool:
        return bool(self._form.is_definite)

    def _linear(self, apply: Map, transposed: Map | None) -> Any:
        def checked(f: Map) -> Map:
            return lambda x: f(np.asarray(x, np.result_type(x, float)).ravel())

        dtype = float if self._form.is_real else complex
        shape, adjoint = (self.size, self.size), transposed and checked(transposed)
        return LinearOperator(shape, checked(apply), adjoint, dtype=dtype)

    @cached_property
    def operator(self) -> Any:
        with step("assembling"):
            apply = self._space.operator(self._form.integrals)
        swapped = [replace(i, trial=i.test, test=i.trial) for i in self._form.integrals]
        transposed = cache(partial(self._space.operator, swapped))
        return self._linear(apply, lambda x: transposed()(x.conj()).conj())

    @cached_property
    def preconditioner(self) -> Any:
        apply: Map
        if isinstance(space := self._space, SparseProduct):
            signs = abs(space.energies) / space.energies / self._form.diffusion.samples.mean()
            apply = partial(np.multiply, signs)
        else:
            with step("diagonalising the axes"):
                apply = SeparableInverse.of(self._form, space.axes)
        return self._linear(apply, apply if self._form.is_symmetric else None)

    @cached_property
    def _lifting(self) -> Lifting | None:
        data = self._form.dirichlet
        if not any(g.constant != 0 and g.samples.any() for g in data.values()):
            return None
        if faces := disagreement(data):
            names = " and ".join(f"x{axis + 1} = {side}" for axis, side in faces)
            what = f"the data of the faces {names} differ where they meet"
            if isinstance(self._space, SparseProduct):
                raise InputError(f"{what}, which a sparse product cannot resolve")
            diagnosis.note(f"{what}, so the solution is singular there and converges slowly")
        return Lifting.of(self._space.axes, data, sharp=bool(faces))

    def _sampled_loads(self, integral: Integral) -> Array:
        """With a note if a second rule would move their part of the solution, in energy."""
        space = self._space
        assert isinstance(space, FullProduct)
        change = space.quadrature_error(integral, loads := space.sampled_loads(integral))
        moved, whole = (abs(np.vdot(x, self.preconditioner @ x)) ** 0.5 for x in (change, loads))
        if moved > _ROUGH * whole:
            diagnosis.note(
                f"{integral.field.name} is too rough for the quadrature of this level: another "
                f"rule moves the solution by {moved / max(moved, whole):.1%}; compare two levels"
            )
        return loads

    @cached_property
    def loads(self) -> Array:
        space, lifting, total = self._space, self._lifting, np.zeros(self.size)
        for integral in self._form.loads:
            if not integral.field.is_separable:
                total = plus(total, self._sampled_loads(integral))
            elif products := list(integral.products()):
                weights, pieces = zip(*products, strict=True)
                columns = []
                for axis, own in zip(space.axes, zip(*pieces, strict=True), strict=True):
                    known = {piece: axis.loads(piece) for piece in set(own)}
                    columns.append(np.column_stack([known[piece] for piece in own]))
                total = plus(total, space.outer([columns[0] * weights, *columns[1:]]))
        if lifting:
            apart = [i for i in self._form.integrals if space.takes_apart(i.field)]
            for forms in kronecker_terms(apart):
                total = plus(total, -space.outer(lifting.loads(forms)))
            for integral in (i for i in self._form.integrals if i not in apart):
                assert isinstance(space, FullProduct)
                total = plus(total, -space.sampled_loads(integral, lifting))
        return total

    def solution(self, x: Any) -> ProductSolution:
        """The function of a vector of coefficients, with the Dirichlet data added.

        Raises
        ------
        InputError
            If x is not a vector of `size` numbers.
        """
        vector = np.asarray(x)
        if vector.shape != (self.size,) or vector.dtype.kind not in "iufc":
            raise InputError(f"expected a vector of {self.size} numbers, not {x!r:.40}")
        return ProductSolution(
            coefficients=vector * 1.0, system=self, _space=self._space, _lifting=self._lifting
        )

    def __repr__(self) -> str:
        kind = "sparse" if isinstance(self._space, SparseProduct) else "full"
        return f"<equations of a {kind} product on [0, 1]^{self._form.dim}: {self.size} functions>"


def solve_product(equation: Elliptic, level: int, *, sparse: bool, basis: Any) -> ProductSolution:
    """What `solve_elliptic` does in more than one dimension."""
    start = time.perf_counter()
    system = ProductSystem.of(equation, level, sparse=sparse, basis=basis)
    form, loads = system._form, system.loads
    field = form.reaction if form.reaction.samples.any() else form.diffusion
    # A flow that enters through a natural face makes an eigenvalue exponentially small.
    flows = any(b.constant != 0 for b in form.convection) and len(form.dirichlet) < 2 * form.dim
    mass = None if form.has_signs and not flows else system._space.operator([Integral(field)])

    def growth(x: Array) -> float:
        return diagnosis.checked_growth(mass(x), loads) if mass and loads.any() else 0.0

    A, P = system.operator, system.preconditioner
    # The data of a stiff Robin face are about alpha times as large as the other loads.
    stiff = max((abs(form.alphas[i.face] or 0) for i in form.loads if i.face), default=0)
    found = solved(
        A, P, loads, RESIDUAL / max(1, stiff / 100), definite=system.is_definite, watch=growth
    )
    if (factor := growth(found.x)) > 1e3:
        diagnosis.note(f"the problem is nearly singular: errors grow about {factor:.0e} times")
    if stiff > 1e10:
        diagnosis.note(f"data on a Robin face with ALPHA {stiff:.0e} lose digits: take dirichlet")
    elif found.residual > 1e-6:
        diagnosis.note(f"rounding leaves a relative residual of {found.residual:.0e}")
    return replace(
        system.solution(found.x),
        method="conjugate gradients" if system.is_definite else "GMRES",
        iterations=found.iterations,
        residual=found.residual,
        seconds=time.perf_counter() - start,
    )
