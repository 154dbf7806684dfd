"""Print the table of condition numbers in docs/conditioning.md."""

from dataclasses import replace

from wavesym import derive, preset
from wavesym.galerkin import condition_number
from wavesym.galerkin.search.norms import Norm
from wavesym.galerkin.search.report import support_width

LEVEL = 11

PRIMBS = {
    "cdf2.2": (24.46, 15.06),
    "cdf2.4": (196.4, 166.1),
    "cdf3.3": (65.18, 12.87),
    "cdf3.5": (144.1, 55.24),
    "cdf4.6": (449.5, 211.7),
}
"""Mass and stiffness at the presets' coarsest levels, measured on the Marburg Software Library's
bases with its defaults. For cdf2.2 its stencil was continued down to level 2."""

HEADS = ["Bank", "J", "Norm", "Paper", "Primbs", "Default", "Search", "Interior", "Width"]


def both_ways(basis, derivative):
    """With the coarsest functions as they come, and in brackets recombined."""
    plain, own = (
        condition_number(b, LEVEL, derivative) for b in (replace(basis, recombination=None), basis)
    )
    return f"{plain:.2f} ({own:.2f})"


def rows(bank):
    found = preset(f"{bank}-dirichlet")
    for derivative, primbs in enumerate(PRIMBS[bank]):
        norm = Norm(derivative)
        default = derive(bank, "dirichlet", norm=norm.name, coarsest=found.coarsest)
        paper = bank == "cdf2.2" and condition_number(preset("hmw2019"), LEVEL, derivative)
        yield [
            bank,
            found.coarsest,
            norm.name,
            f"{paper:.2f}" if paper else "",
            primbs,
            both_ways(default, derivative),
            both_ways(found, derivative),
            f"{norm.interior(found, LEVEL):.2f}",
            f"{support_width(default)} to {support_width(found)}",
        ]


def table(banks):
    lines = [HEADS, ["---"] * len(HEADS), *(row for bank in banks for row in rows(bank))]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


if __name__ == "__main__":
    print(table(PRIMBS))
