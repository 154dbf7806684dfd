"""The exact tables in JSON and CSV.

The files in samples/ are never written again: every later release must open them. Those of
version 2 have names that begin with v2.
"""

import csv
import io
import json
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wavesym import Bank, Filter, InputError, WavesymError, certify, load, save, sqrt
from wavesym.design import named
from wavesym.errors import WavesymWarning
from wavesym.testing.strategies import banks, bases

SAMPLES = Path(__file__).parent / "samples"
JSON, CSV = (
    (SAMPLES / name).read_text(encoding="utf-8")
    for name in ("rational-basis.json", "algebraic-basis.csv")
)
LONG = Bank(Filter([Fraction(123456789012345678, 7), Fraction(-1, 10**40 + 1)]))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tables")


def opened(text, folder, encoding="utf-8"):
    (folder / "table").write_bytes(text.encode(encoding))
    return load(folder / "table")


def saved(subject, path):
    save(subject, path)
    return path.read_text(encoding="utf-8")


def rewritten(text, change=list, **dialect):
    """A CSV text with its rows changed, or in another dialect."""
    csv.writer(output := io.StringIO(), **dialect).writerows(change(csv.reader(io.StringIO(text))))
    return output.getvalue()


@pytest.mark.parametrize("path", sorted(SAMPLES.iterdir()), ids=lambda path: path.name)
def test_a_sample_opens_whole(path, folder):
    subject = load(path)
    assert certify(subject).holds
    assert saved(subject, folder / path.name) == path.read_text(encoding="utf-8")


def test_the_samples_mean_what_they_meant():
    """db2's taps are in Daubechies' "Ten Lectures", and the Hermite cubics in the paper."""
    basis = load(SAMPLES / "algebraic-basis.json")
    assert basis == load(SAMPLES / "algebraic-basis.csv")
    assert basis.bank.a == Filter([1 + sqrt(3), 3 + sqrt(3), 3 - sqrt(3), 1 - sqrt(3)]) / 8
    assert basis.gram(2).diagonal()[0] == basis.squared_norms.left_phi[0] / 4
    hats = load(SAMPLES / "rational-basis.json")
    assert (hats.length, hats.left.condition, hats.right.condition) == (2, "dirichlet", "free")
    cubics = load(SAMPLES / "no-dual-basis.csv")
    assert (cubics.bank, cubics.has_dual) == (load(SAMPLES / "bank.json"), False)
    assert cubics.bank.a * 16 == Filter(
        [[[4, 6], [-1, -1]], [[8, 0], [0, 4]], [[4, -6], [1, -1]]], -1
    )


@st.composite
def any_banks(draw):
    """Filters that need satisfy no identity, over the rationals or a field of degree 2, 3 or 4."""
    r, long = draw(st.integers(1, 2)), st.integers(-(10**30), 10**30)
    root = draw(
        st.sampled_from([0, sqrt(2), -sqrt(5), *(named(n).a[0][0, 0] for n in ("db3", "bior4.4"))])
    )
    entry = st.builds(lambda p, q, n: Fraction(p, q) + n * root, long, long.filter(bool), long)
    tap = st.lists(st.lists(entry, min_size=r, max_size=r), min_size=r, max_size=r)
    filters = st.builds(Filter, st.lists(tap, min_size=1, max_size=2), st.integers(-1000, 998))
    filters = filters.filter(lambda f: not f.is_zero())
    others = (draw(st.none() | filters) for _ in range(3))
    return Bank(draw(filters), *others, draw(st.none() | st.integers(0, 3)), draw(st.text()))


@given(any_banks())
def test_any_bank_comes_back(folder, bank):
    for path in (folder / "bank.json", folder / "bank.csv"):
        save(bank, path)
        assert (load(path), load(path).name) == (bank, bank.name)


@settings(max_examples=10)
@given(bases(banks(("haar", "cdf2.2", "legendre2"), max_steps=1)), st.text())
def test_any_basis_comes_back(folder, basis, name):
    for path in (folder / "basis.json", folder / "basis.csv"):
        save(replace(basis, name=name), path)
        assert (load(path), load(path).name) == (basis, name)


