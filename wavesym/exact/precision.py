"""The one way in which python-flint's working precision is set.

That precision is one number for the whole process. So threads take turns at it, and each puts
back what it found.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from threading import RLock

from flint import ctx

_TURN = RLock()


class working_precision:
    """A `with` block in which python-flint's balls have that many bits. Blocks may be nested.

    Other threads wait at their own blocks meanwhile. So a block holds plain arithmetic: it must
    not yield, and must not wait for a thread or for a `cached_property` that needs balls.
    """

    __slots__ = ("_bits", "_found")

    def __init__(self, bits: int) -> None:
        self._bits = bits

    def __enter__(self) -> None:
        _TURN.acquire()
        self._found = ctx.prec
        try:
            ctx.prec = self._bits
        except BaseException:
            _TURN.release()
            raise

    def __exit__(self, *error: object) -> None:
        ctx.prec = self._found
        _TURN.release()


def precisions(start: int = 64) -> Iterator[int]:
    """Ever higher working precisions, for a question that balls are known to settle."""
    return (start << i for i in count())
