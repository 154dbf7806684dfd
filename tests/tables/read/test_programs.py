"""Taps in whole programs and in binary files. All are db2, as in Daubechies' "Ten Lectures"."""

import pickle

import numpy as np
import pytest
import pywt
from scipy.io import savemat

from wavesym import Filter, InputError, LimitError, bank, certify, load, sqrt

pytestmark = pytest.mark.filterwarnings("ignore::wavesym.errors.WavesymWarning")

D4 = Filter([1 + sqrt(3), 3 + sqrt(3), 3 - sqrt(3), 1 - sqrt(3)]) / 8
TAPS = [0.4829629131445341, 0.8365163037378079, 0.2241438680420134, -0.1294095225512604]
FOUR = dict(zip(("Lo_D", "Hi_D", "Lo_R", "Hi_R"), pywt.Wavelet("db2").filter_bank, strict=True))


def filled(text):
    for k, x in enumerate(TAPS):
        text = text.replace(f"${k}", str(x))
    return text


PROGRAMS = {
    "R": "g <- c($0, $1,\n  $2, $3)",
    "R function": "library(stats)\nselect.d4 <- function(n) {\n  L <- 4 # Daubechies' (1992)\n"
    "  g <- c($0, $1, $2, $3)\n  if (n %% 2 != 0) stop('odd')\n  return(g)\n}\n",
    "R console": "> g\n [1]  0.4829629  0.8365163  0.2241439\n [4] -0.1294095",
    "Rust struct": "const D4: Wavelet = Wavelet { rec_lo: &[$0, $1, $2, $3] };",
    "R list": "d4 <- list(length = 4L, lpf = c($0, $1, $2, $3))",
    "Fortran": "real(8), parameter :: c(4) = (/ $0d0, $1d0, &\n  & $2d0, -1.294095225512604D-01 /)",
    "Fortran module": "module w\n  implicit none\n  integer, parameter :: dp = kind(1.0d0)\n"
    "  real(dp), dimension(0:3), parameter :: h = [$0_dp, $1_dp, & ! don't edit\n $2_dp, $3_dp]\n"
    "contains\n subroutine show(x)\n  real :: x(*)\n  write(*,'(4f8.4)') x\n end subroutine\nend",
    "Fortran 77": "C     D4 FILTER\n      DOUBLE PRECISION H(4)\n      DATA H /$0D0, $1D0,\n"
    "     &  $2D0, $3D0/\n      END",
    "Fortran parameters": "      PARAMETER (C0=$0D0,C1=$1D0,\n     * C2=$2D0,C3=$3D0)",
    "Fortran by taps": "h(1) = $0D0\nh(2) = $1D0\nh(3) = $2D0\nh(4) = $3D0",
    "defines": "#ifndef D4_H\n#define D4_H\n#define N 4\n#define C0 $0f /* 1st */\n#define C1 $1f\n"
    "#define C2 $2f\n#define C3 ($3f) // 4th\n#endif",
    "define": "#define LOWPASS { $0, $1, \\\n $2, $3 }",
    "C": "#include <math.h>\nstatic const double h[4] = {\n  $0, $1,\n  $2, $3  // 4 taps\n};\n"
    "void step(const double *x, double *y, int n)\n{\n  for (int i = 0; i != n; i += 2) {\n"
    "    double s = 0;\n    for (int k = 0; k < 4; k++) s += h[k] * x[(i + k) % n];\n"
    "    (*y++) = s;\n  }\n}\n",
    "C++": "constexpr std::array<double, 4> kLowPass{$0, $1, $2, $3};",
    "C roots": "const double s = sqrt(3.0), d = 4.0 * M_SQRT2;\n"
    "const double h[] = {(1 + s)/d, (3 + s)/d, (3 - s)/d, (1 - s)/d};",
    "Java": "package org.example;\nimport java.util.*;\n/** D4. */\npublic final class D4 {\n"
    "  private static final double[] LOW_PASS = new double[] {$0, $1, $2, $3d};\n"
    '  @Override\n  public String toString() {\n    return "D4";\n  }\n}\n',
    "Java by taps": "class Daub {\n  final double r = Math.sqrt(3), n = 4 * Math.sqrt(2);\n"
    "  final double h0 = (1 + r)/n;\n  final double h1 = (3 + r)/n;\n  final double h2 = (3 - r)/n;"
    "\n  final double h3 = (1 - r)/n;\n  final double g0 = h3, g1 = -h2, g2 = h1, g3 = -h0;\n}",
    "Java constructor": "public class D {\n  public D() {\n    _scaling = new double[ 4 ];\n"
    "    _scaling[ 0 ] = $0;\n    _scaling[ 1 ] = $1;\n    _scaling[ 2 ] = $2;\n"
    "    _scaling[ 3 ] = $3;\n  }\n}",
    "Rust": "/// Daubechies' taps.\n#[allow(clippy::excessive_precision)]\n"
    "pub const DB2: [f64; 4] = [\n    0.482_962_913_144_534_1,\n    0.836_516_303_737_8,\n"
    "    $2_f64,\n    $3,\n];",
    "Rust slice": "static LOW: &'static [f32] = &[0.4829629, 0.8365163, 0.22414387, -0.12940952];",
    "Rust function": "fn main() {\n    let s = 3f64.sqrt();\n"
    "    let mut h: Vec<f64> = vec![1.0 + s, 3.0 + s, 3.0 - s, 1.0 - s];\n"
    '    println!("{:?}", h);\n}',
    "Python": "import numpy as np\nh = np.array([1 + 3**.5, 3 + 3**.5, 3 - 3**.5, 1 - 3**.5])\n"
    "h /= 4 * np.sqrt(2)\ndef at(x, i):\n    return x[i % len(x)]\n",
    "counted": "FBK0.12\n0\n0\n4\n$0\n$1\n$2\n$3",
}


