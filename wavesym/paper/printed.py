"""The figures that Han, Michelle and Wong print, and where the print is known to be wrong.

Each figure is a text with the printed digits. Errors are in per cent.
"""

from __future__ import annotations

from typing import NamedTuple

TABLE_1 = {
    11: "2047  3.0000 1.6999e6 18.4336 16.9644",
    12: "4095  3.0000 6.7929e6 19.2825 17.2715",
    13: "8191  3.0000 2.7198e7 20.0209 17.5118",
    14: "16383 3.0000 1.0879e8 20.6658 17.7025",
}

TABLE_2 = {
    3: "7   124515 9749  353.73 4.673  73.54",
    4: "15  59241  14372 0      7.198  73.26",
    5: "31  61083  17585 0      9.672  70.95",
    6: "63  62120  18268 0      11.716 69.59",
    7: "127 62679  18534 0      13.484 68.90",
}

TABLE_2_DIFFERENCES = {
    9: "512   1024  119.92 106.00",
    10: "1024 3792  52.40  85.97",
    11: "2048 15336 861.35 538.08",
    12: "4096 8090  124.93 159.72",
    13: "8192 29519 405.90 273.96",
}

TABLE_3 = {
    6: "63    282841 72458 0.233 11.715 83.50",
    7: "127   285432 73951 0.063 13.484 83.09",
    8: "255   286785 75179 0.017 15.008 82.88",
    9: "511   287541 76024 0.005 16.321 82.77",
    10: "1023 288105 76805 0.002 17.455 82.72",
}

TABLE_3_DIFFERENCES = {
    9: "512   1223  3.749 111.61",
    10: "1024 4865  3.244 115.40",
    11: "2048 19627 2.978 95.87",
    12: "4096 8010  0.415 108.09",
    13: "8192 28748 0.317 114.42",
}

TABLE_4 = {
    7: "254   1 3.803e-1 -",
    8: "510   1 2.369e-2 4.005",
    9: "1022  1 1.479e-3 4.001",
    10: "2046 1 9.244e-5 4.000",
    11: "4094 1 5.778e-6 4.000",
}

EXAMPLE_1 = {
    "a": "1/4 3/8 1/2 0 1/4 -3/8; -1/16 -1/16 0 1/4 1/16 -1/16",
    "b": "1/2 0; 0 1/2",
    "smoothness": "5/2",
    "sum rules": "4",
}
"""A filter's taps stand side by side, from index -1 for a and from 1 for b."""

EXAMPLE_2 = {
    "dual A_c": "1 0 -1 -2; 0 1 2 3",
    "phi^L": "0 0 1/4 1/2 1/4; 1/2 1/4 1/4 0 0",
    "dual phi^L": "0 -1/4 1/4 3/4 1/4 -1/8; 1/2 3/4 1/4 -1/8 0 0",
    "psi^L": "-1/4 -1/8 3/4 -1/4 -1/8; -27/64 37/128 1/64 5/64 5/128",
    "dual psi^L": "-5/32 -3/16 1/2 -1/4; -1/2 1 0 0",
    "psi^R": "2/7 0 -1/2 1/7 1/14; -9/28 1/4 -1/16 5/56 5/112",
    "dual psi^R": "5/16 3/32 -23/32 23/128; -1/2 5/4 -1/4 1/16",
}
"""The rows [A_L, A] or [B_L, B], without the factor 2 of the refinement equation."""


class Erratum(NamedTuple):
    """Why a figure differs from the print, and what it must be instead.

    `right` is a value that was recomputed without wavesym. Where none is known, the figure must
    be within the `share` of the printed one.
    """

    reason: str
    right: str = ""
    share: float = 0.0


_INTERPOLANT = (
    "With exact loads the solution is the Hermite interpolant of u, whose errors are 3% to 0.02% "
    "below the printed ones. A quadrature of the loads would explain the print."
)
_UNSTATED = Erratum(
    "The paper does not state its difference scheme. The one that gives all else in Tables 2 "
    "and 3 gives these errors to within 1%.",
    share=0.01,
)

ERRATA = {
    ("Example 2", "dual psi^R", "value"): Erratum(
        "The last term is printed without its factor 2, and so is not biorthogonal.",
        "5/16 3/32 -23/32 23/64; -1/2 5/4 -1/4 1/8",
    ),
    ("Table 1", "12", "FEM stiffness"): Erratum(
        "A misprint: the closed form is cot^2(pi / 2^(N+1)).", "6.7995e6"
    ),
    **{
        ("Table 3, finite differences", str(level), column): _UNSTATED
        for level in TABLE_3_DIFFERENCES
        for column in ("discrete error %", "L2 error %")
    },
    ("Table 4", "7", "error %"): Erratum(_INTERPOLANT, "3.6898e-1"),
    ("Table 4", "8", "error %"): Erratum(_INTERPOLANT, "2.3512e-2"),
    ("Table 4", "9", "error %"): Erratum(_INTERPOLANT, "1.4766e-3"),
    ("Table 4", "10", "error %"): Erratum(_INTERPOLANT, "9.2401e-5"),
    ("Table 4", "11", "error %"): Erratum(_INTERPOLANT, "5.7768e-6"),
    # The binary logarithms of the ratios of the errors above.
    ("Table 4", "8", "rate"): Erratum(_INTERPOLANT, "3.972"),
    ("Table 4", "9", "rate"): Erratum(_INTERPOLANT, "3.993"),
    ("Table 4", "10", "rate"): Erratum(_INTERPOLANT, "3.998"),
}
