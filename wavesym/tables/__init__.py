"""Reading and writing, one file a format."""

from wavesym.tables.reading import load
from wavesym.tables.writing import save

__all__ = ["load", "save"]