@pytest.mark.parametrize("language", PROGRAMS)
def test_a_program_gives_its_taps(language):
    found = bank(filled(PROGRAMS[language]))
    assert (found.a.taps, certify(found).holds) == (D4.taps, True)


def test_a_multiwavelet_may_be_given_tap_by_tap():
    """The multiwavelet of Geronimo, Hardin and Massopust, as Strang and Strela complete it."""
    found = bank(
        "s = sqrt(2);\nH0 = [3/(5*s) 4/5; -1/20 -3/(10*s)]; H1 = [3/(5*s) 0; 9/20 1/s];\n"
        "H2 = [0 0; 9/20 -3/(10*s)]; H3 = [0 0; -1/20 0];\n"
        "G0 = [-1/20 -3/(10*s); 1/(10*s) 3/10]; G1 = [9/20 -1/s; -9/(10*s) 0];\n"
        "G2 = [9/20 -3/(10*s); 9/(10*s) -3/10]; G3 = [-1/20 0; -1/(10*s) 0];"
    )
    assert (found.a[0][0, 1], found.b[2][1, 0]) == (2 * sqrt(2) / 5, sqrt(81) / 20)
    assert certify(found)


SEVERAL = [
    ("D2 = [1 1];\nD4 = [$0 $1 $2 $3];\nD6 = [1 5 10 10 5 1];", "D2, D4, D6", "D4"),
    ("db1 = [1, 1]\ndb2 = [$0, $1, $2, $3]", "db1, db2", "db2"),
    ("h1 = [1, 1]\nh2 = [$0, $1, $2, $3]", "h1, h2", "h2"),
    ('{"haar": {"rec_lo": [1, 1]}, "d4": {"rec_lo": [$0, $1, $2, $3]}}', "haar, d4", "d4"),
    ("h_2 = {1, 1}; g_2 = {1, -1}; h_4 = {$0, $1, $2, $3}; g_4 = {$3, -$2, $1, -$0}", "2, 4", "4"),
    ("case 1\n  h = [1 1];\ncase 2\n  h = [$0 $1 $2 $3];\nend", "bank1, bank2", "bank2"),
    ("x = [5, 3, 8, 1, 9]\nh = [$0, $1, $2, $3]", "x, h", "h"),
    ("g <- c($0, $1, $2, $3)\nh <- qmf(g)", "line 2: 'qmf' is no known function", "g"),
]


@pytest.mark.parametrize(("text", "listed", "pick"), SEVERAL)
def test_several_banks_are_listed_and_one_is_picked(text, listed, pick, run, tmp_path):
    (tmp_path / "banks.txt").write_text(filled(text))
    message = run("verify", "banks.txt", status=2).stderr
    assert listed in message
    assert "--pick" in message
    run("verify", "banks.txt", "--pick", pick)
    assert load(tmp_path / "banks.txt", pick=pick).a == D4


