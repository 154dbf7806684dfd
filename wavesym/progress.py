"""What a long computation is doing now, for whoever shows it.

A step that may take seconds names itself, and may say how far it has come:

>>> with step("solving") as report:
...     report("iteration 12")
...     current()
'solving: iteration 12'

The library prints nothing. The command shows `current()` on a terminal, once it has run a while.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_steps: dict[object, str] = {}


@contextmanager
def step(what: str) -> Iterator[Callable[[str], None]]:
    """Name the work of a `with` block. The function that it gives adds a detail to the name."""
    _steps[key := object()] = what
    try:
        yield lambda detail: _steps.update({key: f"{what}: {detail}"})
    finally:
        del _steps[key]


def current() -> str:
    """The innermost step under way, or the empty text."""
    return ["", *_steps.values()][-1]