def test_a_rational_table_names_no_field_and_an_algebraic_one_does(folder):
    assert "field" not in json.loads(saved(named("cdf2.2"), folder / "bank.json"))
    field = json.loads(saved(named("db2"), folder / "bank.json"))["field"]
    low, high = map(Fraction, field["isolating_interval"])
    assert field["minimal_polynomial"] == ["-3", "0", "1"]
    assert low > 0 and low**2 < 3 < high**2


@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize("moments", [(), (1,)])
def test_only_a_table_that_needs_version_2_states_it(suffix, moments, folder):
    basis, path = load(SAMPLES / "rational-basis.json"), folder / f"basis.{suffix}"
    stating = replace(basis, right=replace(basis.right, moments=moments))
    primal = replace(basis, **{name: replace(end, dual=None) for name, end in basis.ends.items()})
    for subject, version in ((basis, "1"), (stating, "2"), (primal, "2")):
        assert re.search(r"version\D+(\d)", saved(subject, path))[1] == version
        assert load(path) == subject


def test_the_interval_chooses_the_root(folder):
    table = json.loads(saved(named("db2"), folder / "bank.json"))
    table["field"]["isolating_interval"] = ["-2", "-1"]
    assert opened(json.dumps(table), folder).a.taps == named("db2").a.taps[::-1]


def test_without_its_optional_keys_a_table_is_on_the_unit_interval_from_J_0(folder):
    table = json.loads(JSON)
    kept = {key: table[key] for key in ("format", "version", "bank", "left", "right")}
    basis = opened(json.dumps(kept | {"remark": "passed over"}), folder)
    assert (basis.length, basis.coarsest, basis.recombination) == (1, basis.J_0, None)
    assert certify(basis).holds


@pytest.mark.parametrize(
    "text",
    [
        f"```json\n{JSON}```\n",
        f"// saved on Monday\n{JSON}",
        JSON.replace("\n", "\r"),
        re.sub(r"(?<=: )(-?\d+)", r"\1.0", JSON),
        re.sub(r"(?<=: )(-?\d+)", r'"\1"', JSON),
    ],
    ids=["fenced", "comment", "carriage-returns", "points", "quoted"],
)
def test_json_that_went_through_another_program_is_the_same_basis(text, folder):
    assert opened(text, folder) == load(SAMPLES / "rational-basis.json")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (rewritten(CSV, delimiter=";", quoting=csv.QUOTE_ALL), "utf-8-sig"),
        (rewritten(CSV, delimiter="\t"), "utf-16"),
        (rewritten(CSV, lambda rows: [next(rows), *sorted(rows)]), "utf-8"),
        (rewritten(CSV, lambda rows: [["Edge filters"], [], *(x[::-1] for x in rows)]), "utf-8"),
    ],
    ids=["semicolons", "tabs", "sorted", "title-and-columns-reversed"],
)
def test_csv_that_went_through_a_spreadsheet_is_the_same_basis(text, encoding, folder):
    assert opened(text, folder, encoding) == load(SAMPLES / "algebraic-basis.json")


def test_a_stray_byte_is_told_and_leaves_the_rest_in_utf_8(folder):
    name = "Müller ".encode() + "Noël".encode("cp1252")
    (folder / "table").write_bytes(JSON.encode().replace(b"cdf2.2", name))
    with pytest.warns(WavesymWarning, match="line 5: .* Windows-1252"):
        assert load(folder / "table").bank.name == "Müller Noël"


@pytest.mark.parametrize("rounded", ["123456789012346000", "1.23457E+17", "1,23457E+17"])
def test_a_number_that_a_spreadsheet_has_rounded_is_caught(rounded, folder):
    text = saved(LONG, folder / "long.csv").replace("123456789012345678", f'"{rounded}"')
    with pytest.raises(InputError, match=r"row 6, column 6: .*spreadsheet .*rounded"):
        opened(text, folder)


