"""The arrays in a file of numpy or MATLAB. Nothing is unpickled."""

from __future__ import annotations

import io
import zlib
from pathlib import Path
from typing import Any

from wavesym.errors import InputError, LimitError
from wavesym.limits import FILE_BYTES, at_most
from wavesym.text.files import FilePath


def _arrays(data: bytes) -> dict[str, Any] | str:
    import numpy as np

    if data.startswith((b"\x93NUMPY", b"PK")):
        if isinstance(found := np.load(io.BytesIO(data), allow_pickle=False), np.ndarray):
            is_table = found.ndim == 2 and max(found.shape) < 300 and found.size < 3000
            return "\n".join(map("\t".join, found.astype(str))) if is_table else {"list 1": found}
        at_most(sum(x.file_size for x in found.zip.infolist()), FILE_BYTES, "its unpacked size")
        return {name.replace("arr_", "list "): found[name] for name in found}
    from scipy.io import loadmat

    at, total, order = 128, 0, "<i4" if data[126:128] == b"IM" else ">i4"
    while data.startswith(b"MATLAB 5") and at + 8 < len(data):
        kind, size = np.frombuffer(data, order, 2, at).tolist()
        packed, at = data[at + 8 : at + 8 + size] * (kind == 15), at + 8 + abs(size)
        total += len(zlib.decompressobj().decompress(packed, FILE_BYTES + 1))
        at_most(total, FILE_BYTES, "its size, as far as it was unpacked,")
    found = loadmat(io.BytesIO(data), simplify_cells=True)
    arrays = {name: x for name, x in found.items() if not name.startswith("__")}
    # MATLAB counts the taps of a matrix filter last.
    return {k: np.moveaxis(x, 2, 0) if getattr(x, "ndim", 0) == 3 else x for k, x in arrays.items()}


def read(path: FilePath) -> dict[str, Any] | str | None:
    """The arrays by name, or a lone table as text. None if the file is no binary one."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(FILE_BYTES + 1)
        at_most(len(data), FILE_BYTES, "its size, as far as it was read,")
        return _arrays(data) if b"\0" in data[:200] else None
    except Exception as error:  # The libraries meet a damaged file with errors of many kinds.
        why = "save it with -v7" if "v7.3" in str(error) else getattr(error, "strerror", error)
        kind = LimitError if isinstance(error, LimitError) else InputError
        raise kind(f"cannot read {path}: {why or error}") from None
