"""Runs batches on a Dask cluster, and reports its failures as ConnectionError with a cause."""

import asyncio
import contextlib
import logging
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from typing import Any

from .own import OwnCodeError

try:
    import cloudpickle
    import dask
    from distributed import Client, KilledWorker
    from distributed.comm import parse_address, registry
except ImportError:
    raise ImportError(
        "--scheduler (`scheduler` in Python) needs Dask. Install it with: pip install distributed"
    ) from None

POLL_SECONDS = 1
TIMEOUT_SETTING = "distributed.comm.timeouts.connect"


class Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._timeout = dask.utils.parse_timedelta(dask.config.get(TIMEOUT_SETTING))

    def threads(self) -> int:
        with self._explained():
            return sum(self._client.nthreads().values())

    def submit(self, *call: Any) -> Any:
        with self._explained():
            return self._client.submit(*call, pure=False)

    def result(self, future: Any) -> Any:
        """Waits for the result. Fails if the cluster has no workers for longer than the timeout."""
        no_workers_since = None
        while True:
            with self._explained(), contextlib.suppress(TimeoutError, asyncio.TimeoutError):
                return future.result(POLL_SECONDS)
            if self.threads() > 0:
                no_workers_since = None
            elif no_workers_since is None:
                no_workers_since = time.monotonic()
                logging.getLogger("bmpgmdd").warning(
                    "%s has no workers; waiting %g s for one", self._address, self._timeout
                )
            elif time.monotonic() - no_workers_since > self._timeout:
                raise ConnectionError(
                    f"the scheduler {self._address} has no workers. Start some with "
                    f"`dask worker {self._address}`"
                )

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OwnCodeError:
            raise
        except KilledWorker:
            raise ConnectionError(
                f"the workers of {self._address} keep dying. Check their logs for a lack of "
                "memory, or for a module that was built for another machine"
            ) from None
        except Exception as error:  # Dask and its workers may raise any exception.
            if self._client.status != "running" or isinstance(error, OSError | CancelledError):
                raise ConnectionError(
                    f"the connection to the scheduler {self._address} was lost"
                ) from None
            raise ConnectionError(
                f"a worker of {self._address} failed: {error!r}. The scheduler and every worker "
                "need this release of gr-bmpgmdd, and any modules of your own"
            ) from None


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """Hides the internal exception that Dask logs if a worker dies while it returns a result."""
    return not record.exc_info or type(record.exc_info[1]).__name__ != "AllExit"


@contextlib.contextmanager
def connect(address: str, own_parts: Iterable[object]) -> Iterator[Cluster]:
    # Dask reports an unknown scheme only after a timeout, and with a traceback.
    try:
        registry.get_backend(parse_address(address)[0])
    except ValueError:
        raise ValueError(
            "--scheduler (`scheduler` in Python) must be an address such as tcp://HOST:8786, not "
            f"{address!r}"
        ) from None
    for part in own_parts:
        try:
            cloudpickle.dumps(part)
        except Exception as error:
            raise OwnCodeError(f"{part} cannot be pickled for the workers: {error}") from error
    logging.getLogger("asyncio").addFilter(_is_worth_logging)
    with Client(address, timeout=15, set_as_default=False) as client:
        yield Cluster(client, address)
