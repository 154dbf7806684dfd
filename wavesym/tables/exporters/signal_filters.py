"""The filters of `wavesym.signal` for one length, as JSON, a C header or a MATLAB script."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from fractions import Fraction
from itertools import product
from typing import Any

from wavesym import limits
from wavesym.discrete import ends
from wavesym.discrete.quartet import Quartet, quartet
from wavesym.errors import InputError
from wavesym.exact import Matrix, Scalar, bits_for, midpoint, significant
from wavesym.tables.exporters.matlab_format import require_name

_DIRECTIONS, _CHANNELS = ("analysis", "synthesis"), ("coarse", "details")

CONVENTION = (
    "The filters of wavesym.signal.wavedec for one length. The levels are listed finest first. A "
    "level maps its n values x to the coarse values and the details, each by one matrix of "
    "analysis; the coarse values go on to the next level. Then x is the sum of the transposed "
    "matrices of synthesis times the coarse values and the details. A matrix has the rows of left "
    "in its first columns, then count rows that hold taps from the columns first, first + 2, ... "
    "on, and then the rows of right in its last columns. Columns count from 0."
)

_C_PROGRAM = """\
/* y = M x, or with `transposed` x += M^T y. M has n columns. */
static inline void @_apply(const @_matrix *M, long n, double *x, double *y, int transposed)
{
    long i, j, inner = M->left_rows + M->count;
    for (i = 0; i < inner + M->right_rows; i++) {
        long width = M->width, first = M->first + 2 * (i - M->left_rows);
        const double *row = M->taps;
        if (i < M->left_rows)
            width = M->left_columns, first = 0, row = M->left + i * width;
        else if (i >= inner)
            width = M->right_columns, first = n - width, row = M->right + (i - inner) * width;
        if (transposed)
            for (j = 0; j < width; j++) x[first + j] += row[j] * y[i];
        else
            for (y[i] = 0, j = 0; j < width; j++) y[i] += row[j] * x[first + j];
    }
}

/* In place: the coarse values, then the details, finest last. Both arrays have @_SIZE entries. */
static inline void @_forward(double *x, double *work)
{
    long i, j, n;
    for (j = 0; j < @_LEVELS; j++) {
        for (n = @_sizes[j], i = 0; i < n; i++) work[i] = x[i];
        @_apply(&@_analysis[j][0], n, work, x, 0);
        @_apply(&@_analysis[j][1], n, work, x + (n + 1) / 2, 0);
    }
}

