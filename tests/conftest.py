"""Seeded, quick property-based tests, and a way to run the command."""

import gc

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from wavesym.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
gc.set_threshold(50_000, 20, 20)  # The default spends long on the large heap of a test run.


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A test that is marked `sampled` keeps one quick case, and the others become sweeps."""
    seen = set()
    for item in items:
        if item.get_closest_marker("sampled") and not item.get_closest_marker("sweep"):
            if item.function in seen:
                item.add_marker("sweep")
            seen.add(item.function)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run `wavesym` in an empty folder, and check its exit status. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, status=0):
        result = CliRunner().invoke(main, [str(x) for x in arguments], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return invoke
