"""The files of `wavesym transform`: a column of numbers as text, or an array of numpy."""

from __future__ import annotations

import io
import os
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from wavesym import limits
from wavesym.errors import InputError, WavesymWarning
from wavesym.exact import Domain, Field
from wavesym.text.files import read_text, write_file
from wavesym.text.signal_file import Sample, read_signal

if TYPE_CHECKING:
    from wavesym.floats.arrays import Array

_MAGIC = b"\x93NUMPY"


def read(
    path: str, column: str | None, decimal_comma: bool, domain: Domain
) -> list[Sample] | Array:
    """The content tells an array from text. `-` is standard input."""
    data, name = None, "standard input" if path == "-" else path
    if path == "-":
        data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        limits.at_most(len(data), limits.FILE_BYTES, "the size of standard input, as far as read,")
    is_array = (_head(path) if data is None else data).startswith(_MAGIC)
    if not is_array:
        text = read_text(path, legacy=True) if data is None else data.decode(errors="replace")
    try:
        if not is_array:
            field = domain if isinstance(domain, Field) else None
            return read_signal(text, column, decimal_comma=decimal_comma, field=field)
        if column is not None or decimal_comma:
            raise InputError("--column and --decimal-comma are for text; an array takes --axes")
        return _array(path if data is None else io.BytesIO(data))
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None


def _head(path: str) -> bytes:
    """The first bytes of a regular file. A pipe can be read only once."""
    if not os.access(path, os.R_OK) or not Path(path).is_file():
        return b""
    with Path(path).open("rb") as file:
        return file.read(len(_MAGIC))


def _array(source: Any) -> Array:
    """Nothing is unpickled. A file is mapped first, so its header cannot claim more than it has."""
    import numpy as np

    from wavesym.signal.arguments import axes_of

    try:
        found = np.load(source, "r" if isinstance(source, str) else None, allow_pickle=False)
    except Exception as error:  # numpy meets a damaged header with errors of many kinds.
        raise InputError(f"this is no whole array of numbers: {error!s:.200}") from None
    if found.dtype.kind not in "biufc":
        raise InputError(f"the array holds {found.dtype!s:.60}, not numbers")
    axes_of(found.shape, None)
    if gaps := found.size - np.count_nonzero(np.isfinite(found)):
        message = f"{gaps} of the values are not finite, nor is any result whose filter reads one"
        warnings.warn(message, WavesymWarning, stacklevel=1)
    return np.array(found)


def is_array_file(output: str | None) -> bool:
    """Whether a result is to be written as an array of numpy."""
    return output is not None and output.lower().endswith(".npy")


def write_array(array: Array, output: str) -> None:
    import numpy as np

    if array.dtype.kind == "O":
        raise InputError("the integers need more than 64 bits, which .npy lacks: write text")
    np.save(content := io.BytesIO(), array, allow_pickle=False)
    write_file(output, content.getvalue())
    click.echo(f"Wrote {output}", err=True)
