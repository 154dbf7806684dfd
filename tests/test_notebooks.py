"""Each notebook runs, and shows the text and formulas that it was saved with."""

import runpy
from pathlib import Path

import nbformat
import pytest

SCRIPT = runpy.run_path(str(Path(__file__).parent.parent / "scripts" / "run_notebooks.py"))


def shown(cell):
    """A picture counts by its presence alone, since its pixels depend on the machine."""
    printed = "".join(output.get("text", "") for output in cell.outputs)
    data = [output.data for output in cell.outputs if "data" in output]
    return printed, ["picture" if "image/png" in item else item for item in data]


@pytest.mark.sweep
@pytest.mark.parametrize("path", SCRIPT["NOTEBOOKS"], ids=lambda path: path.stem)
def test_a_notebook_gives_its_saved_outputs(path):
    saved, fresh = nbformat.read(path, as_version=4), SCRIPT["executed"](path)
    for old, new in zip(saved.cells, fresh.cells, strict=True):
        if old.cell_type == "code":
            assert old.execution_count
            assert shown(new) == shown(old), old.source
