"""A bank or a basis as it is exported: rescaled, with its convention, ready for any format."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, cycle, islice, repeat
from typing import Any

from wavesym.derivation.derive import is_orthogonal
from wavesym.errors import MathError
from wavesym.exact import Balls, Matrix, RationalFunctions, Scalar
from wavesym.filters import Bank, Filter
from wavesym.interval import Basis, End, Side, SquaredNorms
from wavesym.interval.robin import in_powers
from wavesym.refinable import Refinable, bracket
from wavesym.tables.store import convention
from wavesym.tables.store.document import LISTING_FORMAT, Document
from wavesym.text.surds import Surd
from wavesym.verify import certify
from wavesym.verify.primal import CAVEAT, is_primal_only

Rows = list[list[Surd]]
Norms = Sequence[Scalar]


def _rescaled(M: Matrix, square: int, down: Norms, across: Norms, *, dual: bool = False) -> Rows:
    """sqrt(square) M, between functions of these squared norms once they are given norm 1.

    A dual function is multiplied by the norm that divides its primal partner.
    """
    return [
        [
            Surd(x, square * (row / column if dual else column / row))
            for x, column in zip(entries, across, strict=False)
        ]
        for entries, row in zip(M.tolist(), down, strict=False)
    ]


def _along(boundary: Norms, interior: Norms, count: int) -> list[Scalar]:
    return list(islice(chain(boundary, cycle(interior)), count))


@dataclass(frozen=True)
class Listing:
    """`digits` is None where numbers stay exact if the format allows.

    A listing that is `typeset` holds a Robin end's formulas, and any other their coefficients.
    """

    subject: Bank | Basis
    normalisation: str = "1"
    digits: int | None = None
    orthonormal: bool = False
    typeset: bool = False

    @property
    def bank(self) -> Bank:
        return self.subject if isinstance(self.subject, Bank) else self.subject.bank

    @property
    def name(self) -> str:
        return self.subject.name or self.bank.name

    @property
    def square(self) -> int:
        """The square of a scalar mask's sum."""
        return convention.NORMALISATIONS[self.normalisation][0]

    @property
    def norms(self) -> SquaredNorms:
        """The squared norms that are divided out: all 1, unless the listing is orthonormal."""
        subject, bank = self.subject, self.bank
        if not self.orthonormal:
            return SquaredNorms(*repeat((Fraction(1),), 6))
        if isinstance(subject, Basis) and subject.squared_norms is not None:
            return subject.squared_norms
        if isinstance(subject, Basis) or not is_orthogonal(bank):
            raise MathError(
                "only an orthogonal bank, or the orthogonal basis that it gives with free ends, "
                "can be exported orthonormal"
            )
        gram, b = bracket(Refinable(bank.a)), bank.require("b")
        psi = (b @ gram @ b.adjoint())[0] * 2
        return SquaredNorms(tuple(gram[0].diagonal()), tuple(psi.diagonal()), (), (), (), ())

    def sentences(self) -> list[str]:
        """The convention."""
        found = convention.of_bank(self.normalisation, orthonormal=self.orthonormal)
        if isinstance(self.subject, Basis):
            found += convention.of_basis(has_dual=self.subject.has_dual) + self.promises()
        rounded = f"Decimals are correctly rounded to {self.digits} significant digits."
        return found + [rounded] * bool(self.digits) + self.formulas() + self.accuracy()

    def promises(self) -> list[str]:
        """The vanishing moments of a basis, and what its certificate does not prove."""
        if not isinstance(self.subject, Basis):
            return []
        return convention.of_moments(self.subject) + [CAVEAT] * is_primal_only(self.subject)

    def accuracy(self) -> list[str]:
        """What must be said of entries that come from balls."""
        if not isinstance(self.subject.domain, Balls):
            return []
        said = "The entries were computed in balls, and show no digit that their balls leave open."
        is_basis = isinstance(self.subject, Basis)
        return [said, f"{certify(self.subject).verdict}."] if is_basis else [said]

    def formulas(self) -> list[str]:
        """What must be said of entries that are formulas: their meaning, and where they hold."""
        if isinstance(self.subject, Basis) and self.subject.has_robin_end:
            return convention.of_robin_ends(in_powers=not self.typeset)
        if not isinstance(domain := self.subject.domain, RationalFunctions):
            return []
        ranges = getattr(certify(self.subject), "ranges", "")
        proved = [f"Every member is proved valid for {ranges}."] * bool(ranges)
        return [f"The entries are formulas in the parameter {domain.name}.", *proved]

    def comment(self, mark: str, *more: str) -> list[str]:
        """The convention as lines that begin with `mark`. It holds no text of the user's."""
        sentences = ["Exported by wavesym.", *self.sentences(), *more]
        return [f"{mark} {line}" for sentence in sentences for line in textwrap.wrap(sentence, 96)]

    def _filter(self, name: str, f: Filter, norms: SquaredNorms) -> Document:
        down = _along((), norms.psi if name.endswith("b") else norms.phi, f.multiplicity)
        across, dual = _along((), norms.phi, f.multiplicity), name.startswith("dual")
        taps = [_rescaled(tap, self.square, down, across, dual=dual) for tap in f]
        return {"start": f.start, "taps": taps}

    def _side(self, side: Side, end: str, norms: SquaredNorms, *, dual: bool) -> Document:
        count, width = side.count, max(side.A.width, side.B.width)
        phi = _along(getattr(norms, f"{end}_phi"), norms.phi, count + width)
        psi = _along(getattr(norms, f"{end}_psi"), norms.psi, side.wavelet_count)
        found: Document = {"n_phi": side.n_phi, "n_psi": side.n_psi, "A_c": None}
        if side.A_c is not None:
            shifts = _along((), norms.phi, side.A_c.width)
            found["A_c"] = _rescaled(side.A_c, 1, phi, shifts, dual=dual)
        for name, down in (("A", phi), ("B", psi)):
            for key, across in ((f"{name}_L", phi), (name, phi[count:])):
                found[key] = _rescaled(getattr(side, key), self.square, down, across, dual=dual)
        return found

    def _robin(self, end: End, label: str, norms: SquaredNorms) -> Document:
        found: Document = {"robin": [[Surd(end.robin or Fraction(0))]]}
        for name, side in end.sides.items():
            denominator, sides = in_powers(side)
            found[name], *higher = (self._side(x, label, norms, dual=name == "dual") for x in sides)
            for n, matrices in enumerate(higher, 1):
                found[name] |= {f"{k}_s{n}": M for k, M in matrices.items() if isinstance(M, list)}
            found[name]["denominator"] = [[*map(Surd, denominator)]]
        return found

    def level_norms(self, basis: Basis, level: int, *, wavelets: bool = False) -> list[Scalar]:
        """The squared norms of Phi_level or of Psi_level, each at level 0."""
        count = basis.level_matrices(level)[wavelets].height
        if not self.orthonormal:
            return list(repeat(Fraction(1), count))
        kind, norms = "psi" if wavelets else "phi", self.norms
        left: Norms = getattr(norms, f"left_{kind}")
        right: Norms = getattr(norms, f"right_{kind}")
        if count >= len(left) + len(right):
            return _along(left, getattr(norms, kind), count - len(right)) + list(right[::-1])
        functions = basis.wavelets(level) if wavelets else basis.scaling_functions(level)
        return (functions.inner_products(functions) * (1 << level)).diagonal()

    def _basis(self, basis: Basis, norms: SquaredNorms) -> Document:
        found: Document = {"length": basis.length, "coarsest": basis.coarsest}
        found |= {"J_0": basis.J_0, "dual_J_0": basis.dual_J_0}
        for label, end in basis.ends.items():
            found[label] = {"vanishing_derivatives": list(end.vanishing_derivatives)}
            found[label]["moments"] = None if end.moments is None else list(end.moments)
            found[label] |= {
                name: self._side(side, label, norms, dual=name == "dual")
                for name, side in end.sides.items()
            }
            if end.robin is not None and not self.typeset:
                found[label] |= self._robin(end, label, norms)
        if (R := basis.recombination) is not None:
            down = across = self.level_norms(basis, basis.coarsest)
            if self.orthonormal:
                down = (basis.gram(basis.coarsest) * 2**basis.coarsest).diagonal()
            found["recombination"] = _rescaled(R, 1, down, across)
        return found

    def content(self) -> Document:
        """The keys of the JSON table, with a `Surd` for each entry. What is absent is left out."""
        bank, norms = self.bank, self.norms
        found: Document = {
            "name": self.name,
            "r": bank.multiplicity,
            "orthogonal_derivative": bank.orthogonal_derivative,
            "bank": {name: self._filter(name, f, norms) for name, f in bank.filters.items()},
        }
        if isinstance(self.subject, Basis):
            found |= self._basis(self.subject, norms)
        return _present(found)

    def document(self) -> Document:
        """The content under a heading, for JSON and CSV."""
        heading = {"format": LISTING_FORMAT, "version": 1}
        stated = {"convention": " ".join(self.sentences()), "normalisation": self.normalisation}
        return heading | stated | self.content()


def _present(found: Document) -> Document:
    return {k: _present(x) if isinstance(x, dict) else x for k, x in found.items() if x is not None}


def leaves(content: Document, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    """Each value of the content that is no dictionary, with the keys that lead to it."""
    for key, value in content.items():
        if isinstance(value, dict):
            yield from leaves(value, (*path, key))
        else:
            yield (*path, key), value
