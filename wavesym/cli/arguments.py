"""What the commands share: finding the bank or basis that an argument names, and writing out."""

from __future__ import annotations

import os.path
import re

import click

from wavesym.derivation import derive
from wavesym.derivation.presets import PRESETS, preset
from wavesym.design import catalogue
from wavesym.errors import InputError
from wavesym.filters import Bank
from wavesym.interval import Basis
from wavesym.tables import load, save
from wavesym.tables.store import json_format
from wavesym.text.files import write_file

output_option = click.option("-o", "--output", metavar="FILE", help="Write to this file.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
bc_option = click.option(
    "--bc", metavar="BC", help="Derive a BANK's basis with these ends.  [default: free]"
)


def find_subject(text: str) -> Bank | Basis:
    """A catalogue name, a preset or a file. A name wins, so write ./haar for a file called so."""
    if text in PRESETS:
        return preset(text)
    if catalogue.is_name(text):
        return catalogue.named(text)
    looks_like_path = re.search(r"\.[A-Za-z]+$|^[./~]", text)
    return load(text) if looks_like_path or os.path.lexists(text) else catalogue.named(text)


def find_bank(text: str) -> Bank:
    """The bank that is named, or that of the basis that is named."""
    subject = find_subject(text)
    return subject if isinstance(subject, Bank) else subject.bank


def find_basis(text: str) -> Basis:
    """The basis of a file or a preset."""
    if isinstance(subject := find_subject(text), Bank):
        raise InputError(
            f"{text} is a bank, not a basis: make one with wavesym derive {text} -o FILE"
        )
    return subject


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
        click.echo(text, nl=not text.endswith("\n"))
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
