"""What reaches the console: results that fit its width, progress, and streams that may fail."""

from __future__ import annotations

import os
import re
import shutil
import sys
import textwrap
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from itertools import groupby
from typing import Any

import click

from wavesym import progress
from wavesym.exact import Ball, notation

WIDTH = 100
"""Columns of a result where there is no terminal, and the most on one."""

PATIENCE = 2.0
"""Seconds until a terminal is shown what the command is doing."""

exact_option = click.option(
    "--exact", is_flag=True, help="Print every entry in full, however long, and round none."
)
digits_option = click.option(
    "--digits",
    type=int,
    metavar="N",
    help="Compute in balls, to N digits.  [default: exact where a field holds the bank, else 30]",
)


def _width() -> int:
    return min(WIDTH, max(60, shutil.get_terminal_size().columns)) if sys.stdout.isatty() else WIDTH


def shown(*things: object, exact: bool = False, digits: int | None = None) -> str:
    """The things as paragraphs that fit the console, with long and algebraic entries rounded.

    Balls that were asked for with some `digits` show them all.
    """
    if exact or digits:
        whole = "\n\n".join(map(str, things))
        return whole if exact else folded(whole)
    with notation.rounding() as rounded:
        paragraphs = [str(thing) for thing in things]
    if rounded:
        note = f"Decimals are rounded to {notation.SHOWN_DIGITS} digits."
        more = "Give --exact for the entries in full; a saved table has them."
        if any(isinstance(x, Ball) for x in rounded):
            more = "The entries are balls: --digits N, or a saved table, gives more."
        paragraphs.append(f"{note} {more}")
    return folded("\n\n".join(paragraphs))


def folded(text: str) -> str:
    """Long sentences are wrapped, and the rows of a wide matrix are cut at the same column."""

    def brackets(line: str) -> tuple[int, ...]:
        return tuple(found.start() for found in re.finditer(r"(?<!on )\[", line))

    width, lines = _width(), []
    wrapper = textwrap.TextWrapper(width, subsequent_indent=" " * 10, break_on_hyphens=False)
    for shape, group in groupby(text.split("\n"), brackets):
        rows = list(group)
        if shape and len(rows) > 1:
            lines += _cut(rows, width)
            continue
        for row in rows:
            lines += wrapper.wrap(row) if len(row) > width else [row]
    return "\n".join(lines)


def _cut(rows: list[str], width: int) -> list[str]:
    if max(map(len, rows)) <= width:
        return rows
    gaps = [n for n in range(20, width - 3) if not any(row[n : n + 2].strip() for row in rows)]
    at = max(gaps, default=width - 4)
    rest = [f"      ... {row[at:]}".rstrip() for row in rows]
    return [f"{row[:at]:<{at}} ..." for row in rows] + _cut(rest, width)


class _Ticker(threading.Thread):
    """One line of progress on standard error, which any other output wipes first."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.stream, self.lock, self.done = sys.stderr, threading.Lock(), threading.Event()
        self.drawn = 0

    def draw(self, line: str) -> None:
        if line or self.drawn:
            self.stream.write(f"\r{line:<{self.drawn}}\r")
            self.stream.flush()
        self.drawn = len(line)

    def run(self) -> None:
        start, wait = time.monotonic(), PATIENCE
        while not self.done.wait(wait):
            line = f"{time.monotonic() - start:.0f} s: {progress.current() or 'working'}"
            with self.lock:
                self.draw(line[: shutil.get_terminal_size().columns - 1])
            wait = 0.25


class _Wiping:
    """A stream, and its binary buffer, that wipe the line of progress before they write."""

    def __init__(self, stream: Any, ticker: _Ticker) -> None:
        self._stream, self._ticker = stream, ticker

    def write(self, data: Any) -> Any:
        with self._ticker.lock:
            self._ticker.draw("")
            written = self._stream.write(data)
            self._stream.flush()
        return written

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._stream, name)
        return _Wiping(found, self._ticker) if name == "buffer" else found


@contextmanager
def showing_progress() -> Iterator[None]:
    """On a terminal, show the step under way, once the command has run for a while."""
    if not (sys.stderr and sys.stdout and sys.stderr.isatty()):
        yield
        return
    (ticker := _Ticker()).start()
    out, err = (_Wiping(stream, ticker) for stream in (sys.stdout, sys.stderr))
    try:
        with redirect_stdout(out), redirect_stderr(err):
            yield
    finally:
        ticker.done.set()
        ticker.join()
        ticker.draw("")


@contextmanager
def guarded_output() -> Iterator[None]:
    """Escape what the console cannot spell, and end a failed write with one line and status 2."""
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")
    try:
        yield
    except OSError as error:
        place = error.filename or "standard output"
        click.echo(f"Error: cannot use {place}: {error.strerror or error}", err=True)
        if sys.stdout is sys.__stdout__:  # Python would try the write again as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        sys.exit(2)
