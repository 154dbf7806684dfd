"""Making a figure in the one style, and writing it to a file."""

from __future__ import annotations

import textwrap
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wavesym.errors import InputError
from wavesym.text.files import FilePath, write_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "pdf", "svg", "eps", "jpg", "jpeg")

COLOURS = ("#1a1a1a", "#d1342f", "#1f6fb4", "#e08a00", "#2b9160", "#9157b5", "#35aec2", "#8c6239")
"""Black and then red, as in the paper."""


def _picture_class() -> type[Figure]:
    try:
        from wavesym.plot.picture import Picture
    except ImportError as error:
        raise InputError(
            f"pictures need matplotlib: pip install 'wavesym[plot]' ({error})"
        ) from None
    return Picture


def panels(
    title: str, shape: tuple[int, int], size: tuple[float, float], **options: Any
) -> tuple[Figure, Any]:
    """A figure of `size` inches and its array of axes. The title is never read as TeX."""
    figure = _picture_class()(figsize=size, layout="constrained")
    printable = "".join(c if c.isprintable() else " " for c in title[:240])
    lines = textwrap.fill(printable, int(12 * size[0]))
    figure.suptitle(lines, fontsize=11, parse_math=False, usetex=False)
    grid = figure.subplots(*shape, squeeze=False, **options)
    for axes in grid.flat:
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=8)
    return figure, grid


def picture_format(path: FilePath) -> str:
    """The format that a file's name asks for. Call it first, to refuse before any long work."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        endings = ", ".join(f".{name}" for name in FORMATS)
        raise InputError(f"cannot write a picture to {path}: the name must end in one of {endings}")
    _picture_class()
    return suffix


def save(figure: Figure, path: FilePath) -> None:
    """Write a figure to a file, whole or not at all.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        What a function of this package returns.
    path : str or path
        Its ending chooses the format: .png, .pdf, .svg, .eps or .jpg.

    Raises
    ------
    InputError
        If the ending is another one, or the file cannot be written.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from wavesym.plot import elements
    >>> with TemporaryDirectory() as folder:
    ...     save(elements("haar"), f"{folder}/haar.svg")
    """
    if not hasattr(figure, "savefig"):
        raise InputError(f"expected a figure and then a file's name, not {figure!r:.60}")
    buffer = BytesIO()
    figure.savefig(buffer, format=picture_format(path), dpi=120)
    write_file(path, buffer.getvalue())
