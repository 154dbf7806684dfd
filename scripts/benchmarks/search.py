"""What a search costs beside deriving the default basis, and beside loading its preset."""

from timing import best_of, report

from wavesym import derive, preset
from wavesym.derivation.presets import PRESETS
from wavesym.galerkin import optimize


def compare(name):
    """Each is timed once, since wavesym keeps what it has computed."""
    arguments = PRESETS[name].arguments
    default, _ = best_of(1, lambda: derive(**arguments))
    loading, _ = best_of(1, lambda: preset(name))
    search, found = best_of(1, lambda: optimize(**arguments))
    report(f"{name}: search / default derivation", f"{search / default:.0f} ({search:.1f} s)")
    report(f"{name}: search / loading the preset", f"{search / loading:.0f}")
    for norm, figures in found.figures.items():
        gain = figures.before / figures.after
        report(f"{name}: {norm} condition number, before / after", f"{gain:.1f}")


def run():
    for name in ("cdf2.2-dirichlet", "cdf2.4-dirichlet", "cdf4.6-dirichlet"):
        compare(name)


if __name__ == "__main__":
    run()
