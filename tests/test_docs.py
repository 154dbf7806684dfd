"""Every code block of the README and the docs runs, in order, in one empty folder a page.

A `pycon` block is a doctest. In a `console` block each `$` line is a command, and the lines after
it, if any, are its output, in which `...` matches anything; a command that ends in `# exit N` must
exit so. `text`, `json` and `csv` blocks show data, and a `c` block has a test of its own. A `sh`
block sets up or measures the project itself: its scripts must exist.
"""

import doctest
import re
import shlex
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SLOW = {"conditioning", "designing", "families", "paper", "pictures", "verifying"}
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_console(block, run):
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        status = re.search(r"# exit (\d)$", command)
        program, *arguments = shlex.split(command, comments=True)
        if program in ("wavesym", "scripts/run"):
            output = run(*arguments, status=int(status[1]) if status else 0).output
        else:
            output = subprocess.check_output(command, shell=True, text=True)
        matches = doctest.OutputChecker().check_output(expected, output, FLAGS)
        assert matches or not expected.strip(), f"$ {command}\n{output}"


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=[pytest.mark.sweep] * (page.stem in SLOW)) for page in PAGES],
    ids=lambda page: page.name,
)
def test_the_examples_run(page, run):
    names = {}
    text = page.read_text(encoding="utf-8")
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    for n, (kind, block) in enumerate(blocks):
        if kind == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, f"block {n}", str(page), 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
        elif kind == "console":
            run_console(block, run)
        elif kind == "sh":
            assert all((ROOT / script).exists() for script in re.findall(r"scripts/\S+", block))
        else:
            assert kind in ("text", "json", "csv", "c"), f"a {kind!r} block would not be run"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target
