"""Reading a user's file within a limit of size, and writing one atomically."""

from __future__ import annotations

import codecs
import os
import warnings
from pathlib import Path

from wavesym import limits
from wavesym.errors import InputError, WavesymWarning

FilePath = str | os.PathLike[str]


def read_text(path: FilePath, limit: int = limits.FILE_BYTES, *, legacy: bool = False) -> str:
    """The text of a file in UTF-8, or in UTF-16 or UTF-32 with a byte order mark.

    With `legacy`, any other byte is read as Windows-1252, and the user is told.
    """
    try:
        with Path(path).open("rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    limits.at_most(len(data), limit, f"the size of {path} in bytes, as far as it was read,")
    marks = {
        "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
        "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    }
    encoding = next((name for name, boms in marks.items() if data.startswith(boms)), "utf-8-sig")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if not legacy or encoding != "utf-8-sig" or b"\0" in data:
            raise InputError(f"{path}, line {line}: this is not text in UTF-8") from None
    message = f"{path}, line {line}: bytes that are not UTF-8 are read as Windows-1252"
    warnings.warn(message, WavesymWarning, stacklevel=2)
    strays = {0xDC00 + n: bytes([n]).decode("cp1252", errors="replace") for n in range(128, 256)}
    return data.decode(encoding, errors="surrogateescape").translate(strays)


def write_file(path: FilePath, content: str | bytes) -> None:
    """Write a whole file or nothing: an existing one is replaced only once the new one is safe.

    A device, a pipe or an open descriptor such as /dev/stdout is written through instead.
    """
    data, target = content.encode() if isinstance(content, str) else content, Path(path)
    try:
        if (descriptor := _descriptor(target)) is not None:
            with open(descriptor, "wb", closefd=False) as file:
                file.write(data)
        elif not target.exists():
            _replace(target.resolve(), data)
        elif not target.is_file():
            target.write_bytes(data)
        elif target.stat().st_mode & 0o222 and os.access(target, os.W_OK):
            _replace(target.resolve(), data)
        else:
            raise PermissionError(0, "it is write-protected")
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot write {path}: {getattr(error, 'strerror', error)}") from None


def _descriptor(path: Path) -> int | None:
    """The number of this process's open file that the path leads to, through any links."""
    for _ in range(limits.NESTING):
        if path.name.isdecimal() and path.parent.resolve() == Path("/dev/fd").resolve():
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _replace(target: Path, data: bytes) -> None:
    temporary = target.with_name(f".wavesym-{os.urandom(8).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
