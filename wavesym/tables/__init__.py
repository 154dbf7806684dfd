"""Reading and writing, one file a format."""

from wavesym.tables.reading import bank, load
from wavesym.tables.writing import export, save

__all__ = ["bank", "export", "load", "save"]
