"""From a bank and boundary conditions to the best-conditioned certified basis that is found."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace

from wavesym import limits
from wavesym.derivation import Choices, derive
from wavesym.derivation.conditioning import MOST_RECOMBINED, Orthogonaliser
from wavesym.derivation.derive import norm_derivative
from wavesym.derivation.ends import Spaces, spaces
from wavesym.errors import InputError, WavesymWarning
from wavesym.filters import Bank
from wavesym.galerkin.search.coarsest import joint_recombination
from wavesym.galerkin.search.norms import Norm
from wavesym.galerkin.search.report import Figures, Optimized, support_width
from wavesym.galerkin.search.stages import Stage, spare_wavelets, stages
from wavesym.interval import Basis, End
from wavesym.interval.conditions import Condition
from wavesym.verify import certify

WIDTH = 64
"""The support width, times the multiplicity."""

DENOMINATOR = 2**30
"""The bound on the denominators."""

COARSEST_CELLS = 1024
"""Cells of the coarsest level, times the multiplicity."""

_DEPTH = 6
_WORTHWHILE = 1.03
"""Longer supports must gain this factor, in the geometric mean of the condition numbers."""


def optimize(
    bank: Bank | str,
    bc: Condition = "free",
    *,
    left: Condition | None = None,
    right: Condition | None = None,
    norm: str | None = None,
    coarsest: int | None = None,
    length: int = 1,
    orthogonal: bool | None = None,
    width: int | None = None,
    denominator: int = 1024,
    seed: int = 0,
    progress: Callable[[str], object] | None = None,
) -> Optimized:
    """Search for the basis of least condition number, and derive and certify it exactly.

    The arguments up to `orthogonal` are those of `derive`, whose basis is the default to beat.
    With no `norm`, L2 and H1 count together, the larger number most. The boundary wavelets lie
    within `width` cells of their level from the end. Their free coefficients have denominators of
    at most `denominator`. `progress` is called with a line of text at each step.

    The result is in no norm worse than the default, which is kept, with a note, unless something
    better is found. The same arguments give the same basis on one machine.

    >>> found = optimize("cdf2.2", "dirichlet", norm="H1")
    >>> found.basis
    <basis from cdf2.2 on [0, 1], dirichlet ends, coarsest level 2>
    >>> found.figures["H1"].after < found.figures["H1"].before / 2
    True
    """
    _check_options(width, denominator, seed, progress)
    tell = progress or (lambda _: None)
    default = derive(
        bank,
        bc,
        left=left,
        right=right,
        norm=norm,
        coarsest=coarsest,
        length=length,
        orthogonal=orthogonal,
    )
    level, width = _report_level(default), _width(default, width)
    derivative = norm_derivative(default.bank, norm)
    both = norm is None and derivative == 0 and default.phi.smoothness.exceeds(1)
    norms = [Norm.on(default, d) for d in ((0, 1) if both else (derivative,))]
    before = [n.condition(default, level) for n in norms]
    interior = [n.interior(default, level) for n in norms]
    tell(f"Default, width {support_width(default)}: {_text(norms, before)}")

    def result(basis: Basis, after: Sequence[float]) -> Optimized:
        figures = {
            n.name: Figures(*x) for n, *x in zip(norms, before, after, interior, strict=True)
        }
        return Optimized(basis, default, None, figures, level, None)

    if reason := _obstacle(default):
        warnings.warn(f"the default basis is kept: {reason}", WavesymWarning, stacklevel=2)
        return result(default, before)

    # A trial needs no dual: only the winner is derived in full.
    ends = _spaces(default, derivative)
    trial = default
    if both and default.size(default.coarsest) <= MOST_RECOMBINED:
        joint = joint_recombination(default, norms, denominator)
        trial = replace(default, recombination=joint or default.recombination)
    depth = min(_DEPTH, level - default.coarsest - 1)
    best: Stage | None = None
    after, searched = before, None
    for stage in stages(
        default, ends, norms, width=width, depth=depth, denominator=denominator, seed=seed
    ):
        first, second = (
            End(space.vanishing, space.primal(None, lifting), None)
            for space, lifting in zip(ends, stage.liftings, strict=True)
        )
        trial, searched = replace(trial, left=first, right=second), searched or stage.level
        found = [n.condition(trial, level) for n in norms]
        tell(f"Search, width {support_width(trial)}: {_text(norms, found)}")
        if any(new > old for new, old in zip(found, before, strict=True)):
            continue
        if _gain(after, found) > (_WORTHWHILE if best else 1.001):
            best, after = stage, found
        elif best:
            break
        if all(x < _WORTHWHILE * floor for x, floor in zip(after, interior, strict=True)):
            break
    if best is None:
        reason = "the search found none that is better in one norm and no worse in any"
        warnings.warn(f"the default basis is kept: {reason}", WavesymWarning, stacklevel=2)
        return replace(result(default, before), searched_level=searched)

    tell("Deriving and certifying the result exactly")
    choices = Choices(lifting=best.liftings[0]), Choices(lifting=best.liftings[1])
    basis = derive(
        default.bank,
        left=default.left.vanishing_derivatives,
        right=default.right.vanishing_derivatives,
        norm=norm,
        coarsest=default.coarsest,
        length=length,
        choices=choices,
    )
    basis = replace(basis, recombination=trial.recombination)
    certify(basis).require()
    return replace(result(basis, after), choices=choices, searched_level=best.level)


def _check_options(width: int | None, denominator: int, seed: int, progress: object) -> None:
    numbers = {"the denominator": (denominator, 1), "the seed": (seed, 0)}
    for name, (value, least) in (
        numbers | ({} if width is None else {"the width": (width, 1)})
    ).items():
        if type(value) is not int or value < least:
            raise InputError(f"{name} is a whole number from {least} up, not {value!r:.40}")
    limits.at_most(width or 0, WIDTH, "the width")
    limits.at_most(denominator, DENOMINATOR, "the denominator")
    if progress is not None and not callable(progress):
        raise InputError(f"progress is a function such as print, not {progress!r:.40}")


def _width(default: Basis, width: int | None) -> int:
    """The bound on the support width. By default there is room for 12 more wavelets an end."""
    r, least = default.phi.multiplicity, support_width(default)
    limits.at_most(r * (width or least), WIDTH, "the support width times the multiplicity")
    if width is None:
        return min(least + max(2, 12 // r), WIDTH // r)
    if width < least:
        raise InputError(f"the width must be at least {least}, that of the default, not {width}")
    return width


def _report_level(default: Basis) -> int:
    """Level 11 on [0, 1], or seven levels of wavelets; fewer, down to four, where that is large."""
    coarsest, cells = default.coarsest, default.phi.multiplicity * default.length
    limits.at_most(cells << coarsest, COARSEST_CELLS, "the size of the coarsest level of a search")
    level = max(coarsest + _DEPTH + 1, 12 - default.length.bit_length())
    while cells << level > 2**13 and level > coarsest + 4:
        level -= 1
    return level


def _obstacle(default: Basis) -> str:
    """Why there is nothing to search, if that is so."""
    if default.squared_norms is not None:
        return "it is orthogonal, so none is better in L2; name the norm H1 to give that up"
    if spare_wavelets(default) < 0:
        return (
            f"its ends share wavelets on level {default.coarsest}; ask for a finer coarsest level"
        )
    return ""


def _spaces(default: Basis, derivative: int) -> list[Spaces]:
    banks = default.bank, default.bank.reflected()
    return [
        spaces(bank, end.vanishing_derivatives, Choices(), Orthogonaliser(derivative))
        for bank, end in zip(banks, default.ends.values(), strict=True)
    ]


def _gain(old: Sequence[float], new: Sequence[float]) -> float:
    return math.pow(math.prod(old) / math.prod(new), 1 / len(old))


def _text(norms: Sequence[Norm], figures: Sequence[float]) -> str:
    return ", ".join(f"{norm.name} {x:.2f}" for norm, x in zip(norms, figures, strict=True))
