"""From a bank and boundary conditions to the best-conditioned certified basis that is found."""

from __future__ import annotations

import statistics
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from threadpoolctl import threadpool_limits

from wavesym import limits
from wavesym.derivation.conditioning import MOST_RECOMBINED
from wavesym.derivation.derive import derive, norm_derivative
from wavesym.errors import InputError, WavesymWarning
from wavesym.filters import Bank
from wavesym.galerkin.search.norms import Norm
from wavesym.galerkin.search.report import Figures, Optimized, shown, support_width
from wavesym.galerkin.search.stages import is_cramped, spare_wavelets, stages
from wavesym.interval import Basis
from wavesym.interval.conditions import Condition
from wavesym.verify import certify

WIDTH = 64
"""The support width, times the multiplicity."""

DENOMINATOR = 2**30
"""The bound on the denominators."""

COARSEST_CELLS = 1024
"""Cells of the coarsest level, times the multiplicity."""

_NOTICEABLE, _WORTHWHILE = 1.001, 1.03
"""The gains in the geometric mean of the condition numbers that are worth leaving the default
for, and worth longer supports after that."""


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

    >>> found = optimize("haar", "dirichlet")
    >>> found.basis
    <basis from haar on [0, 1], dirichlet ends, coarsest level 2>
    >>> found.figures["L2"].after < found.figures["L2"].before / 2
    True
    """
    width = None if width is None else limits.whole(width, "the width", 1, WIDTH)
    denominator = limits.whole(denominator, "the denominator", 1, DENOMINATOR)
    seed = limits.whole(seed, "the seed")
    if progress is not None and not callable(progress):
        raise InputError(f"progress is a function such as print, not {progress!r:.40}")
    tell = progress or (lambda _: None)
    common: dict[str, Any] = {"left": left, "right": right, "norm": norm, "length": length}
    default = derive(bank, bc, **common, coarsest=coarsest, orthogonal=orthogonal)
    if default.has_robin_end:
        raise InputError("the search does not take Robin ends: --stabilize does")
    level, width = _report_level(default), _width(default, width)
    derivative = norm_derivative(default.bank, norm)
    both = norm is None and derivative == 0 and default.phi.smoothness.exceeds(1)
    norms = [Norm.on(default, d) for d in ((0, 1) if both else (derivative,))]
    figures = {}
    for n in norms:
        before = n.condition(default, level)
        figures[n.name] = Figures(before, before, n.interior(default, level))
    found = Optimized(default, default, None, figures, level, None)
    tell(_line("Default", found))

    if not (reason := _obstacle(found)):
        # On small eigenproblems more threads only wait for each other, and change the rounding.
        with threadpool_limits(1):
            found = _best(found, stages(found, norms, width, denominator, seed), tell)
        if any(f.after > 2 * f.interior for f in found.figures.values()):
            tell(_advice(found, width))
        reason = "the search found none that is better in one norm and no worse in any"
    if found.choices is None:
        warnings.warn(f"the default basis is kept: {reason}", WavesymWarning, stacklevel=2)
        return found

    tell("Deriving and certifying the result exactly")
    basis = derive(default.bank, bc, **common, coarsest=default.coarsest, choices=found.choices)
    basis = replace(basis, recombination=found.basis.recombination)
    certify(basis).require()
    return replace(found, basis=basis)


def _best(best: Optimized, trials: Iterable[Optimized], tell: Callable[[str], object]) -> Optimized:
    """Take ever wider trials until one gains too little or reaches the interior's figures."""
    for trial in trials:
        tell(_line("Search", trial))
        if best.choices is None:
            best = replace(best, searched_level=trial.searched_level)
        if any(f.after > f.before for f in trial.figures.values()):
            continue
        if _mean(best) > _mean(trial) * (_WORTHWHILE if best.choices else _NOTICEABLE):
            best = trial
        elif best.choices:
            break
        if all(f.after < _WORTHWHILE * f.interior for f in best.figures.values()):
            break
    return best


def _mean(found: Optimized) -> float:
    return statistics.geometric_mean(f.after for f in found.figures.values())


def _advice(found: Optimized, width: int) -> str:
    """What holds a result back from the interior's figures."""
    basis = found.basis
    if basis.size(basis.coarsest) > MOST_RECOMBINED:
        return f"More than {MOST_RECOMBINED} coarsest functions stay as they come: try fewer"
    if is_cramped(found.default, width):
        return f"Level {basis.coarsest} has no room for wider wavelets: try a finer coarsest level"
    if support_width(basis) == width:
        return f"The width is at its bound, {width}: try a larger one"
    return "Wider wavelets gained too little to go on"


def _line(what: str, found: Optimized) -> str:
    figures = ", ".join(f"{name} {shown(f.after)}" for name, f in found.figures.items())
    return f"{what}, width {support_width(found.basis)}: {figures}"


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
    level = max(coarsest + 7, 12 - default.length.bit_length())
    while cells << level > 2**13 and level > coarsest + 4:
        level -= 1
    return level


def _obstacle(start: Optimized) -> str:
    """Why there is nothing to search, if that is so."""
    if any(f.before < _NOTICEABLE for f in start.figures.values()):
        name = min(start.figures, key=lambda name: start.figures[name].before)
        return f"it is orthogonal in {name}, so every other is worse in that norm"
    if spare_wavelets(default := start.default) < 0:
        return f"its ends share wavelets on level {default.coarsest}; take a finer coarsest level"
    return ""
