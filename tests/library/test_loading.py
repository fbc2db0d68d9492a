import pytest

from bmpgmdd._loading import explain_import_errors


@pytest.mark.parametrize(
    ("error", "built", "cure"),
    [
        ('generic_type: type "x" referenced unknown base type "gr::block"', "", "pybind11-dev"),
        ("No module", "_core.cpython-39-x86_64-linux-gnu.so", "built for another Python"),
        ("No module", "", "./run"),
    ],
)
def test_a_module_that_does_not_load_gives_the_cure(tmp_path, error, built, cure):
    (tmp_path / built).touch()
    with (
        pytest.raises(ImportError, match=cure),
        explain_import_errors(str(tmp_path / "__init__.py"), "_core"),
    ):
        raise ImportError(error)
