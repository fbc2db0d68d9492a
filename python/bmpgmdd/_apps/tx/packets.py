"""Feeds the transmitter from a socket."""

import contextlib
import signal
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from gnuradio.bmpgmdd import _blocks, transmitter

from ..common import display
from ..common.flowgraph import TICK_SECONDS, Flowgraph
from ..sockets.endpoint import Endpoint
from ..sockets.inlet import Inlet

# After Ctrl-C, the packets that are still waiting have this long to be sent.
FLUSH_SECONDS = 2


@dataclass(frozen=True)
class PacketCounts:
    packets: int  # the packets that were sent
    packets_dropped: int
    malformed: int  # KISS frames


class PacketFeed:
    """Reads the socket in a thread, from the start of the flowgraph until Ctrl-C."""

    def __init__(self, graph: Flowgraph, target: transmitter, endpoint: Endpoint) -> None:
        self._graph, self._framer = graph, target._framer
        self._inlet = Inlet(endpoint, partial(_blocks.post_packet, self._framer))
        self._is_ending = False

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        """Runs the feed. The first Ctrl-C ends only the input, so that no frame is cut off.

        The flowgraph then ends by itself. A second Ctrl-C interrupts it as usual.
        """

        def end_input(*_: object) -> None:
            if self._is_ending or not self._graph.started.is_set():
                raise KeyboardInterrupt
            self._is_ending = True

        usual = {each: signal.signal(each, end_input) for each in (signal.SIGINT, signal.SIGTERM)}
        thread = threading.Thread(target=self._run, daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._is_ending = True
            for number, handler in usual.items():
                signal.signal(number, handler)
            thread.join()

    def counts(self) -> PacketCounts:
        sent = _blocks.packets_sent(self._framer)
        return PacketCounts(sent, self._inlet.packets - sent, self._inlet.malformed)

    def _run(self) -> None:
        try:
            while not (self._is_ending or self._graph.started.wait(TICK_SECONDS)):
                pass
            if not self._is_ending:
                # The message tells a script that it can send packets and Ctrl-C.
                display.warn("tx", f"listening on {self._inlet.endpoint}")
            while not self._is_ending:
                self._inlet.poll(TICK_SECONDS)
            deadline = time.monotonic() + TICK_SECONDS
            while self._inlet.poll(0) and time.monotonic() < deadline:
                pass
        except OSError as error:
            self._graph.failure = error
        finally:
            self._inlet.close()
            _blocks.end_packets(self._framer, FLUSH_SECONDS)
