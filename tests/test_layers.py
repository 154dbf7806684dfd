"""Data flows one way: a layer imports only from those before it. Folders and files stay small."""

import ast
import re
from collections import Counter
from pathlib import Path

import pytest

import wavesym

ROOT = Path(wavesym.__file__).parent
LAYERS = [
    "errors",
    "limits",
    "progress",
    "exact",
    "filters",
    "refinable",
    "design",
    "interval",
    "discrete",
    "verify",
    "derivation",
    "testing",
    "text",
    "tables.store",
    "tables.read",
    "tables.exporters",
    "tables",
    "floats",
    "signal",
    "galerkin.gram",
    "galerkin.search",
    "galerkin.sources",
    "galerkin.problems",
    "galerkin.solvers",
    "galerkin.adaptive",
    "galerkin.polyharmonic",
    "galerkin.helmholtz",
    "galerkin.tensor",
    "galerkin",
    "paper",
    "plot",
    "cli",
]
FLOAT_LAYERS = set(LAYERS[LAYERS.index("floats") :])
OWNERS = {
    "flint": {"exact"},
    "numpy": FLOAT_LAYERS | {"exact"},
    "scipy": FLOAT_LAYERS,
    "matplotlib": {"plot"},
    "hypothesis": {"testing"},
    "click": {"cli"},
    "rich": {"cli"},
}
BINARY_READER = ROOT / "tables" / "read" / "binary.py"
FILES = sorted(p for p in ROOT.rglob("*.py") if p.parent != ROOT or not p.name.startswith("__"))


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def layer_of(parts):
    """A sub-package that is not listed belongs to the layer of its package."""
    return inner if (inner := ".".join(parts[:2])) in LAYERS else parts[0]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_from_those_before_it(layer):
    for path in FILES:
        own = layer_of(path.relative_to(ROOT).with_suffix("").parts)
        assert own in LAYERS
        for package, *rest in imported(path) if own == layer else ():
            if package == "wavesym":
                assert layer_of(rest) in LAYERS[: LAYERS.index(layer) + 1], f"{path} imports {rest}"
            if path != BINARY_READER or package not in ("numpy", "scipy"):
                assert layer in OWNERS.get(package, LAYERS), f"{path} imports {package}"


def test_numpy_and_scipy_are_taken_only_when_a_binary_file_is_read():
    assert not re.search(r"(?m)^(import|from) (numpy|scipy)", BINARY_READER.read_text("utf-8"))


def test_the_exact_layer_takes_numpy_only_when_numpy_asks_for_an_array():
    users = [p for p in (ROOT / "exact").rglob("*.py") if ["numpy"] in [n[:1] for n in imported(p)]]
    assert [p.name for p in users] == ["matrix.py"]
    assert "\nimport numpy" not in users[0].read_text(encoding="utf-8")


def test_folders_and_files_stay_small():
    assert max(Counter(path.parent for path in FILES).values()) <= 18
    for path in FILES:
        assert path.read_text(encoding="utf-8").count("\n") <= 400, path


def test_each_package_says_its_job():
    for folder in {path.parent for path in FILES}:
        summary = ast.get_docstring(ast.parse((folder / "__init__.py").read_text(encoding="utf-8")))
        assert summary.partition("\n")[0].endswith("."), folder
