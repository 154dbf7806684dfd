"""Reading a bank or a basis from a file."""

from __future__ import annotations

from wavesym.errors import InputError
from wavesym.filters import Bank
from wavesym.interval import Basis
from wavesym.tables import json_format
from wavesym.tables.files import FilePath, read_text
from wavesym.tables.from_document import from_document


def load(path: FilePath) -> Bank | Basis:
    """The bank or the basis in a file. Nothing is certified here: see `certify`."""
    text = read_text(path)
    try:
        return from_document(json_format.loads(text))
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None
