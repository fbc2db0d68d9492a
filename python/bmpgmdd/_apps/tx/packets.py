"""Feeds the transmitter from a socket."""

import threading
import time
from dataclasses import dataclass
from functools import partial

import pmt

from gnuradio.bmpgmdd import _blocks, transmitter

from ..common import display
from ..common.flowgraph import TICK_SECONDS, Flowgraph
from ..sockets.endpoint import Endpoint
from ..sockets.inlet import Inlet


@dataclass(frozen=True)
class PacketCounts:
    packets: int  # that were sent
    packets_dropped: int
    malformed: int  # KISS frames


class PacketFeed:
    """A thread that reads the socket until `end`. Packets wait until the flowgraph runs."""

    def __init__(self, graph: Flowgraph, target: transmitter, endpoint: Endpoint) -> None:
        self._graph, self._framer = graph, target._framer
        self._inlet = Inlet(endpoint, partial(_blocks.post_packet, self._framer))
        self._is_ending = False
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def end(self) -> None:
        """Lets the flowgraph end, once it has sent what has arrived."""
        self._is_ending = True
        self._thread.join()
        done = pmt.cons(pmt.intern("done"), pmt.from_long(1))
        self._framer.to_basic_block()._post(pmt.intern("system"), done)

    def counts(self) -> PacketCounts:
        """Call it after `end`. A packet that was still waiting counts as dropped."""
        sent = _blocks.packets_sent(self._framer)
        return PacketCounts(sent, self._inlet.packets - sent, self._inlet.malformed)

    def _run(self) -> None:
        try:
            # The message tells a script that packets and Ctrl-C may come.
            while not (self._is_ending or self._graph.started.wait(TICK_SECONDS)):
                pass
            if not self._is_ending:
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