@given(st.sampled_from([JSON, CSV]), st.data())
def test_a_table_cut_anywhere_is_refused(folder, text, data):
    with pytest.raises(InputError):
        opened(text[: data.draw(st.integers(0, len(text) - 2))], folder)


def changed(path, value):
    """The algebraic sample with another value at a path of keys; `...` removes the key."""
    node = table = json.loads((SAMPLES / "algebraic-basis.json").read_text(encoding="utf-8"))
    *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
    for key in parents:
        node = node[key]
    if value is ...:
        del node[last]
    else:
        node[last] = value
    return json.dumps(table)


REFUSED = [
    (JSON[: len(JSON) // 2], "cut short: its JSON breaks off at line"),
    ("".join(CSV.splitlines(keepends=True)[:100]), "cut short: it has 99 rows"),
    (CSV + CSV.splitlines()[20], "another row holds this entry too"),
    (CSV.replace("version,,,,,1", "version,,,,,3"), "version 3.* needs a newer wavesym"),
    (CSV.replace("version,,,,,1", "version,,,,,"), "row 3, column 6: the cell is empty"),
    (changed("version", 3), "version 3.* needs a newer wavesym"),
    (changed("version", 0), "version 0; this reads versions 1 to 2$"),
    (changed("left.moments", [1]), "left.moments: this key needs version 2"),
    (
        changed("left.moments", [-1]).replace('"version": 1', '"version": 2'),
        r"left.moments\[0\]: a moment's degree is a whole number from 0 up",
    ),
    (changed("format", "wavesym.frame"), "neither wavesym.bank nor wavesym.basis"),
    (changed("right", ...), "the key 'right' is missing"),
    (changed("left.dual.B.1.2", ...), "left.dual.B: row 1 has 2 entries, but row 0 has 3"),
    (changed("left.primal.A.1", ...), "left.primal: A has 1 rows, but A_L has 2"),
    (changed("left.primal.A_c", [["1"], ["2"]]), "left.primal.A_c: it has 1 columns"),
    (changed("left.primal.n_phi", 1.5), "left.primal.n_phi: expected a whole number, not 1.5"),
    (changed("left.primal.n_phi", 10**8), "past the limit"),
    (changed("right.primal.B.0.0", 0.25), r"right.primal.B\[0\]\[0\]"),
    (changed("right.primal.B.0.0", "1/0"), r"right.primal.B\[0\]\[0\]"),
    (changed("right.primal.B.0.0", "theta^2"), "no term of a polynomial in theta"),
    (changed("field", ...), "the table names no field"),
    (changed("field.isolating_interval", ["-2", "2"]), "field: .*root"),
    (changed("field.minimal_polynomial", ["-4", "0", "1"]), "field: "),
    (changed("field.minimal_polynomial", ["1"] * 30), "past the limit"),
    (changed("name", "\ud800"), "name: .*no character"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_a_broken_table_is_refused_with_cause_and_place(text, message, run):
    Path("table").write_text(text, encoding="utf-8")
    assert re.search(message, said := run("verify", "table", status=2).stderr), said


def paths(node, path=""):
    if isinstance(node, dict | list):
        for key, inner in node.items() if isinstance(node, dict) else enumerate(node[:2]):
            yield f"{path}{key}"
            yield from paths(inner, f"{path}{key}.")


ODD = [..., None, True, -1, 0, 7, 10**30, 0.5, "", "x", "sqrt(2)", [], [[]], [["1"]], ["0"], {}]


@settings(max_examples=60)
@given(st.sampled_from(list(paths(json.loads(changed("name", ""))))), st.sampled_from(ODD))
def test_a_damaged_table_is_refused_when_read_or_else_gets_a_verdict(folder, path, value):
    try:
        subject = opened(changed(path, value), folder)
    except WavesymError as error:
        assert "matrices of shapes" not in str(error)
    else:
        assert all(check.evidence or check.matrix for check in certify(subject).failures)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    old = saved(named("haar"), tmp_path / "bank.json")
    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises(InputError, match="No space left"):
        save(LONG, tmp_path / "bank.json")
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == [old]
