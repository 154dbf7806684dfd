"""What a search returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from wavesym.derivation import Choices
from wavesym.derivation.stabilization import support_width
from wavesym.interval import Basis


class Figures(NamedTuple):
    """Three condition numbers in one norm, all from the same coarsest level.

    Attributes
    ----------
    before : float
        That of the default basis.
    after : float
        That of the basis that was found.
    interior : float
        That of the interior wavelets alone, as a periodic system. No choice at the ends beats it
        by much.

    Examples
    --------
    >>> Figures(17.82, 8.89, 8.37)
    <17.82 before, 8.89 after, 8.37 interior>
    """

    before: float
    after: float
    interior: float

    def __repr__(self) -> str:
        return f"<{self.before:.4g} before, {self.after:.4g} after, {self.interior:.4g} interior>"


@dataclass(frozen=True, repr=False)
class Optimized:
    """The result of `optimize`. Printing it gives a table of the figures.

    Attributes
    ----------
    basis : Basis
        The certified basis that was found.
    default : Basis
        What `derive` gives from the same coarsest level, for comparison.
    choices : pair of Choices or None
        With these, the same `coarsest` and the same `moments`, `derive` gives the two ends again.
        None if the default was kept.
    figures : dict of str to Figures
        The condition numbers, by the name of the norm.
    level : int
        The level of those condition numbers.
    searched_level : int or None
        The descent saw only the levels below this. None if there was nothing to search.

    Examples
    --------
    >>> from wavesym.galerkin import optimize
    >>> list(optimize("haar", "dirichlet", coarsest=2).figures)
    ['L2']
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


def shown(figure: float) -> str:
    """A condition number as the report prints it.

    >>> shown(8.884), shown(27932362980.95)
    ('8.88', '2.79e+10')
    """
    return f"{figure:.2f}" if figure < 1e6 else f"{figure:.2e}"
