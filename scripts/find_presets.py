"""Find the presets that are listed here and not yet stored, and store their choices.

A stored preset is never found again, since people cite its table.
"""

import json

from wavesym import derive
from wavesym.derivation.conditioning import Orthogonaliser
from wavesym.derivation.defaults import narrow_spaces, requests_of
from wavesym.derivation.derive import norm_derivative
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

STABILIZED = {
    f"{bank}-dirichlet-{suffix}": {"bank": bank, "bc": "dirichlet", **more}
    for suffix, banks, more in (
        ("stabilized", ("cdf2.6", "cdf2.8"), {}),
        ("complementary", ("cdf2.4", "cdf2.6", "cdf2.8"), {"moments": "complementary"}),
    )
    for bank in banks
}


def rows(matrix):
    return [" ".join(map(str, row)) for row in matrix.tolist()]


def stored(how, basis, norms, arguments, liftings):
    """The fields of a `Preset`."""
    return {
        "description": f"{how} in {' and '.join(norms)}, coarsest level {basis.coarsest}",
        "arguments": arguments,
        "choices": [{"narrow": True, "lifting": rows(lifting)} for lifting in liftings],
    }


def searched(arguments):
    found = optimize(**arguments)
    liftings = [end.lifting for end in found.choices]
    entry = stored("Optimised", found.basis, found.figures, arguments, liftings)
    if len(found.figures) > 1:
        entry["recombination"] = rows(found.basis.recombination)
    return entry


def stabilized(arguments):
    basis, norm = derive(**arguments, stabilize=True), arguments.get("norm", "L2")
    spaces = narrow_spaces(requests_of(basis), Orthogonaliser(norm_derivative(basis.bank, norm)))
    ends = zip(spaces, basis.ends.values(), strict=True)
    liftings = [space.lifting_of(end.primal) for space, end in ends]
    arguments = arguments | {"coarsest": basis.coarsest}
    return stored("Stabilized", basis, [norm], arguments, liftings) | {"flag": "--stabilize"}


def main():
    presets = json.loads(FILE.read_bytes())
    for find, wanted in ((searched, SEARCHES), (stabilized, STABILIZED)):
        for name in [name for name in wanted if name not in presets]:
            presets[name] = find(wanted[name])
            print(f"{name}: {presets[name]['description']}", flush=True)
    write_file(FILE, json.dumps(presets, indent=1) + "\n")


if __name__ == "__main__":
    main()
