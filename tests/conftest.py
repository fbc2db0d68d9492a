import os
import socket
import sys

import hypothesis
import numpy as np
import pytest

from bmpgmdd import _core
from helpers import TEST_PROGRAMS

sys.path.append(str(TEST_PROGRAMS))
os.environ["SOAPY_SDR_PLUGIN_PATH"] = str(TEST_PROGRAMS)
# From 3.10.11 on, GNU Radio logs to standard output as it sets up a new home folder.
os.environ["GR_CONF_LOG_LOG_FILE"] = "stderr"
# The tests start hundreds of programs side by side, and each one's idle BLAS threads would spin.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")


@pytest.fixture
def each_target():
    """Provides a function that selects each SIMD target in turn."""
    usual = _core.simd_target()

    def targets():
        for target in _core.simd_targets():
            _core.select_simd_target(target)
            yield target

    yield targets
    _core.select_simd_target(usual)


@pytest.fixture
def random():
    return np.random.default_rng(0)


@pytest.fixture(scope="session")
def cache_folder(tmp_path_factory):
    """GRC and Matplotlib take seconds to fill their caches, so each worker shares one folder."""
    return tmp_path_factory.mktemp("cache")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch, cache_folder):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / ".gnuradio").mkdir()
    (tmp_path / ".cache").symlink_to(cache_folder)


@pytest.fixture
def udp():
    """A socket on a free port of the loopback address."""
    with socket.socket(type=socket.SOCK_DGRAM) as opened:
        opened.bind(("127.0.0.1", 0))
        opened.settimeout(10)
        yield opened
