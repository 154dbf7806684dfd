"""Connection coefficients: integrals on the line of products of shifted scalar functions.

A derivative of phi is a difference of the function whose mask has one factor (1 + z)/2 less. With
no derivative left, the integrals solve one refinement equation in the shifts, and sum to 1. That
has far fewer unknowns than Algorithm 2. Two factors enter only by the correlation of their masks,
which is rational for Daubechies' wavelets of every order.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import permutations, product
from math import ceil, comb, floor

from wavesym import limits, progress
from wavesym.errors import MathError
from wavesym.exact import Matrix, Scalar, solve
from wavesym.filters import Filter
from wavesym.filters.moments import without_sum_rules

Shifts = tuple[int, ...]
"""Those of the second and later factors against the first."""

_UNIT = Filter([1])


def overlapping(supports: Sequence[tuple[Fraction | int, Fraction | int]]) -> list[Shifts]:
    """The shifts at which each of these intervals begins before every other one ends."""
    (low, high), *others = supports
    spans = [range(floor(low - end) + 1, ceil(high - start)) for start, end in others]
    pairs = list(permutations(range(len(others)), 2))
    return [
        s
        for s in product(*spans)
        if all(others[i][0] + s[i] < others[j][1] + s[j] for i, j in pairs)
    ]


def _correlation(f: Filter, g: Filter) -> Filter:
    """Tap d is the sum of f(i) g(i + d). It is exact wherever the filters' definitions tell it."""
    known = [h.definition.autocorrelation if h.definition else None for h in (f, g)]
    if known[0] is not None and known[0] == known[1] and f.taps == g.taps:
        return known[0].shifted(g.start - f.start)
    return f.sharp.adjoint() @ g.sharp


def _differenced(f: Filter, times: int) -> Filter:
    return f @ Filter([(-1) ** k * comb(times, k) for k in range(times + 1)])


def _step(
    filters: Sequence[Filter], power: int, level: int, fine: Mapping[Shifts, int], at: list[Shifts]
) -> Matrix:
    """The matrix that takes a row W, numbered by `fine`, to a row with an entry for each s in `at`.

    That entry is the sum of mean(i, j, k)^power f_1(i) f_2(j) f_3(k) W(2^level s + (j - i, k - i)).
    """
    kernel: dict[Shifts, Scalar] = defaultdict(Fraction)
    first, *others = ([(k, tap[0, 0]) for k, tap in f.items()] for f in filters)
    for i, x in first:
        terms: list[tuple[Shifts, Scalar]] = [((), x)]
        for other in others:
            terms = [((*d, j - i), y * z) for d, y in terms for j, z in other]
        for d, y in terms:
            kernel[d] += y * (i + Fraction(sum(d), len(filters))) ** power if power else y
    height, columns = max(fine.values()) + 1, []
    for s in at:
        column: dict[int, Scalar] = {}
        origin = [k << level for k in s]
        for d, y in kernel.items():
            if (row := fine.get(tuple(map(int.__add__, origin, d)))) is not None:
                column[row] = column[row] + y if row in column else y
        columns.append([column.get(row, 0) for row in range(height)])
    return Matrix(columns, height).T


def _unknowns(masks: Sequence[Filter]) -> tuple[list[Shifts], dict[Shifts, int]]:
    """One shift for each unknown, and the unknown of each shift. Equal factors may swap places."""
    shifts = overlapping([a.support for a in masks])
    swaps = [p for p in permutations(range(len(masks))) if [masks[i] for i in p] == list(masks)]
    least = {
        s: min(tuple((0, *s)[i] - (0, *s)[p[0]] for i in p[1:]) for p in swaps) for s in shifts
    }
    numbers = {s: n for n, s in enumerate(sorted(set(least.values())))}
    limits.at_most(len(numbers), limits.DENSE_SIZE, "the number of unknown integrals")
    return list(numbers), {s: numbers[least[s]] for s in shifts}


@lru_cache(maxsize=64)
def _moments(masks: tuple[Filter, ...], weight: int) -> tuple[dict[Shifts, int], list[Matrix]]:
    """Row n, up to `weight`, holds the integrals with the weight (x - the mean shift)^n."""
    unknowns, numbers = _unknowns(masks)
    size, steps, rows = len(unknowns), list[Matrix](), list[Matrix]()
    for n in range(weight + 1):
        steps.append(_step(masks, n, 1, numbers, unknowns) * 2 ** (len(masks) - 1))
        system, right = Matrix.identity(size) * 2**n - steps[0], Matrix.zeros(1, size)
        for t, row in enumerate(rows):
            right += row @ steps[n - t] * comb(n, t)
        if n == 0:
            counts = [[0] for _ in unknowns]
            for number in numbers.values():
                counts[number][0] += 1
            right = Matrix([[1]]).placed(size // 2, size)
            system += Matrix(counts) @ right
        if (found := solve(system, right)) is None:
            raise MathError("the masks do not determine these integrals")
        rows.append(found)
    return numbers, rows


def on_line(a: Filter, b: Filter, lowered: tuple[int, int] = (0, 0)) -> Matrix:
    """The row of the integrals of f(x) g(x - k), for every k at which the supports overlap.

    f and g are in L2, and their masks are a and b with `lowered` fewer sum rules.
    """
    correlation = without_sum_rules(_correlation(a, b), sum(lowered)).shifted(lowered[0])
    return _moments((_UNIT, correlation), 0)[1][0]


def connection_coefficients(
    masks: Sequence[Filter],
    filters: Sequence[Filter],
    level: int,
    derivatives: Sequence[int],
    weight: int,
) -> dict[Shifts, Scalar]:
    """The integrals of x^weight f_1^(p_1)(x) f_2^(p_2)(x - s_1) ..., by the shifts s.

    Here f_i is 2^level times the sum of filters[i](k) phi_i(2^level x - k), and phi_i has the mask
    masks[i] and the integral 1. The caller has made sure that the integrals exist, and that no
    derivative is above the order of its mask's sum rules.
    """
    scale = Fraction(2) ** (level * (len(masks) + sum(derivatives) - 1))
    if len(masks) == 2 and not weight:
        masks, filters = [_UNIT, _correlation(*masks)], [_UNIT, _correlation(*filters)]
        derivatives, scale = (0, sum(derivatives)), scale * (-1) ** derivatives[0]
    wanted = overlapping(
        [
            (Fraction(g.start + a.start, 2**level), Fraction(g.end + a.end, 2**level))
            for a, g in zip(masks, filters, strict=True)
        ]
    )
    with progress.step("solving for the connection coefficients"):
        numbers, rows = _moments(tuple(map(without_sum_rules, masks, derivatives)), weight)
        differences = list(map(_differenced, filters, derivatives))
        steps = [_step(differences, n, level, numbers, wanted) for n in range(weight + 1)]
    total: dict[Shifts, Scalar] = defaultdict(Fraction)
    for n in range(weight + 1):
        parts = [rows[t] @ steps[n - t] * comb(n, t) for t in range(n + 1)]
        centred = sum(parts[1:], parts[0]) * (scale * comb(weight, n) / 2 ** (level * n))
        for s, value in zip(wanted, centred.entries(), strict=True):
            total[s] += value * Fraction(sum(s), len(masks)) ** (weight - n)
    return dict(total)
