"""A Figure that needs no pyplot to be shown. Only this module imports matplotlib as it loads."""

from __future__ import annotations

from io import BytesIO

from matplotlib.figure import Figure


class Picture(Figure):
    """A Figure that a notebook shows whichever back end is active."""

    def _repr_png_(self) -> bytes:
        buffer = BytesIO()
        self.savefig(buffer, format="png", dpi=90)
        return buffer.getvalue()

    def __repr__(self) -> str:
        return f"<picture: {self.get_suptitle()}>"
