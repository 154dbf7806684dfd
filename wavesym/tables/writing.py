"""Writing a bank or a basis."""

from __future__ import annotations

from wavesym.filters import Bank
from wavesym.interval import Basis
from wavesym.tables import json_format
from wavesym.tables.files import FilePath, write_file


def save(subject: Bank | Basis, path: FilePath) -> None:
    """Write the exact JSON table, atomically."""
    write_file(path, json_format.write(subject))
