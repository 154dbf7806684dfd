"""Search again for the presets that are named, or for all, and store their choices.

python scripts/find_presets.py cdf2.2-dirichlet
"""

import json
import sys

from wavesym.derivation.presets import FILE
from wavesym.galerkin import optimize
from wavesym.text.files import write_file

SEARCHES = {
    "cdf2.2-dirichlet": {"bank": "cdf2.2", "bc": "dirichlet", "coarsest": 2},
    "cdf2.2-dirichlet-free": {"bank": "cdf2.2", "left": "dirichlet", "coarsest": 2},
    "cdf2.2-free": {"bank": "cdf2.2", "coarsest": 2},
    "cdf2.4-dirichlet": {"bank": "cdf2.4", "bc": "dirichlet", "coarsest": 4},
    "cdf3.3-dirichlet": {"bank": "cdf3.3", "bc": "dirichlet", "coarsest": 3},
    "cdf3.5-dirichlet": {"bank": "cdf3.5", "bc": "dirichlet", "coarsest": 4},
    "cdf4.6-dirichlet": {"bank": "cdf4.6", "bc": "dirichlet", "coarsest": 5},
    "cdf4.6-clamped": {"bank": "cdf4.6", "bc": "clamped", "norm": "H2", "coarsest": 4},
    "hermite3-clamped": {"bank": "hermite3", "bc": "clamped", "norm": "H2", "coarsest": 3},
}


def rows(matrix):
    return [" ".join(map(str, row)) for row in matrix.tolist()]


def entry(arguments):
    """The fields of a `Preset`."""
    found = optimize(**arguments)
    print(f"{found.basis.title}\n{found}\n", flush=True)
    norms = " and ".join(found.figures)
    stored = {
        "description": f"Optimised in {norms}, coarsest level {found.basis.coarsest}",
        "arguments": arguments,
        "choices": [{"lifting": rows(end.lifting)} for end in found.choices],
    }
    if len(found.figures) > 1:
        stored["recombination"] = rows(found.basis.recombination)
    return stored


def main(names):
    if unknown := set(names) - set(SEARCHES):
        sys.exit(f"no search is called {min(unknown)}; there are {', '.join(SEARCHES)}")
    presets = json.loads(FILE.read_bytes()) | {name: entry(SEARCHES[name]) for name in names}
    ordered = {name: presets[name] for name in ("hmw2019", *SEARCHES) if name in presets}
    write_file(FILE, json.dumps(ordered, indent=1) + "\n")


if __name__ == "__main__":
    main(sys.argv[1:] or list(SEARCHES))
