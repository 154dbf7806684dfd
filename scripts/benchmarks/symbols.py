"""What formulas cost beside numbers, and how well Robin ends are conditioned."""

from timing import best_of, report

from wavesym import Bank, Filter, derive, member, parameter
from wavesym.galerkin import condition_number


def burt_adelson():
    t = parameter("t")
    outer = [(2 * t - 1) * (4 * t - 3), 4 * t - 3, -(8 * t**2 - 18 * t + 5)]
    dual_a = Filter([*outer, 8 * t + 2, *outer[::-1]], -3) / (8 * (4 * t - 1))
    return Bank(Filter([1 - 2 * t, 1, 4 * t, 1, 1 - 2 * t], -2) / 4, dual_a=dual_a)


def run():
    """Each is timed once, since wavesym keeps what it has computed."""
    family = burt_adelson()
    for bc, near, other in (("free", "3/5", "4/7"), ("dirichlet", "5/9", "6/11")):
        formulas, _ = best_of(1, lambda bc=bc, near=near: derive(family, bc, near=near))
        numbers, _ = best_of(1, lambda bc=bc, other=other: derive(member(family, other), bc))
        what = f"Burt-Adelson, {bc}: family with its interval / one member"
        report(what, f"{formulas / numbers:.1f} ({formulas:.2f} s)")
    for name in ("cdf2.2", "cdf3.5", "cdf4.6"):
        plain, _ = best_of(1, lambda name=name: derive(name, "neumann"))
        more, _ = best_of(1, lambda name=name: derive(name, "robin:1"))
        report(f"{name}: deriving Robin ends / Neumann ends", f"{1 + more / plain:.1f}")
        for alpha in (-20, -3, 3, 100, 1000, 10**6):
            robin = derive(name, f"robin:{alpha}")
            neumann = derive(name, "neumann", coarsest=robin.coarsest)
            figures = " / ".join(f"{condition_number(x, 9):.1f}" for x in (robin, neumann))
            what = f"{name}, robin:{alpha}, coarsest {robin.coarsest}: mass at level 9 / Neumann's"
            report(what, figures)


if __name__ == "__main__":
    run()
