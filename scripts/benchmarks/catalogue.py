"""The banks in balls: making their taps, and deriving and certifying their bases."""

import subprocess
import sys
import tempfile
from pathlib import Path

from timing import report

FRESH = """
import time, wavesym
start = time.perf_counter()
found = {}
print(time.perf_counter() - start)
{}
"""


def fresh(task, afterwards=""):
    """Seconds in a new process, so that nothing is remembered."""
    return float(subprocess.check_output([sys.executable, "-c", FRESH.format(task, afterwards)]))


def run():
    unit = min(fresh("wavesym.derive('cdf4.6', 'dirichlet')") for _ in range(3))

    def tell(what, seconds):
        report(f"{what} / deriving cdf4.6, dirichlet", f"{seconds / unit:.2f} ({seconds:.2f} s)")

    for name in ("sym8", "bior6.8", "coif5", "db20", "db38", "coif17"):
        tell(f"The taps of {name}", fresh(f"wavesym.bank({name!r})"))
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "table.json")
        for name in ("db5", "sym8", "db20"):
            derived = fresh(
                f"wavesym.derive({name!r}, digits=30)", f"wavesym.save(found, {path!r})"
            )
            tell(f"Derive and certify {name}, 30 digits", derived)
            loaded = fresh(f"wavesym.certify(wavesym.load({path!r}))", "assert found.distance")
            tell("  Read and certify its table", loaded)
    for name in ("db38", "coif17"):
        tell(f"Derive and certify {name}, 30 digits", fresh(f"wavesym.derive({name!r})"))
    for name in ("db10", "bior6.8"):
        tell(
            f"Derive and certify {name}, dirichlet", fresh(f"wavesym.derive({name!r}, 'dirichlet')")
        )


if __name__ == "__main__":
    run()