static inline void @_inverse(double *x, double *work)
{
    long i, j, n;
    for (j = @_LEVELS - 1; j >= 0; j--) {
        for (n = @_sizes[j], i = 0; i < n; i++) work[i] = x[i], x[i] = 0;
        @_apply(&@_synthesis[j][0], n, x, work, 1);
        @_apply(&@_synthesis[j][1], n, x, work + (n + 1) / 2, 1);
    }
}"""

_MATLAB_PROGRAM = """\
% Level j as sparse matrices: y = @.analysis{j} * x has the coarse values and then the details,
% and x = @.synthesis{j} * y.
@_inner = @@(M, n) sparse(repmat((1:M.count)', 1, numel(M.taps)), ...
    M.first + 2 * (0:M.count - 1)' + (1:numel(M.taps)), repmat(M.taps, M.count, 1), M.count, n);
@_rows = @@(M, n) [M.left, sparse(size(M.left, 1), n - size(M.left, 2)); @_inner(M, n); ...
    sparse(size(M.right, 1), n - size(M.right, 2)), M.right];
@_both = @@(F, n) [@_rows(F.coarse, n); @_rows(F.details, n)];
@.analysis = arrayfun(@@(L) {@_both(L.analysis, L.size)}, @.levels);
@.synthesis = arrayfun(@@(L) {@_both(L.synthesis, L.size)'}, @.levels);
clear @_inner @_rows @_both"""


@dataclass(frozen=True)
class _Matrix:
    """The rows of one direction and one channel of a level, as `CONVENTION` describes them."""

    left: list[list[str]]
    count: int
    first: int
    taps: list[str]
    right: list[list[str]]


Level = dict[tuple[str, str], _Matrix]


def _levels(bank: Quartet, sizes: tuple[int, ...], digits: int | None) -> Iterator[Level]:
    least = Fraction(1, 10**digits) if digits else ends.NOISE
    bits, K = bits_for(2 * digits) if digits else ends.DOUBLE, bank.margin

    def text(x: Scalar) -> str:
        return "0" if abs(x) <= least else significant(x, digits) if digits else repr(float(x))

    def written(rows: ends.Rows, direction: str, channel: str, step: int = 1) -> list[list[str]]:
        M: Matrix = getattr(rows, direction)
        M = M[: rows.coarse] if channel == "coarse" else M[rows.coarse :]
        return [[text(midpoint(x)) for x in row[::step]] for row in M.tolist()[::step]]

    interior = ends.interior_rows(bank, bits)
    for j, n in enumerate(sizes, 1):
        if ends.has_room(bank, n):
            left = ends.end_rows(bank, ends.left_sides(j), bits)
            right = ends.end_rows(bank, ends.right_sides(sizes[:j]), bits)
        else:
            left, right = ends.whole_rows(bank, sizes[:j], bits), None
        yield {
            key: _Matrix(
                written(left, *key),
                (n + 1) // 2 - 2 * K if right else 0,
                2 * K + bank.support[0],
                written(interior, *key)[0],
                written(right, *key, -1) if right else [],
            )
            for key in product(_DIRECTIONS, _CHANNELS)
        }


def _comment(mark: str) -> list[str]:
    return textwrap.wrap(CONVENTION, 100, initial_indent=mark, subsequent_indent=mark)


def _json(sizes: tuple[int, ...], levels: list[Level], prefix: str) -> list[str]:
    listed = [
        {"size": n} | {d: {c: asdict(level[d, c]) for c in _CHANNELS} for d in _DIRECTIONS}
        for n, level in zip(sizes, levels, strict=True)
    ]
    head = {"format": "wavesym.signal-filters", "version": 1, "convention": CONVENTION}
    return [json.dumps(head | {"size": sizes[0], "levels": listed})]


def _c(sizes: tuple[int, ...], levels: list[Level], prefix: str) -> list[str]:
    lines = ["/*", *_comment(" * "), " */", "#ifndef @_INCLUDED", "#define @_INCLUDED"]
    lines += [f"#define @_SIZE ({sizes[0]})", f"#define @_LEVELS ({len(sizes)})", ""]
    lines += [
        "typedef struct {",
        "    long left_rows, left_columns, count, first, width, right_rows, right_columns;",
        "    const double *left, *taps, *right; /* Row after row. */",
        "} @_matrix;",
        f"static const long @_sizes[] = {{{', '.join(map(str, sizes))}}};",
    ]
    for direction in _DIRECTIONS:
        table = [f"static const @_matrix @_{direction}[][2] = {{"]
        for (j, level), channel in product(enumerate(levels), _CHANNELS):
            M, name = level[direction, channel], f"@_{direction}_{j}_{channel}"
            for part, rows in (("left", M.left), ("taps", [M.taps]), ("right", M.right)):
                lines.append(f"static const double {name}_{part}[] = {{")
                lines += [*(f"    {', '.join(row)}," for row in rows or [["0"]]), "};"]
            left, right = ((len(rows), len(rows[0]) if rows else 0) for rows in (M.left, M.right))
            counts = ", ".join(map(str, (*left, M.count, M.first, len(M.taps), *right)))
            entry = f"{{{counts}, {name}_left, {name}_taps, {name}_right}}"
            table.append(f"    {{{entry}," if channel == "coarse" else f"     {entry}}},")
        lines += [*table, "};", ""]
    return [line.replace("@", prefix) for line in (*lines, _C_PROGRAM, "#endif")]


def _matlab(sizes: tuple[int, ...], levels: list[Level], prefix: str) -> list[str]:
    require_name(prefix)
    lines = [*_comment("% "), f"{prefix} = struct('size', {sizes[0]});"]
    for j, (n, level) in enumerate(zip(sizes, levels, strict=True), 1):
        lines.append(f"{prefix}.levels({j}).size = {n};")
        for key, M in level.items():
            name = f"{prefix}.levels({j}).{'.'.join(key)}"
            lines += [f"{name}.count = {M.count};", f"{name}.first = {M.first};"]
            for part, rows in (("left", M.left), ("taps", [M.taps]), ("right", M.right)):
                body = "; ...\n    ".join(", ".join(row) for row in rows)
                lines.append(f"{name}.{part} = [{body}];")
    return [*lines, "@".join(x.replace("@", prefix) for x in _MATLAB_PROGRAM.split("@@"))]


def render(
    wavelet: Any, format: str, size: int, level: int | None, digits: int | None, prefix: str
) -> str:
    """By default the entries are the doubles that `wavesym.signal` applies."""
    writers = {"json": _json, "c": _c, "matlab": _matlab}
    if format not in writers:
        raise InputError(f"the filters for a size are written as json, c or matlab, not {format}")
    bank, size = quartet(wavelet), limits.whole(size, "the size", 2, 2**limits.LEVEL)
    level = max(1, bank.default_level(size)) if level is None else level
    sizes = tuple(ends.level_sizes(size, limits.whole(level, "the level", 1, limits.LEVEL)))
    return "\n".join([*writers[format](sizes, list(_levels(bank, sizes, digits)), prefix), ""])
