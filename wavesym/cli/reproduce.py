"""`wavesym reproduce`."""

from __future__ import annotations

import json
import textwrap
import warnings
from collections import Counter
from typing import TYPE_CHECKING

import click

from wavesym.cli.arguments import json_option
from wavesym.errors import MathError, WavesymWarning

if TYPE_CHECKING:
    from wavesym.paper.reproduction import Figure, Table

    Rows = dict[str, list[Figure]]

_MARKS = {"match": "", "erratum": " *", "mismatch": " !"}


@click.command("reproduce")
@click.option("--quick", is_flag=True, help="Only the two smallest rows of each table.")
@json_option
def command(quick: bool, as_json: bool) -> None:
    """Compute the paper's Examples 1 and 2 and Tables 1 to 4 afresh.

    Each figure stands above the printed one. A * marks a known erratum. A ! marks any other
    figure that is off by more than one unit of the last printed digit, and the exit status is 1.

    \b
    Example:
      wavesym reproduce
    """
    results = _computed(quick)
    verdicts = Counter(f.verdict for _, rows in results for row in rows.values() for f in row)
    if as_json:
        click.echo(json.dumps([r for result in results for r in _records(*result)], indent=2))
    else:
        click.echo("\n\n".join(_text(*result) for result in results))
        click.echo(
            f"\n{verdicts.total()} figures: {verdicts['match']} as printed, "
            f"{verdicts['erratum']} known errata, {verdicts['mismatch']} mismatches"
        )
    if verdicts["mismatch"]:
        raise MathError("some figures differ from the paper's, and no erratum accounts for them")


def _computed(quick: bool) -> list[tuple[Table, Rows]]:
    from rich.console import Console
    from rich.progress import Progress

    from wavesym.paper.reproduction import TABLES

    results: list[tuple[Table, Rows]] = [(table, {}) for table in TABLES]
    work = [
        (table, rows, heading)
        for table, rows in results
        for heading in list(table.printed)[: 2 if quick and "Table" in table.name else None]
    ]
    progress = Progress(console=Console(stderr=True), redirect_stdout=False)
    with progress, warnings.catch_warnings():
        # The paper's rows without waves, and one off the mesh, are meant to be as they are.
        warnings.simplefilter("ignore", WavesymWarning)
        task = progress.add_task("", total=len(work))
        for table, rows, heading in work:
            progress.update(task, description=table.name)
            rows[heading] = table.row(heading)
            progress.advance(task)
        progress.update(task, description="Computed")
    return results


def _text(table: Table, rows: Rows) -> str:
    lines = [list(table.columns)]
    for heading, row in rows.items():
        lines.append([heading, *(f"{f}{_MARKS[f.verdict]}" for f in row)])
        lines.append(["  printed", *(f.printed for f in row)])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    grid = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
    errata = [f.erratum for row in rows.values() for f in row if f.verdict == "erratum"]
    notes = [*dict.fromkeys(f"* {e.reason}" for e in errata if e), *filter(None, [table.remark])]
    wrapped = [textwrap.fill(note, 96) for note in notes]
    return "\n".join([f"{table.name}: {table.caption}", "", *grid, *[""] * bool(notes), *wrapped])


def _records(table: Table, rows: Rows) -> list[dict[str, object]]:
    return [
        {
            "table": table.name,
            "row": heading,
            "column": column,
            "computed": f.computed,
            "printed": f.printed,
            "verdict": f.verdict,
        }
        for heading, row in rows.items()
        for column, f in zip(table.columns[1:], row, strict=True)
    ]
