"""What a search returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from wavesym.derivation import Choices
from wavesym.galerkin.search.liftings import width_of
from wavesym.interval import Basis


class Figures(NamedTuple):
    """The condition numbers of the default basis, of the one found, and of the interior wavelets
    alone (the periodic system), which no choice at the ends can beat by much.
    """

    before: float
    after: float
    interior: float

    def __repr__(self) -> str:
        return f"<{self.before:.4g} before, {self.after:.4g} after, {self.interior:.4g} interior>"


@dataclass(frozen=True, repr=False)
class Optimized:
    """The certified `basis` that a search found, and the `default` that it set out from.

    `derive` gives its two ends again from `choices`, which is None where the default was kept.
    `figures` holds the condition numbers at `level` by the name of the norm. The descent saw only
    the levels below `searched_level`, which is None where there was nothing to search.
    """

    basis: Basis
    default: Basis
    choices: tuple[Choices, Choices] | None
    figures: dict[str, Figures]
    level: int
    searched_level: int | None

    def __repr__(self) -> str:
        changes = (f"{name} {f.before:.4g} -> {f.after:.4g}" for name, f in self.figures.items())
        return f"<condition numbers at level {self.level}: {', '.join(changes)}>"

    def __str__(self) -> str:
        searched = f" (searched at level {self.searched_level})" * (self.searched_level is not None)
        both = (self.default, self.basis)
        rows: dict[str, list[object]] = {"": ["before", "after", "interior"]}
        rows |= {name: [shown(x) for x in figures] for name, figures in self.figures.items()}
        rows["boundary wavelets"] = [
            f"{basis.left.primal.wavelet_count} + {basis.right.primal.wavelet_count}"
            for basis in both
        ]
        rows["support width"] = [support_width(basis) for basis in both]
        lines = [f"{name:<17}" + "".join(f" {x:>10}" for x in row) for name, row in rows.items()]
        return "\n".join([f"Condition numbers at level {self.level}{searched}", *lines])


def support_width(basis: Basis) -> int:
    """The number of cells of its own level, from the end, that hold every boundary wavelet."""
    return max(width_of(end.primal) for end in basis.ends.values())


def shown(figure: float) -> str:
    """A condition number as the report prints it.

    >>> shown(8.884), shown(27932362980.95)
    ('8.88', '2.79e+10')
    """
    return f"{figure:.2f}" if figure < 1e6 else f"{figure:.2e}"
