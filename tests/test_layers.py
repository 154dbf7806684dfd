"""Data flows one way: a layer imports only from those before it."""

import ast
from pathlib import Path

import pytest

import wavesym

ROOT = Path(wavesym.__file__).parent
LAYERS = [
    "errors",
    "limits",
    "exact",
    "filters",
    "refinable",
    "design",
    "interval",
    "verify",
    "derivation",
    "testing",
    "tables",
    "galerkin",
    "plot",
    "cli",
]
FLOAT_LAYERS = {"galerkin", "plot", "cli"}
OWNERS = {
    "flint": {"exact"},
    "numpy": FLOAT_LAYERS,
    "scipy": FLOAT_LAYERS,
    "matplotlib": {"plot"},
    "hypothesis": {"testing"},
    "click": {"cli"},
    "rich": {"cli"},
}
FILES = sorted(p for p in ROOT.rglob("*.py") if p.parent != ROOT or not p.name.startswith("__"))


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_from_those_before_it(layer):
    for path in FILES:
        own = path.relative_to(ROOT).parts[0].removesuffix(".py")
        assert own in LAYERS
        for package, *rest in imported(path) if own == layer else ():
            if package == "wavesym":
                assert rest[0] in LAYERS[: LAYERS.index(layer) + 1], f"{path} imports {rest}"
            assert layer in OWNERS.get(package, LAYERS), f"{path} imports {package}"
