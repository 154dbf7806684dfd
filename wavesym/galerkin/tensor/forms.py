"""The weak form of an equation as a list of integrals, and those as sums of Kronecker products."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from wavesym.galerkin.problems.elliptic import Elliptic
from wavesym.galerkin.tensor.axis import MASS, Form, Piece
from wavesym.galerkin.tensor.compression import compressed
from wavesym.galerkin.tensor.fields import Field

Place = tuple[int, int]
"""A face: its axis, and the value 0 or 1 of that variable."""


@dataclass(frozen=True)
class Integral:
    """Of weight * field * u * v over the cube or a `face`; a load has no u.

    `trial` and `test` are the axes along which u and v are differentiated, if any.
    """

    field: Field
    trial: int | None = None
    test: int | None = None
    face: Place | None = None
    weight: complex = 1

    def side(self, axis: int) -> int | None:
        return self.face[1] if self.face and self.face[0] == axis else None

    def products(self) -> Iterator[tuple[complex, tuple[Piece, ...]]]:
        """A piece on each axis, for each of the field's products."""
        for weight, factors in self.field.products():
            pieces = (
                Piece(f, int(self.trial == k), int(self.test == k), self.side(k))
                for k, f in enumerate(factors)
            )
            yield self.weight * weight, tuple(pieces)


def kronecker_terms(integrals: Sequence[Integral]) -> list[tuple[Form, ...]]:
    """A form on each axis, for each term. Terms that differ on one axis alone are joined."""
    terms: list[tuple[complex, tuple[Form, ...]]] = [
        (weight, tuple(((1, piece),) for piece in pieces))
        for integral in integrals
        for weight, pieces in integral.products()
    ]
    for k in range(len(terms[0][1]) if terms else 0):
        groups: dict[tuple[Form, ...], list[tuple[complex, Form]]] = {}
        for weight, forms in terms:
            groups.setdefault((*forms[:k], *forms[k + 1 :]), []).append((weight, forms[k]))
        terms = []
        for others, group in groups.items():
            joined = tuple((w * v, piece) for w, form in group for v, piece in form)
            weight, own = (1, joined) if group[1:] else group[0]
            terms.append((weight, (*others[:k], own, *others[k:])))
    return [_weighted(weight, forms) for weight, forms in terms]


def _weighted(weight: complex, forms: tuple[Form, ...]) -> tuple[Form, ...]:
    """The weight goes to an axis that has more than a mass matrix already."""
    k = next((k for k, form in enumerate(forms) if form != MASS), 0)
    return (*forms[:k], tuple((weight * w, piece) for w, piece in forms[k]), *forms[k + 1 :])


@dataclass(frozen=True, eq=False, repr=False)
class WeakForm:
    """An elliptic equation with its coefficients as fields.

    A face has alpha None where it is a Dirichlet face, and else du/dn + alpha u = sign * data.
    """

    diffusion: Field
    convection: tuple[Field, ...]
    reaction: Field
    source: Field
    alphas: dict[Place, complex | None]
    data: dict[Place, Field]
    signs: dict[Place, int]

    @classmethod
    def of(cls, equation: Elliptic) -> WeakForm:
        faces = {
            (axis, side): face
            for axis, pair in enumerate(equation.faces)
            for side, face in enumerate(pair)
        }
        return cls(
            Field.of(equation.diffusion),
            tuple(map(Field.of, equation.convection)),
            Field.of(equation.reaction),
            Field.of(equation.source),
            {place: face.alpha for place, face in faces.items()},
            {place: Field.of(face.values).on_face(*place) for place, face in faces.items()},
            {place: face.sign for place, face in faces.items()},
        )

    def compressed(self, level: int) -> WeakForm:
        """With sums of products for the smooth functions that have none."""
        return replace(
            self,
            diffusion=compressed(self.diffusion, level, pointwise=True),
            convection=tuple(compressed(b, level) for b in self.convection),
            reaction=compressed(self.reaction, level),
            source=compressed(self.source, level),
        )

    @property
    def dim(self) -> int:
        return self.diffusion.dim

    @cached_property
    def integrals(self) -> list[Integral]:
        """The bilinear form."""
        a = self.diffusion
        found = [Integral(a, k, k) for k in range(self.dim)]
        found += [Integral(b, k) for k, b in enumerate(self.convection)]
        found += [Integral(self.reaction)]
        found += [
            Integral(a.on_face(*place), face=place, weight=alpha)
            for place, alpha in self.alphas.items()
            if alpha
        ]
        return [integral for integral in found if integral.field.constant != 0]

    @cached_property
    def loads(self) -> list[Integral]:
        """The source, and the data of the Neumann and Robin faces."""
        return [Integral(self.source)] + [
            Integral(data * self.diffusion.on_face(*place), face=place, weight=self.signs[place])
            for place, data in self.data.items()
            if self.alphas[place] is not None and data.constant != 0
        ]

    @property
    def dirichlet(self) -> dict[Place, Field]:
        return {place: data for place, data in self.data.items() if self.alphas[place] is None}

    @property
    def coefficients(self) -> tuple[Field, ...]:
        return self.diffusion, *self.convection, self.reaction

    @cached_property
    def is_real(self) -> bool:
        """Whether the operator is."""
        values: list[Any] = [*(field.samples for field in self.coefficients), *self.alphas.values()]
        return not any(np.iscomplexobj(x) for x in values)

    @property
    def is_symmetric(self) -> bool:
        return self.is_real and all(b.constant == 0 for b in self.convection)

    @cached_property
    def has_signs(self) -> bool:
        """Whether c / a and every alpha have real parts from 0 up, so that nothing resonates."""
        ratio = self.reaction.samples / self.diffusion.samples
        return ratio.real.min() >= 0 and all((x or 0).real >= 0 for x in self.alphas.values())

    @property
    def is_definite(self) -> bool:
        return self.is_symmetric and self.has_signs and self.diffusion.samples[0] > 0
