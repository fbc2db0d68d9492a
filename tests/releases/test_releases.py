"""What was written or stored with an earlier release still works."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import TEST_PROGRAMS

HERE = Path(__file__).parent


@pytest.mark.parametrize(
    "program", sorted(HERE.glob("*/*.py")), ids=lambda path: str(path.relative_to(HERE))
)
def test_a_program_for_an_earlier_release_runs(program):
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    subprocess.run([sys.executable, program], check=True, timeout=110, env=environment)


def test_a_cpp_program_for_an_earlier_release_runs():
    assert subprocess.run([TEST_PROGRAMS / "release_1_0_0"]).returncode == 0
