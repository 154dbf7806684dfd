"""The arrays in a file of numpy or MATLAB. Nothing is unpickled."""

from __future__ import annotations

import io
import zlib
from pathlib import Path
from typing import Any

from wavesym import limits
from wavesym.errors import InputError, LimitError
from wavesym.text.files import FilePath

MOST_ENTRIES = 8192
"""Numbers in one value."""


def _arrays(data: bytes) -> dict[str, Any]:
    import numpy as np
    from scipy.io import loadmat

    if data.startswith(b"\x93NUMPY"):
        return {"list 1": np.load(io.BytesIO(data), allow_pickle=False)}
    if data.startswith(b"PK"):
        archive = np.load(io.BytesIO(data), allow_pickle=False)
        limits.at_most(
            sum(x.file_size for x in archive.zip.infolist()), limits.FILE_BYTES, "its size"
        )
        return {name.replace("arr_", "list "): archive[name] for name in archive}
    at, room, order = 128, limits.FILE_BYTES + 1, "<i4" if data[126:128] == b"IM" else ">i4"
    while data.startswith(b"MATLAB 5") and at + 8 < len(data):
        kind, size = np.frombuffer(data, order, 2, at).tolist()
        element, at = data[at + 8 : at + 8 + size], at + 8 + abs(size)
        room -= len(zlib.decompressobj().decompress(element, room)) if kind == 15 else 0
        limits.at_most(
            limits.FILE_BYTES + 1 - room, limits.FILE_BYTES, "its size, as far as it was unpacked,"
        )
    found = loadmat(io.BytesIO(data), simplify_cells=True)
    return {name: x for name, x in found.items() if not name.startswith("__")}


def read(path: FilePath) -> dict[str, Any] | str | None:
    """The arrays by name, or a lone table as text. None if the file is no binary one."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
        limits.at_most(len(data), limits.FILE_BYTES, "its size, as far as it was read,")
        if b"\0" not in data[:200]:
            return None
        arrays = _arrays(data)
    except Exception as error:  # The libraries meet a damaged file with errors of many kinds.
        why = "save it with -v7" if "v7.3" in str(error) else getattr(error, "strerror", error)
        raise (LimitError if isinstance(error, LimitError) else InputError)(
            f"cannot read {path}: {why}"
        ) from None
    arrays = {name: x for name, x in arrays.items() if getattr(x, "size", 0) <= MOST_ENTRIES}
    for name, x in arrays.items():
        shape: Any = getattr(x, "shape", ())
        if len(shape) == 2 and name.startswith("list ") and len(arrays) == 1:
            return "\n".join("\t".join(row) for row in x.astype(str))
        if (
            len(shape) == 3
            and shape[0] == shape[1]
            and (shape[1] != shape[2] or data[0] == ord("M"))
        ):
            arrays[name] = x.transpose(2, 0, 1)  # MATLAB counts the taps last.
    return arrays
