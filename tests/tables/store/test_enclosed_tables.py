"""The enclosed table: it reads back whole, and its certificate sees a wrong digit."""

import json
import re
from fractions import Fraction
from functools import cache
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wavesym import Bank, Filter, InputError, bank, certify, derive, export, load, save, sqrt
from wavesym.exact import Balls, over
from wavesym.tables.store.from_document import from_document
from wavesym.tables.writing import FORMATS

SAMPLES = Path(__file__).parent / "samples"


@cache
def text(name="db6", bc="dirichlet"):
    return export(derive(name, bc, digits=30), "json")


def places(node):
    """Each list of a table that holds entries, with an index into it."""
    for key, x in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(x, dict | list) and key not in ("recombination", "enclosure"):
            yield from places(x)
        elif isinstance(x, str) and isinstance(node, list):
            yield node, key


def moved(entry, place, by):
    """The entry with the digit in that decimal place changed."""
    last = max(
        place, len(entry.partition(".")[2].partition("e")[0]) - int(entry.partition("e")[2] or 0)
    )
    units = abs(int(Fraction(entry) * 10**last))
    digit = units // 10 ** (last - place) % 10
    units += ((digit + by) % 10 - digit) * 10 ** (last - place)
    return f"{'-' * entry.startswith('-')}{units}e-{last}"


@pytest.mark.sweep
@settings(max_examples=20)
@given(
    st.sampled_from([("db6", "dirichlet"), ("bior5.5", "free")]),
    st.integers(0, 10**6),
    st.integers(1, 29),
    st.integers(1, 9),
)
def test_one_wrong_digit_above_the_stated_bound_fails(case, seed, place, by):
    """The recombination is left out: any invertible one gives a basis."""
    table = json.loads(text(*case))
    row, i = Random(seed).choice(list(places(table)))
    row[i] = moved(row[i], place, by)
    assert not certify(from_document(table))


def test_the_certificate_states_its_bound_and_never_says_exact():
    for name in ("db6", "haar"):
        found = certify(from_document(json.loads(text(name))))
        assert found and (found.bound, found.distance) == (Fraction(1, 10**30), None)
        assert "exact" not in f"{found}{found.summary()}{found!r}{found._repr_html_()}".lower()
        assert "residuals" in found.verdict and "1e-30" in found.verdict


def test_the_certificate_does_not_read_the_name():
    table = json.loads(text()) | {"bank_name": "sym6"}
    assert certify(basis := from_document(table)) and basis.bank.a.sharp == bank("db6").a


@pytest.mark.parametrize("radius", ["1e-3", "1e-9"])
def test_a_loose_bound_does_not_pass(radius):
    table = json.loads(text()) | {"enclosure": {"radius": radius}}
    assert "tight enough" in certify(from_document(table)).failures[0].name


def test_entries_cut_to_a_few_digits_do_not_pass():
    short = re.sub(r'(\.[0-9]{6})[0-9]+"', r'\1"', text()).replace("1e-30", "1e-6")
    assert not certify(from_document(json.loads(short)))


def test_a_radius_that_claims_too_much_does_not_pass():
    assert not certify(from_document(json.loads(text().replace("1e-30", "1e-200"))))


def test_a_source_that_is_not_the_bank_fails():
    table = json.loads(text("cdf2.2"))
    table["enclosure"]["source"]["bank"] = json.loads(export("cdf2.4", "json"))["bank"]
    assert "definition" in certify(from_document(table)).failures[0].name


def scaled_db2():
    """An algebraic bank that the catalogue lacks: db2, with its wavelet scaled."""
    db2 = bank("db2")
    return Bank(db2.a, db2.b * sqrt(3), db2.dual_a, db2.dual_b / sqrt(3))


@pytest.mark.sampled
@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize(
    "make",
    [
        lambda: derive("db6", "dirichlet"),
        lambda: derive("hermite3", "clamped", digits=20),
        lambda: derive(scaled_db2(), digits=20),
        lambda: bank("sym7"),
        lambda: over(derive("cdf2.4"), Balls(200, 20)),
    ],
)
def test_a_table_reads_back_whole(make, suffix, tmp_path):
    subject, path = make(), tmp_path / f"table.{suffix}"
    save(subject, path)
    found = load(path)
    assert found == subject and certify(found) and export(found, suffix) == path.read_text()
    filters = getattr(found, "bank", found).filters
    assert all(f.definition for f in filters.values())


def test_taps_that_no_definition_gives_are_judged_as_they_stand():
    db6 = bank("db6")
    b, dual_b = (Filter(f.taps, f.start) for f in (db6.b * 3, db6.dual_b / 3))
    table = json.loads(export(Bank(db6.a, b, db6.dual_a, dual_b), "json"))
    found = from_document(table)
    assert found.b.definition is None and certify(found).bound == Fraction(1, 10**30)


def test_a_spreadsheet_that_rounds_a_decimal_is_found_out(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text(re.sub(r"(\.[0-9]{15})[0-9]+,1,", r"\1,1,", export("db6", "csv")))
    with pytest.raises(InputError, match="a spreadsheet has rounded it"):
        load(path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"enclosure": {"radius": "-1e-30"}}, "enclosure.radius: expected a power of ten"),
        ({"enclosure": {"radius": "1e-99999"}}, "past the limit"),
        ({"enclosure": {}}, "'radius' is missing"),
        ({"enclosure": 5}, "expected an object"),
        ({"version": 1}, "needs version 2"),
        ({"recombination": [["1/2"]]}, r"recombination\[0\]\[0\]: '1/2' is no decimal"),
        ({"parameter": "t"}, "neither a field nor a parameter"),
    ],
)
def test_a_malformed_table_is_refused_with_its_place(change, message):
    with pytest.raises(InputError, match=message):
        from_document(json.loads(text()) | change)


def test_the_samples_hold_the_true_taps():
    """db2's taps are in Daubechies' "Ten Lectures"."""
    basis = load(SAMPLES / "v2-enclosed-basis.json")
    assert basis.bank.a == Filter([1 + sqrt(3), 3 + sqrt(3), 3 - sqrt(3), 1 - sqrt(3)]) / 8
    hats = load(SAMPLES / "v2-enclosed-source.csv")
    assert hats.bank.a.exact == Filter(["1/4", "1/2", "1/4"], -1)


@pytest.mark.sampled
@pytest.mark.parametrize("format", FORMATS)
def test_every_format_takes_a_basis_in_balls(format):
    """The first tap of db6 is 0.111540743350109 in Daubechies' table, with the sum sqrt(2)."""
    basis = derive("db6")
    assert "0.11154074335" in export(basis, format, orthonormal=True)
    with pytest.raises(InputError, match="derive it with --digits 31"):
        export(basis, format, digits=31)


def test_a_bank_is_exported_to_any_number_of_digits():
    taps = json.loads(export("db6", "json", digits=200))["bank"]["a"]["taps"]
    assert abs(sum(Fraction(tap[0][0]) ** 2 for tap in taps) - Fraction(1, 2)) < 1e-199


def test_a_table_of_decimals_with_no_radius_is_told_which_key_it_lacks():
    table = json.loads(text())
    del table["enclosure"]
    with pytest.raises(InputError, match=r'taps\[0\].*"enclosure": \{"radius"'):
        from_document(table)
