"""Gather the README, the pages and the notebooks, add a generated reference, and run Sphinx.

The pages stay plain Markdown, since all that only Sphinx understands is written here. The sidebar
follows the README's section "Manual".
"""

import re
import shutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from sphinx.cmd.build import build_main

from wavesym.cli import main

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PACKAGES = ["", ".signal", ".design", ".galerkin", ".plot", ".interval", ".testing"]
RESULTS = [
    "verify.certificate.Certificate",
    "verify.certificate.Check",
    "verify.analysis.Analysis",
    "verify.analysis.Generators",
    "derivation.families.Family",
    "discrete.lifting.Lifting",
]
"""Classes that public functions return, and that no package offers by name."""


def toctree(caption, pages):
    return f"\n```{{toctree}}\n:caption: {caption}\n:hidden:\n\n" + "\n".join(pages) + "\n```\n"


def heading(title, rule="="):
    return f"{title}\n{rule * len(title)}\n\n"


def package_page(name, seen):
    """An object that two packages offer is described under the first."""
    package = import_module(name)
    text = heading(name) + f".. automodule:: {name}\n\n"
    for member in sorted(getattr(package, "__all__", ()), key=str.lower):
        found = getattr(package, member)
        if (first := seen.setdefault(id(found), name)) != name:
            text += f"`{member}` is :py:obj:`{first}.{member}`.\n\n"
        elif isinstance(found, type):
            text += f".. autoclass:: {member}\n   :members:\n\n"
        elif callable(found):
            text += f".. autofunction:: {member}\n\n"
    return text


def commands_page():
    """Each command's own --help, so that the two cannot differ."""

    def section(command, context, rule):
        text = heading(context.command_path, rule) + ".. code-block:: text\n\n"
        text += "".join(f"   {line}\n" for line in command.get_help(context).splitlines()) + "\n"
        for name in command.list_commands(context) if hasattr(command, "commands") else ():
            child = command.get_command(context, name)
            inner = child.context_class(child, info_name=name, parent=context)
            text += section(child, inner, "-" if rule == "=" else "~")
        return text

    top = main.context_class(main, info_name="wavesym", terminal_width=88, **main.context_settings)
    return section(main, top, "=").replace(heading("wavesym"), heading("The commands"), 1)


def gather(source):
    for folder in ("docs", "notebooks"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns(".*"))
    for page in (source / "docs").glob("*.md"):
        text = page.read_text(encoding="utf-8").replace("](../README.md", "](../index.md")
        page.write_text(text, encoding="utf-8")
    reference, seen = {"commands": commands_page()}, {}
    reference |= {f"wavesym{name}": package_page(f"wavesym{name}", seen) for name in PACKAGES}
    reference["results"] = heading("Other results") + "".join(
        f".. autoclass:: wavesym.{name}\n   :members:\n\n" for name in RESULTS
    )
    (source / "reference").mkdir()
    for name, text in reference.items():
        (source / "reference" / f"{name}.rst").write_text(text, encoding="utf-8")
    index = (ROOT / "README.md").read_text(encoding="utf-8")
    for part in index.partition("\n## Manual\n")[2].split("\n### ")[1:]:
        index += toctree(part.partition("\n")[0], re.findall(r"\]\((\S+)\.(?:md|ipynb)\)", part))
    index += toctree("Reference", [f"reference/{name}" for name in reference])
    (source / "index.md").write_text(index, encoding="utf-8")


if __name__ == "__main__":
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "build" / "manual"
    with tempfile.TemporaryDirectory() as folder:
        gather(source := Path(folder) / "source")
        options = ["--quiet", "--fail-on-warning", "--fresh-env", "--conf-dir", str(HERE)]
        status = build_main([*options, "-d", f"{folder}/trees", str(source), str(target)])
    print(f"The manual begins at {target / 'index.html'}" if not status else "The build failed.")
    sys.exit(status)
