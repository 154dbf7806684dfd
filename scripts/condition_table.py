"""Print the table of condition numbers in docs/conditioning.md."""

import warnings
from dataclasses import replace

from wavesym import derive, preset
from wavesym.galerkin.search.norms import Norm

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

PAPER = {"cdf2.2": (18.43, 16.96)}
"""Table 1 of Han, Michelle and Wong."""

UNSEARCHED = {"cdf2.8": 6}
"""The coarsest level of a bank that has no searched preset."""

HEADS = ["Bank", "J", "Norm", "Default", "Stabilized", "Complementary", "Searched", "Published"]
OPTIONS = [{}, {"stabilize": True}, {"stabilize": True, "moments": "complementary"}]


def rows(bank):
    found = None if bank in UNSEARCHED else preset(f"{bank}-dirichlet")
    coarsest = found.coarsest if found else UNSEARCHED[bank]
    for derivative, norm in enumerate((Norm(0), Norm(1))):
        with warnings.catch_warnings(action="ignore"):
            bases = [
                derive(bank, "dirichlet", norm=norm.name, coarsest=coarsest, **options)
                for options in OPTIONS
            ]
        searched = ""
        if found:
            own, plain = (
                norm.condition(b, LEVEL) for b in (found, replace(found, recombination=None))
            )
            searched = f"{own:.1f} ({plain:.2f})"
        published = [f"({table[bank][derivative]})" for table in (PRIMBS, PAPER) if bank in table]
        figures = [f"{norm.condition(basis, LEVEL):.1f}" for basis in bases]
        interior = f"{norm.interior(bases[0], LEVEL):.1f}"
        yield [f"`{bank}`", coarsest, norm.name, *figures, searched, ", ".join(published), interior]


def table(banks):
    heads = [*HEADS, "Interior"]
    lines = [heads, ["---"] * len(heads), *(row for bank in banks for row in rows(bank))]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


if __name__ == "__main__":
    print(table(sorted([*PRIMBS, *UNSEARCHED])))
