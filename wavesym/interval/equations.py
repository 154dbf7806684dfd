"""A refinement equation of boundary functions, as a paper would print it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from wavesym.exact import Matrix, notation, vstack

_LINE = 100


@dataclass(frozen=True)
class Equation:
    """name^L = 2 boundary phi^L(2x) + 2 sum_k interior(k) phi(2x - k), for k from `first` up."""

    name: str
    dual: bool
    boundary: Matrix
    interior: Matrix
    first: int
    r: int

    def _terms(self) -> list[tuple[Matrix, str | None]]:
        """Each block that is not zero, with its shift as "-k"; None stands for phi^L."""
        terms: list[tuple[Matrix, str | None]] = [(self.boundary, None)]
        for k, j in enumerate(range(0, self.interior.width, self.r), self.first):
            terms.append((self.interior[:, j : j + self.r], f"{-k:+}" if k else ""))
        return [term for term in terms if not term[0].is_zero()]

    def text(self) -> str:
        """The equation in aligned fractions, folded at 100 columns between its terms."""
        tilde = "~" * self.dual
        head, height = f"{self.name}{tilde}^L = ", self.boundary.height
        if not height:
            return f"  {head[:-3]}: none"
        blocks = [[head] + [" " * len(head)] * (height - 1)]
        for n, (block, shift) in enumerate(self._terms()):
            before = " + 2 " if n else "2 "
            after = f" phi{tilde}^L(2x)" if shift is None else f" phi{tilde}(2x{shift})"
            top, *rest = notation.grid(block.tolist())
            lines = [before + top + after]
            lines += [" " * len(before) + line + " " * len(after) for line in rest]
            if n and len(blocks[-1][0]) + len(lines[0]) > _LINE - 2:
                blocks.append([" " * (len(head) - 3)] * height)
            blocks[-1] = [old + new for old, new in zip(blocks[-1], lines, strict=True)]
        return "\n".join(f"  {line}".rstrip() for block in blocks for line in block)

    def latex(self, end: str = "L") -> list[str]:
        """Lines for an aligned environment, with three terms on each; none if there are no rows."""
        tilde = r"\tilde" * self.dual
        phi = rf"{tilde}\phi"
        terms = [
            f"2{notation.latex_matrix(block.tolist())}"
            + (f"{phi}^{{{end}}}(2\\cdot)" if shift is None else f"{phi}(2\\cdot{shift})")
            for block, shift in self._terms()
        ]
        lines = [" + ".join(terms[i : i + 3]) for i in range(0, len(terms), 3)]
        head = f"{tilde}\\{self.name}^{{{end}}} &= "
        return [(r"&\quad + " if n else head) + line for n, line in enumerate(lines)]


def display(equations: Sequence[Equation]) -> str:
    """The equations as a notebook shows them."""
    domain = vstack([M for e in equations for M in (e.boundary, e.interior)]).domain
    return notation.latex_display([line for e in equations for line in e.latex()], domain)
