"""`wavesym list`."""

from __future__ import annotations

from typing import Any

import click

from wavesym.derivation.presets import PRESETS
from wavesym.design.catalogue import ALIASES, ENTRIES


@click.command("list")
def command() -> None:
    """Show the catalogue of banks, and the presets.

    Every discrete wavelet of PyWavelets but dmey is here under its name. A bank in balls has taps
    that are enclosed to any number of digits; the others are exact.

    \b
    Example:
      wavesym list
    """
    from rich.console import Console
    from rich.table import Table

    console = Console(markup=False, highlight=False)
    tables: dict[tuple[str, ...], list[Any]] = {
        ("Bank", "What it is", "For example"): [
            (
                e.pattern,
                e.description,
                " ".join(e.examples) + (e.in_balls and f"\nin balls: {e.in_balls}"),
            )
            for e in ENTRIES
        ],
        ("Alias", "Stands for"): list(ALIASES.items()),
        ("Preset", "What it is"): [(name, p.description) for name, p in PRESETS.items()],
    }
    for heads, rows in tables.items():
        table = Table(*heads, box=None, pad_edge=False)
        table.columns[0].no_wrap = True
        for row in rows:
            table.add_row(*row)
        console.print(table, "")
