"""Execute the notebooks in an empty folder, and save them with their outputs."""

import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))


def executed(path):
    notebook = nbformat.read(path, as_version=4)
    with tempfile.TemporaryDirectory() as folder:
        client = NotebookClient(notebook, timeout=120, record_timing=False, coalesce_streams=True)
        client.execute(cwd=folder)
    notebook.metadata.pop("language_info", None)
    return notebook


if __name__ == "__main__":
    for path in NOTEBOOKS:
        draft = path.with_suffix(".tmp")
        nbformat.write(executed(path), draft)
        draft.replace(path)
        print(f"Wrote {path.name}")
