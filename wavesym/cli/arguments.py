"""What the commands share: finding the bank or basis that an argument names, and writing out."""

from __future__ import annotations

import click

from wavesym.derivation import derive
from wavesym.filters import Bank
from wavesym.interval import Basis
from wavesym.tables import find, save
from wavesym.tables.store import json_format
from wavesym.text.files import write_file
from wavesym.verify.gate import sound

output_option = click.option("-o", "--output", metavar="FILE", help="Write to this file.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
near_option = click.option(
    "--near", metavar="t=VALUE", help="Of a family in a parameter: work around this value."
)
bc_option = click.option(
    "--bc", metavar="BC", help="Derive a BANK's basis with these ends.  [default: free]"
)


def _remember(context: click.Context, option: click.Parameter, value: str | None) -> None:
    if value is not None:
        context.meta.setdefault("reading", {})[option.name] = value


READING_OPTIONS = [
    click.Option([flag], metavar=metavar, help=text, expose_value=False, callback=_remember)
    for flag, metavar, text in (
        ("--pick", "NAME", "Take this bank from a file that holds several."),
        ("--labels", "LIST", "What a file's lists are, in order: dual_a,a or skip,dec_lo,rec_lo."),
    )
]
"""The options of every command that reads a bank."""


def find_as_it_is(text: str) -> Bank | Basis:
    """The bank or basis that is named, even if it fails its certificate."""
    return find(text, **click.get_current_context().meta.get("reading", {}))


def find_subject(text: str) -> Bank | Basis:
    """The bank or the sound basis that is named."""
    return found if isinstance(found := find_as_it_is(text), Bank) else sound(found, text)


def find_bank(text: str) -> Bank:
    """The bank that is named, or that of the basis that is named."""
    subject = find_as_it_is(text)
    return subject if isinstance(subject, Bank) else subject.bank


def find_basis(text: str) -> Basis:
    """The basis of a file or a preset."""
    return sound(find_as_it_is(text), text)


def basis_of(subject: Bank | Basis, bc: str | None) -> Basis:
    """The basis itself, or that of a bank."""
    if isinstance(subject, Bank):
        return derive(subject, "free" if bc is None else bc)
    if bc is not None:
        raise click.UsageError("--bc goes with a bank: a basis has its ends already")
    return subject


def emit(text: str, output: str | None) -> None:
    """Write a result to a file, atomically, or else to standard output."""
    if output is None or output == "-":
        click.echo(text.encode(), nl=not text.endswith("\n"))
    else:
        write_file(output, text)
        click.echo(f"Wrote {output}", err=True)


def emit_table(subject: Bank | Basis, output: str | None) -> None:
    """Write the exact table: as CSV to a .csv file, and else as JSON."""
    if output is None or output == "-":
        emit(json_format.write(subject), None)
    else:
        save(subject, output)
        if output.lower().endswith((".tex", ".md", ".m", ".c", ".h", ".py", ".mtx")):
            click.echo(f"Note: {output} holds JSON; wavesym export writes other formats", err=True)
        click.echo(f"Wrote {output}", err=True)
