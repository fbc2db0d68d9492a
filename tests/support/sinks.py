"""Sinks for the transmitter: gr-soapy's on a simulated radio, and doubles of other drivers'."""

import contextlib
import ctypes
from pathlib import Path

import numpy as np

from gnuradio import gr, soapy

M_PERTURB = -6


@contextlib.contextmanager
def _new_memory_holding(byte):
    """Makes glibc fill new allocations with a byte, except for small blocks from its cache."""
    libc = ctypes.CDLL(None)
    libc.malloc.restype, libc.free.argtypes = ctypes.c_void_p, [ctypes.c_void_p]
    for size in range(648, 1033, 16):
        for piece in [ctypes.memset(libc.malloc(size), byte, size) for _ in range(16)][::-1]:
            libc.free(piece)
    libc.mallopt(M_PERTURB, byte ^ 0xFF)
    yield
    libc.mallopt(M_PERTURB, 0)


def soapy_sink(habits, length_tag=None, rate=2e6):
    """Makes a sink. `length_tag` is the byte that fills gr-soapy's uninitialised burst counter."""
    device = f"driver=file_radio,path={Path.cwd()}/ether,{habits}"
    with _new_memory_holding(length_tag or 0):
        sink = soapy.sink(device, "fc32", 1, "", "", [""], [""])
    sink.set_sample_rate(0, rate)
    if length_tag is not None:
        sink.set_length_tag_name("packet_len")
    return sink


class IioSink(gr.sync_block):
    """Consumes one buffer at a time, and keeps the last four buffers queued, as gr-iio does."""

    def __init__(self):
        super().__init__("fmcomms2_sink", [np.complex64], None)
        self.set_output_multiple(32768)
        self._buffers = []

    def work(self, inputs, _):
        self._buffers.append(inputs[0][:32768].copy())
        return 32768

    def data(self):
        return np.concatenate(self._buffers[:-4])


class HiddenBuffer(gr.sync_block):
    """Consumes any number of samples but sends only full buffers, as gr-osmosdr's HackRF does."""

    def __init__(self, name, size):
        super().__init__(name, [np.complex64], None)
        self._size, self._parts, self.seen_tags = size, [np.zeros(0, np.complex64)], []

    def work(self, inputs, _):
        self.seen_tags += self.get_tags_in_window(0, 0, len(inputs[0]))
        self._parts.append(inputs[0].copy())
        return len(inputs[0])

    def data(self):
        taken = np.concatenate(self._parts)
        return taken[: len(taken) // self._size * self._size]

    def tags(self):
        return self.seen_tags
