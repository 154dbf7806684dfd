"""Writing loses nothing that was there."""

import os
import subprocess
import sys

import pytest

from wavesym import InputError, export, save

needs_devices = pytest.mark.skipif(not os.path.lexists("/dev/fd"), reason="needs /dev/fd")


@pytest.mark.sampled
@needs_devices
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
def test_a_log_behind_standard_output_is_added_to(tmp_path, name):
    (log := tmp_path / "log").write_text("before\n")
    (tmp_path / "link").symlink_to("/dev/stdout")
    with log.open("a") as out:
        command = [sys.executable, "-m", "wavesym", "export", "haar", "--format", "c", "-o", name]
        subprocess.run(command, stdout=out, cwd=tmp_path, check=True)
    assert log.read_text() == "before\n" + export("haar", "c")


@needs_devices
def test_a_pipe_is_written_through(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    save("haar", pipe)
    assert os.read(reader, 10_000).decode() == export("haar", "json")
    assert pipe.is_fifo()
    os.close(reader)


def test_a_write_protected_file_stays(tmp_path):
    (kept := tmp_path / "kept.json").write_text("mine")
    kept.chmod(0o444)
    with pytest.raises(InputError, match="write-protected"):
        save("haar", kept)
    assert kept.read_text() == "mine"


def test_a_link_and_the_mode_of_its_file_stay(tmp_path):
    (real := tmp_path / "real.json").write_text("old")
    real.chmod(0o640)
    (link := tmp_path / "link.json").symlink_to(real)
    save("haar", link)
    assert link.is_symlink()
    assert (real.read_text(), real.stat().st_mode & 0o777) == (export("haar", "json"), 0o640)
