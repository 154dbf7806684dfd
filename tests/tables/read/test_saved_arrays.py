"""Banks that programs and standards lay out: index columns, saved arrays, and floats.

The taps are in print: LeGall's 5/3 pair in ITU-T T.800, and Burt and Adelson's in "Ten Lectures".
"""

import io

import numpy as np
import pytest
import pywt

from wavesym import Bank, Filter, InputError, MathError, WavesymWarning, bank
from wavesym.design import named

pytestmark = pytest.mark.filterwarnings("ignore::wavesym.errors.WavesymWarning")

HAT, DUAL = Filter([1, 2, 1], -1) / 4, Filter([-1, 2, 6, 2, -1], -2) / 8
BURT = Filter([-1, 5, 12, 5, -1], -2) / 20, Filter([-3, -15, 73, 170, 73, -15, -3], -3) / 280
NAMES = ["dec_lo", "dec_hi", "rec_lo", "rec_hi"]


def saved(array, **options):
    np.savetxt(text := io.StringIO(), array, **options)
    return text.getvalue()


@pytest.mark.sampled
@pytest.mark.parametrize("heading", ["i", "j", "m", "l", "tap", "lag", "pos", "t", "b"])
@pytest.mark.parametrize(
    "table",
    [
        "X,a,dual_a\n-2,,-1/8\n-1,1/4,1/4\n0,1/2,3/4\n1,1/4,1/4\n2,,-1/8",
        "a,dual_a,X\n,-1/8,2\n1/4,1/4,1\n1/2,3/4,0\n1/4,1/4,-1\n,-1/8,-2",
        "X,analysis,synthesis\n0,6/8,1\n\u00b11,2/8,1/2\n\u00b12,-1/8,",
        "X,0,\u00b11,\u00b12\nanalysis,6/8,2/8,-1/8\nsynthesis,1,1/2,",
        "X,analysis,synthesis,source\n0,6/8,1,T.800\n\u00b11,2/8,1/2,\n\u00b12,-1/8,,",
        "X,-2,-1,0,1,2\na,,1,2,1,\ndual_a,-1,2,6,2,-1",
    ],
)
def test_consecutive_integers_are_the_index_under_any_heading(table, heading):
    assert bank(table.replace("X", heading)) == Bank(HAT, dual_a=DUAL)


@pytest.mark.parametrize(
    "text",
    [
        "i,value\n-3,1\n-2,2\n-1,1",
        "tap,value\n-3,1\n-2,2\n-1,1",
        "filter,lag,value\na,-3,1\na,-2,2\na,-1,1",
        ",a\n-3,1\n-2,2\n-1,1",
        "-3 1\n-2 2\n-1 1",
        "i = [-3, -2, -1]\na = [1, 2, 1]",
        '{"lag": [-3, -2, -1], "a": [1, 2, 1]}',
    ],
)
def test_an_index_places_the_taps(text):
    assert bank(text) == Bank(Filter(HAT.taps, -3))


@pytest.mark.sampled
@pytest.mark.parametrize("name", ["haar", "db2", "bior2.2", "bior3.1", "rbio2.4"])
def test_what_savetxt_writes_of_pywavelets_bank(name):
    filters = np.array(pywt.Wavelet(name).filter_bank)
    order = [2, 0, 3, 1]
    header, mixed = ",".join(NAMES[i] for i in order), filters[order]
    counted = np.column_stack([np.arange(filters.shape[1]), filters.T])
    texts = [
        saved(filters),
        saved(filters.T, delimiter=","),
        saved(filters, header=" ".join(NAMES)),
        saved(mixed.T, header=header),
        saved(counted, header=" ".join(["i", *NAMES])),
        saved(counted),
        ",0,1,2,3\n" + saved(counted, delimiter=","),
        "".join(saved(filters[i], header=NAMES[i]) for i in order),
        "".join(f"# {NAMES[i]}\n{filters[i].tolist()}\n" for i in (0, 2)),
        "".join(f"{saved([filters[i]]).strip()}  % {NAMES[i]}\n" for i in (0, 2)),
    ]
    for text in texts:
        found = bank(text)
        assert (found.a, found.dual_a) == (named(name).a, named(name).dual_a), text


@pytest.mark.parametrize("cell", ["#DIV/0!", "NaN"])
def test_a_broken_index_is_named(cell):
    with pytest.raises(InputError, match="row 2, column 1: cannot read"):
        bank(f"i,a\n{cell},1\n0,2\n1,1")


def test_what_octave_saves():
    text = (
        "# Created by Octave 7.3.0\n"
        "# name: Lo_D\n# type: matrix\n# rows: 1\n# columns: 5\n -0.125 0.25 0.75 0.25 -0.125\n\n\n"
        "# name: Lo_R\n# type: matrix\n# rows: 3\n# columns: 1\n 0.25\n 0.5\n 0.25\n\n\n"
        "# name: levels\n# type: scalar\n3\n\n\n"
    )
    assert bank(text) == Bank(HAT, dual_a=DUAL)
    with pytest.raises(InputError, match="line 3: save each filter as a real vector"):
        bank(text.replace("matrix", "scalar struct"))


def test_a_title_is_no_label_and_a_wrong_count_is_refused():
    assert bank("# wavelet filter\n1\n2\n1") == Bank(HAT)
    with pytest.raises(InputError, match="the labels a, b, dual_a do not fit"):
        bank("# a, b, dual_a\n1 2 1 0 0\n-1 2 6 2 -1")


@pytest.mark.sampled
@pytest.mark.parametrize("digits", [8, 10, 17])
def test_short_decimals_beside_long_ones_are_exact(digits):
    a, dual = ([float(f"{float(tap[0, 0]):.{digits}g}") for tap in f] for f in BURT)
    assert bank(a, dual) == bank([0, *a, 0], dual) == Bank(BURT[0], dual_a=BURT[1])
    assert bank(dual, a) == Bank(BURT[1], dual_a=BURT[0])
    with pytest.raises(MathError, match="only approximate"):
        bank(a, [dual[0] + 3e-7, *dual[1:]])


def test_a_short_decimal_within_a_long_filter_is_exact():
    """(-1/8, 1/4, 3/4, 1/4, -1/8) lifted by s (1, -2, 1) and t (1, -2, 1) is a dual of the hat."""
    lifted = DUAL + Filter([1, -2, 1], -2) * 3 / 10 + Filter([1, -2, 1], 2) / 70
    assert bank([0.25, 0.5, 0.25], [float(tap[0, 0]) for tap in lifted]).dual_a == lifted


@pytest.mark.sampled
@pytest.mark.parametrize("name", ["db2", "db3", "bior4.4"])
def test_single_precision_in_double_digits_is_told_how_far_off_it_is(name):
    wavelet = pywt.Wavelet(name)
    masks = [np.float32(taps).tolist() for taps in (wavelet.rec_lo, wavelet.dec_lo[::-1])]
    for given in (masks, masks[:1]):
        with pytest.raises(MathError, match=rf"only approximate.* \d\.\de-0[89] of {name}"):
            bank(*given)


def test_a_sum_rule_that_holds_by_chance_does_not_hide_the_near_miss():
    even, odd = (float(np.float32(x)) for x in (0.3415063509461097, 0.5915063509461097))
    with pytest.warns(WavesymWarning, match=r"within \d\.\de-0[89] of db2"):
        bank([even, odd, 0.5 - even, 0.5 - odd])
