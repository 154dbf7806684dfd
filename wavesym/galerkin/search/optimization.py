"""From a bank and boundary conditions to the best-conditioned certified basis that is found."""

from __future__ import annotations

import statistics
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from threadpoolctl import threadpool_limits

from wavesym import limits
from wavesym.derivation.conditioning import MOST_RECOMBINED, Orthogonaliser
from wavesym.derivation.defaults import narrow_spaces, requests_of
from wavesym.derivation.derive import derive, norm_derivative
from wavesym.derivation.ends import Spaces
from wavesym.derivation.stabilization import (
    TIGHT,
    spare_wavelets,
    stabilized,
    support_width,
    target_for,
)
from wavesym.errors import InputError, WavesymWarning
from wavesym.exact import Field
from wavesym.filters import Bank
from wavesym.galerkin.search.descent import descended, measured, rooms
from wavesym.galerkin.search.liftings import stop_at
from wavesym.galerkin.search.norms import Norm
from wavesym.galerkin.search.report import Figures, Optimized, shown
from wavesym.interval import Basis
from wavesym.interval.conditions import Condition
from wavesym.verify import certify

WIDTH = 64
"""The support width, times the multiplicity."""

DENOMINATOR = 2**30
"""The bound on the denominators."""

COARSEST_CELLS = 1024
"""Cells of the coarsest level, times the multiplicity."""

_NOTICEABLE = 1.001
"""The gain in the geometric mean of the condition numbers that is worth leaving the default for."""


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
    moments: str | int = "all",
) -> Optimized:
    """Search for the basis of least condition number, and derive and certify it exactly.

    The search starts from the stabilized basis. Its result is in no norm worse than the default,
    which is kept unless something better is found. The same arguments give the same basis on one
    machine.

    Parameters
    ----------
    bank, bc, left, right, length, orthogonal, moments
        As in `wavesym.derive`. The taps must be exact numbers, and no end may be a Robin end.
    norm : {"L2", "H1", "H2"}, optional
        The norm to search in. By default L2 and H1 count together, the larger number most.
    coarsest : int, optional
        The coarsest level. By default it is raised as far as the stabilized basis needs, but no
        further than holds `width`.
    width : int, optional
        The boundary wavelets lie within this many cells of their level from the end. The default
        is two more than the stabilized basis has.
    denominator : int
        The largest denominator of a coefficient that the search chooses.
    seed : int
        The seed of the second, random start that a small search has.
    progress : callable, optional
        It is called with a line of text at each step.

    Returns
    -------
    Optimized
        The certified basis, and its condition numbers beside the default's and the interior's.

    Raises
    ------
    InputError
        If an argument is malformed or past a limit of size.
    MathError
        If the bank admits no basis with these ends.

    Warns
    -----
    WavesymWarning
        If the default is kept.

    Examples
    --------
    >>> found = optimize("haar", "dirichlet", coarsest=2)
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
    common["moments"] = moments
    default = derive(bank, bc, **common, coarsest=coarsest, orthogonal=orthogonal)
    _require_searchable(default, width)
    derivative = norm_derivative(default.bank, norm)
    spaces = narrow_spaces(requests_of(default), Orthogonaliser(derivative))
    if coarsest is None and default.squared_norms is None:
        target = target_for(moments)
        if (needed := _coarsest(default, spaces, derivative, target, width)) > default.coarsest:
            default = derive(bank, bc, **common, coarsest=needed, orthogonal=orthogonal)
    level = _report_level(default)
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
            found = _searched(found, spaces, norms, width, denominator, seed, tell)
        reason = "the search found none that is better in one norm and no worse in any"
    if found.choices is None:
        warnings.warn(f"the default basis is kept: {reason}", WavesymWarning, stacklevel=2)
        return found

    tell("Deriving and certifying the result exactly")
    basis = derive(default.bank, bc, **common, coarsest=default.coarsest, choices=found.choices)
    basis = replace(basis, recombination=found.basis.recombination)
    certify(basis).require()
    return replace(found, basis=basis)


def _coarsest(
    default: Basis, spaces: Sequence[Spaces], derivative: int, target: float, width: int | None
) -> int:
    """The stabilized basis's coarsest level, or the first that holds `width` if that is lower."""
    holds = next(j for j in count() if default.length << j >= (width or WIDTH))
    if holds <= default.coarsest:
        return holds
    basis = stabilized(spaces, derivative, target, default.length)[0]
    return min(holds, (basis or default).coarsest)


def _searched(
    found: Optimized,
    spaces: Sequence[Spaces],
    norms: Sequence[Norm],
    width: int | None,
    denominator: int,
    seed: int,
    tell: Callable[[str], object],
) -> Optimized:
    """The result of a descent from the stabilized basis, if it beats the default in `found`."""
    default, most = found.default, WIDTH // found.default.phi.multiplicity
    arguments = norms[0].derivative, TIGHT, default.length, default.coarsest, width or most
    if (basis := stabilized(spaces, *arguments)[0]) is None:
        return found
    tell(_line("Stabilized", start := measured(found, basis, norms)))
    width = width or min(support_width(basis) + 2, most)
    if (trial := descended(start, spaces, norms, width, denominator, seed)) is not None:
        tell(_line("Search", trial))
        is_no_worse = all(f.after <= f.before for f in trial.figures.values())
        is_better = is_no_worse and _mean(found) > _mean(trial) * _NOTICEABLE
        found = trial if is_better else replace(found, searched_level=trial.searched_level)
    if any(f.after > 2 * f.interior for f in found.figures.values()):
        tell(_advice(found.basis, width))
    return found


def _mean(found: Optimized) -> float:
    return statistics.geometric_mean(f.after for f in found.figures.values())


def _advice(basis: Basis, width: int) -> str:
    """What holds a result back from the interior's figures."""
    if basis.size(basis.coarsest) > MOST_RECOMBINED:
        return f"More than {MOST_RECOMBINED} coarsest functions stay as they come: try fewer"
    ends = zip(basis.ends.values(), rooms(basis), strict=True)
    if any(room < stop_at(end.primal, width) for end, room in ends):
        return f"Level {basis.coarsest} has no room for wider wavelets: try a finer coarsest level"
    return f"The width is at its bound, {width}: try a larger one"


def _line(what: str, found: Optimized) -> str:
    figures = ", ".join(f"{name} {shown(f.after)}" for name, f in found.figures.items())
    return f"{what}, width {support_width(found.basis)}: {figures}"


def _require_searchable(default: Basis, width: int | None) -> None:
    if default.has_robin_end:
        raise InputError("the search does not take Robin ends: --stabilize does")
    if not isinstance(default.domain, Field):
        raise InputError("the search needs exact taps: --stabilize takes balls and parameters too")
    r, least = default.phi.multiplicity, support_width(default)
    limits.at_most(r * (width or least), WIDTH, "the support width times the multiplicity")
    if width is not None and width < least:
        raise InputError(f"the width must be at least {least}, that of the default, not {width}")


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