def test_labels_settle_what_is_in_doubt():
    pair = bank("an_lo = [-1, 2, 6, 2, -1]\nsyn_lo = [1, 2, 1]")
    assert pair.a == Filter([1, 2, 1], -1) / 4
    assert bank("ana_lp = [-1, 2, 6, 2, -1]\nsyn_lp = [1, 2, 1]") == pair
    for first, second in (("", ""), ("p = ", "q = "), ("enc_lo = ", "dec_lo = ")):
        text = f"{first}[-1, 2, 6, 2, -1]\n{second}[1, 2, 1]"
        with pytest.raises(InputError, match="--labels dual_a,a"):
            bank(text)
        assert bank(text, labels="dual_a,a") == bank(text, labels=["dual_a", "a"]) == pair
    with pytest.raises(InputError, match=r"integers \[2, 7\] .* --labels skip,a"):
        bank(header := filled("2\n7\n$0\n$1\n$2\n$3"))
    assert bank(header, labels="skip,a").a == D4
    with pytest.raises(InputError, match=r"integers \[4\]"):
        bank(filled("lowpass\n4\n$0\n$1\n$2\n$3"))


@pytest.mark.parametrize("taps", ["$0\n$1\n$2\n$3", "$0 $1 $2 $3", "$0 $1 $2\n$3", "$0 $1\n$2 $3"])
def test_a_line_of_integers_that_counts_the_taps_is_a_header(taps):
    assert bank(filled(f"4 2\n{taps}")).a == D4


@pytest.mark.parametrize("text", ["0.25 0.5\n0.25", "1/4,1/2,\n1/4", "1 2\n1", "1 3 3\n1"])
def test_taps_that_run_over_two_lines_are_not_cut_down_to_another_mask(text):
    with pytest.raises(InputError, match="belongs to no list: put the taps"):
        bank(text)


WRITERS = {
    "taps.npy": lambda path: np.save(path, TAPS),
    "single.npy": lambda path: np.save(path, np.float32(TAPS)),
    "column.npy": lambda path: np.save(path, np.array([TAPS]).T),
    "four.npy": lambda path: np.save(path, list(FOUR.values())),
    "named.npz": lambda path: np.savez_compressed(path, **FOUR, image=np.ones((300, 300))),
    "bare.npz": lambda path: np.savez(path, *FOUR.values()),
    "four.mat": lambda path: savemat(
        path, FOUR | {"x": np.ones(999), "by": "me"}, do_compression=True
    ),
    "struct.mat": lambda path: savemat(path, {"w": FOUR}, oned_as="column"),
    "old.mat": lambda path: savemat(path, {"h": TAPS}, format="4"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_binary_files(name, tmp_path):
    WRITERS[name](tmp_path / name)
    assert load(tmp_path / name).a == D4
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:-9])
    with pytest.raises(InputError, match="cannot read"):
        load(tmp_path / name)


def test_an_image_is_refused_by_its_shape_before_its_numbers_are_read(tmp_path):
    np.save(tmp_path / "image.npy", np.ones((200, 200)))
    with pytest.raises(LimitError, match=r"shape \(200, 200\)"):
        load(tmp_path / "image.npy")


def test_matlab_counts_matrix_taps_last_and_numpy_first(tmp_path):
    taps = bank("hermite3").a
    array = np.array([[[float(x) for x in row] for row in tap.tolist()] for tap in taps])
    np.save(tmp_path / "a.npy", array)
    savemat(tmp_path / "a.mat", {"H": np.moveaxis(array, 0, 2)})
    assert load(tmp_path / "a.npy").a == load(tmp_path / "a.mat").a == taps


def test_nothing_is_unpickled_or_unpacked_past_the_limit(tmp_path, monkeypatch):
    np.save(tmp_path / "objects.npy", np.array([{"a": TAPS}]))
    np.savez(tmp_path / "objects.npz", a=np.array([{}]))
    (tmp_path / "pickle.npy").write_bytes(pickle.dumps(TAPS))
    for name in ("load", "loads"):
        monkeypatch.setattr(pickle, name, lambda *_, **__: pytest.fail("unpickled"))
    for name in ("objects.npy", "objects.npz", "pickle.npy"):
        with pytest.raises(InputError, match="cannot read"):
            load(tmp_path / name)
    np.savez_compressed(tmp_path / "big.npz", a=np.zeros(4_200_000))
    savemat(tmp_path / "big.mat", {"a": np.zeros(4_200_000)}, do_compression=True)
    for name in ("big.npz", "big.mat"):
        with pytest.raises(LimitError, match="unpacked"):
            load(tmp_path / name)


@pytest.mark.parametrize(
    "text", ["a = " + "[" * 40 + "]" * 40, "a = [1, 1]\n" + "x = 1\n" * 17_000]
)
def test_text_has_limits_of_nesting_and_size(text):
    with pytest.raises(LimitError):
        bank(text)
