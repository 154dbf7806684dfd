"""The commands of the exact core: their keys, streams and exit statuses."""

import json
import shlex

import click
import pytest

from wavesym import derive, load
from wavesym.cli import main


def commands(group=main, path=()):
    yield path
    if isinstance(group, click.Group):
        context = click.Context(group)
        for name in group.list_commands(context):
            yield from commands(group.get_command(context, name), (*path, name))


@pytest.mark.parametrize("path", list(commands()), ids=" ".join)
def test_every_help_has_an_example(run, path):
    assert " ".join(["wavesym", *path]) in run(*path, "--help").stdout.partition("Example")[2]


def test_derive_prints_equations_and_a_certificate(run):
    text = run("derive", "cdf2.2", "--bc", "dirichlet").stdout
    assert "psi^L = 2 [" in text
    assert "Certified" in text


@pytest.mark.sampled
@pytest.mark.parametrize("name", ["t.json", "t.csv"])
def test_derive_writes_the_basis_that_python_gives(run, tmp_path, name):
    result = run("derive", "cdf3.5", "--left", "0,2", "--norm", "H1", "--coarsest", 5, "-o", name)
    assert not result.stdout
    assert load(name) == derive("cdf3.5", left=[0, 2], norm="H1", coarsest=5)
    assert (tmp_path / name).read_text().startswith("{") == name.endswith("json")


@pytest.mark.sweep
def test_a_poor_default_is_noted(run):
    """Both figures were recomputed without wavesym."""
    note = " ".join(run("derive", "cdf2.4", "--bc", "dirichlet").stderr.split())
    assert "about 111 at level 10, against 4.1 for the interior wavelets; --stabilize" in note
    assert not run("derive", "cdf2.8").stderr


def test_analyze_as_json(run):
    found = json.loads(run("analyze", "cdf2.4", "--json").stdout)
    assert found["biorthogonal"] is True
    assert found["bank"]["a"] == {"start": -1, "taps": [[["1/4"]], [["1/2"]], [["1/4"]]]}
    assert (found["dual"]["sum_rules"], found["dual"]["vanishing_moments"]) == (4, 2)
    assert [float(x) for x in found["primal"]["smoothness"]] == [1.5, 1.5]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("bspline2 --derivatives 1 1", {"start": -1, "taps": [[["-1"]], [["2"]], [["-1"]]]}),
        ("bspline2 --over 0 inf", {"start": 0, "taps": [[["1/3"]], [["1/6"]]]}),
        ("bspline2 --moments 3", {"moments": [["1"], ["0"], ["1/6"]]}),
        ("bspline4 --at 0,1", {"values": [["2/3"], ["1/6"]]}),
        ("hat --at 0 --derivatives 1 1 --side left", {"values": [["1"]]}),
        ("cdf2.2 --wavelet --moments 2", {"moments": [["0"], ["0"]]}),
    ],
)
def test_integrals_of_splines_by_hand(run, line, expected):
    assert json.loads(run("integrals", *line.split(), "--json").stdout) == expected


@pytest.mark.parametrize(
    "line", ["derivative-orthogonal bspline3 --order 1", "dual bspline3 --sum-rules 3"]
)
def test_a_designed_bank_goes_on_to_a_basis(run, line):
    assert json.loads(run("design", *line.split()).stdout)["format"] == "wavesym.bank"
    run("design", *line.split(), "-o", "bank.json")
    run("derive", "bank.json", "--bc", "dirichlet", "-o", "basis.json")
    assert "Certified" in run("verify", "basis.json").stdout


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("derive cdf4.4", 1, "not in L2"),
        ("verify cdf3.1", 1, "the dual phi is in L2"),
        ("integrals db2 --derivatives 1 1", 1, "not in L2"),
        ("design derivative-orthogonal bspline3 --order 2", 1, "sum rules"),
        ("derive legal", 2, "legall"),
        ("derive missing.json", 2, "missing.json"),
        ("derive --preset hmw", 2, "hmw2019"),
        ("derive haar --bc 'x y'", 2, "no boundary condition"),
        ("derive haar -o nowhere/t.json", 2, "nowhere"),
        ("derive cdf2.2000", 2, "limit"),
        ("integrals haar --derivatives -1 0", 2, "whole number"),
        ("integrals hat --moments 2 --derivatives 1 1", 2, "does not go with"),
        ("design dual hat --sum-rules 0", 2, "whole number"),
    ],
)
def test_a_refusal_has_its_status_and_its_cause(run, line, status, message):
    assert message in run(*shlex.split(line), status=status).stderr


@pytest.mark.parametrize(
    "line",
    [
        "transform wrong.json signal.txt",
        "cond wrong.json --level 4",
        "integrals wrong.json --level 3",
        "plot wrong.json -o picture.png",
        "export wrong.json --format c",
        "solve model --order 1 --alpha 0 --source 1 --level 4 --basis wrong.json",
    ],
)
def test_no_command_uses_a_failing_table(run, tmp_path, line):
    table = json.loads(run("export", "hmw2019", "--format", "json").stdout)
    table["left"]["dual"]["B"][0][0] = "1/7"
    (tmp_path / "wrong.json").write_text(json.dumps(table))
    (tmp_path / "signal.txt").write_text("1\n" * 15)
    result = run(*line.split(), status=1)
    assert "dual wavelet rows are biorthogonal" in result.stderr
    assert not result.stdout
