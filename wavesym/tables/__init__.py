"""Banks and bases in files: stored exactly, read as users give them, and exported."""

from wavesym.tables.reading import bank, load
from wavesym.tables.subjects import find
from wavesym.tables.writing import export, save

__all__ = ["bank", "export", "find", "load", "save"]
