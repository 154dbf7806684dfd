"""A finitely supported filter with matrix taps."""

from __future__ import annotations

from collections.abc import Sequence

from wavesym.exact import Laurent, Matrix, hstack, notation, solve, vstack


class Filter(Laurent):
    """The taps f(start), f(start + 1), ...: exact numbers, or r x r matrices of them.

    A mask `a` defines phi = 2 sum a(k) phi(2x - k), so a scalar mask sums to 1.

    >>> hat = Filter(["1/4", "1/2", "1/4"], start=-1)
    >>> hat
    Filter(['1/4', '1/2', '1/4'], start=-1)
    >>> hat[0], hat.support
    (Matrix([['1/2']]), (-1, 1))
    """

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
