import re
import subprocess
from contextlib import contextmanager

from helpers import command

LOOPBACK = "127.0.0.1"


@contextmanager
def listening(*arguments):
    """Yields a command's process and its address, once it has said that it is ready."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command(*arguments, "--json"), **pipes) as process:
        try:
            host, port = re.search(rb"(\S+):(\d+)$", process.stderr.readline().strip()).groups()
            assert host.decode() == LOOPBACK
            yield process, (LOOPBACK, int(port))
        finally:
            process.kill()
