import subprocess

from helpers import TEST_PROGRAMS


def test_kernels_match_plain_loops_on_every_target():
    done = subprocess.run([TEST_PROGRAMS / "core_check"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert " 0 failed" in done.stdout
