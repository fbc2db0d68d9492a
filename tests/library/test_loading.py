import subprocess
import sys

import pytest

from bmpgmdd._loading import explain_import_errors


@pytest.mark.parametrize(
    ("error", "built", "remedy"),
    [
        ('generic_type: type "x" referenced unknown base type "gr::block"', "", "another pybind11"),
        ("No module", "_core.cpython-39-x86_64-linux-gnu.so", "built for another Python"),
        ("No module", "", "./run"),
    ],
)
def test_a_module_that_does_not_load_gives_the_remedy(tmp_path, error, built, remedy):
    (tmp_path / built).touch()
    with (
        pytest.raises(ImportError, match=remedy),
        explain_import_errors(str(tmp_path / "__init__.py"), "_core"),
    ):
        raise ImportError(error)


def test_a_missing_package_is_named_and_no_rebuild_is_advised(tmp_path):
    with (
        pytest.raises(ImportError, match="needs the package pmt, which") as raised,
        explain_import_errors(str(tmp_path / "__init__.py"), "_blocks"),
    ):
        raise ModuleNotFoundError(name="pmt")
    assert "Build" not in str(raised.value)


def test_the_commands_run_in_a_python_without_fcntl():
    script = """
import sys
sys.modules["fcntl"] = None
import bmpgmdd._apps.rx.receive
from bmpgmdd._apps.main import main
sys.exit(main("ber --code 16,11 --ebn0 3 --max-frames 10 -o counts.csv".split()))
"""
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
