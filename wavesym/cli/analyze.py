"""`wavesym analyze`."""

from __future__ import annotations

from typing import Any

import click

from wavesym.cli.arguments import find_bank, json_option
from wavesym.cli.console import digits_option, exact_option, shown
from wavesym.exact import notation
from wavesym.tables.store import json_format
from wavesym.tables.store.document import to_document
from wavesym.verify.analysis import Analysis, Generators, analyze


def _side(side: Generators | None) -> dict[str, Any] | None:
    if side is None:
        return None
    return {
        "sum_rules": side.sum_rules,
        "vanishing_moments": side.vanishing_moments,
        "smoothness": list(side.smoothness.decimals()),
        "stable": side.stable,
        "phi_support": [str(x) for x in side.phi_support],
        "psi_support": side.psi_support and [str(x) for x in side.psi_support],
        "phi_symmetry": side.phi_symmetry and str(side.phi_symmetry),
        "psi_symmetry": side.psi_symmetry and str(side.psi_symmetry),
    }


def _document(analysis: Analysis) -> dict[str, Any]:
    table, riesz = to_document(analysis.bank), None
    if analysis.riesz_range:
        low, high = analysis.riesz_range.inside
        riesz = [notation.decimal(low, 12, up=True), notation.decimal(high, 12)]
    return {key: x for key, x in table.items() if key not in ("format", "version")} | {
        "biorthogonal": analysis.biorthogonal,
        "primal": _side(analysis.primal),
        "dual": _side(analysis.dual),
        "conditions": {check.name: check.holds for check in analysis.conditions},
        "riesz_range": riesz,
    }


@click.command("analyze")
@click.argument("bank")
@digits_option
@exact_option
@json_option
def command(bank: str, digits: int | None, exact: bool, as_json: bool) -> None:
    """Show a bank's orders, symmetry, smoothness and Riesz range.

    \b
    Examples:
      wavesym analyze hermite3
      wavesym analyze sym8 --digits 40
    """
    analysis = analyze(find_bank(bank), digits=digits)
    click.echo(
        json_format.dumps(_document(analysis))
        if as_json
        else shown(analysis, exact=exact, digits=digits)
    )
