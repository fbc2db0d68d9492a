"""Prints the manual's tables for packets, plausible frames, differential PSK, buffers and latency.

The arguments name the parts to measure.
"""

import bisect
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pmt
from measure_channels import Array, Channel, needed, rounded_up, row, variance_at
from write_options import ALL_CODES

import bmpgmdd
from bmpgmdd import Decoder, ProductCode
from bmpgmdd._codes import as_code
from bmpgmdd._llr import labelled_points
from gnuradio import blocks, digital, gr, pdu
from gnuradio import bmpgmdd as coding

LENGTH = "packet_len"


def packet_cell(name: str, algorithm: str, size: int, count: int = 2000) -> str:
    level = rounded_up(bmpgmdd.threshold(name, algorithm, 0.01, packet_bytes=size))
    (point,) = bmpgmdd.ber(name, algorithm, level, max_frames=count, packet_bytes=size)
    sent = len(ProductCode(name).encode_packet(bytes(size))) // 8
    return f"{sent:,} bytes, {level:.1f} dB ({point.frame_errors})"


def packets() -> None:
    for name, algorithm in (("16,11", "tpd"), ("32,26", "tpd"), ("64,57", "tpd")):
        row(f"`{name}`", *(packet_cell(name, algorithm, size) for size in (20, 100, 1500)))


def plausible_cell(name: str, algorithm: str) -> str:
    code, decoder = as_code(name), Decoder(name, algorithm, threads=2)
    frames = min(10_000, max(100, 2**26 // code.n))
    info = np.random.default_rng(0).integers(0, 2, (frames, code.k), np.uint8)
    sent = code.encode(info)
    noise = np.random.default_rng(1).standard_normal(sent.shape, np.float32)
    level = bmpgmdd.threshold(code, algorithm, 0.01, frame_errors=20)
    deviation = np.float32(variance_at(code, level) ** 0.5)
    result = decoder.decode(2 * sent.astype(np.float32) - 1 + deviation * noise)
    right, of_noise = (result.bits == info).all(axis=1), decoder.decode(noise)
    counts = of_noise.ok, of_noise.plausible, right & ~result.plausible
    return " | ".join(f"{count:,}" for count in (frames, *map(np.count_nonzero, counts)))


def plausible() -> None:
    for name in [*(name for name in ALL_CODES.split() if "crc" not in name), "8,4"]:
        algorithms = ("bmp-gmdd", "bmp-chase", "tpd")[: 2 if "staircase" in name else 3]
        for algorithm in algorithms:
            row(f"`{name}`", f"`{algorithm}`", plausible_cell(name, algorithm))


def undetected_cell(name: str, fault: Callable[[Array, np.random.Generator], Array]) -> str:
    code, random = as_code(name), np.random.default_rng(0)
    info = random.integers(0, 2, (1000, code.k), np.uint8)
    noise = random.standard_normal((len(info), code.n), np.float32)
    values = fault(2 * code.encode(info).astype(np.float32) - 1 + 0.3 * noise, random)
    result = Decoder(code, "auto", threads=2).decode(values)
    wrong = (result.bits != info).any(axis=1)
    return f"{(wrong & result.ok).sum():,} | {(wrong & result.plausible).sum():,}"


def undetected() -> None:
    def slip(y: Array, random: np.random.Generator) -> Array:
        places = random.integers(1, y.shape[1], (len(y), 1))
        return np.where(np.arange(y.shape[1]) < places, y, -y)

    def shift(y: Array, _random: np.random.Generator) -> Array:
        return np.roll(y, -1)

    for name in ("256,239", "64,57", "32,26", "16,11", "16,11:crc16:scrambled"):
        row(f"`{name}`", *(undetected_cell(name, fault) for fault in (slip, shift)))


def psk(order: int, *, is_differential: bool) -> Channel:
    constellation, width = digital.psk_constellation(order), order.bit_length() - 1
    steps = np.array(constellation.pre_diff_code() or range(order))

    def channel(bits: Array, variance: float, random: np.random.Generator) -> Array:
        filled = np.append(bits, np.zeros(-bits.size % width, np.uint8))
        labels = filled.reshape(-1, width) @ 2 ** np.arange(width)[::-1]
        symbols = np.array(labelled_points(constellation))[labels]
        if is_differential:
            symbols = np.array(constellation.points())[np.cumsum(steps[labels]) % order]
        noise = random.standard_normal(2 * len(symbols), np.float32).view(np.complex64)
        received = symbols + noise * (variance / width) ** 0.5
        llrs = bmpgmdd.llr(
            received, 2 * variance / width, constellation, differential=is_differential
        )
        return llrs[: bits.size].reshape(bits.shape)

    return channel


def differential() -> None:
    for name, algorithm, frames in (
        ("256,239:interleaved", "bmp-gmdd", 500),
        ("256,239", "bmp-gmdd", 500),
        ("64,57:interleaved", "tpd", 3000),
    ):
        cells = [
            " and ".join(
                needed(name, algorithm, psk(order, is_differential=kind), frames)
                for kind in (False, True)
            )
            for order in (2, 4, 8)
        ]
        row(f"`{name}`, `{algorithm}`", *cells)


def gets_through(size: int, stages: list[Any], least_buffer: int) -> bool:
    source, store = pdu.pdu_to_tagged_stream(gr.types.byte_t, LENGTH), blocks.message_debug()
    sink, graph = pdu.tagged_stream_to_pdu(gr.types.byte_t, LENGTH), gr.top_block()
    for block in (source, *stages) if least_buffer else ():
        block.set_min_output_buffer(0, least_buffer)
    graph.connect(source, *stages, sink)
    graph.msg_connect(sink, "pdus", store, "store")
    graph.start()
    packet = pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(size, 1))
    for _ in range(3):  # a later packet pushes the first through a receiver
        source.to_basic_block()._post(pmt.intern("pdus"), packet)
    deadline = time.monotonic() + 0.5
    while store.num_messages() == 0 and time.monotonic() < deadline:
        time.sleep(0.01)
    graph.stop()
    graph.wait()
    return store.num_messages() > 0


def largest_packet(make: Callable[[], list[Any]], least_buffer: int = 0) -> str:
    sizes = range(1, 2**20)
    passing = bisect.bisect(sizes, False, key=lambda n: not gets_through(n, make(), least_buffer))
    return f"{passing:,}"


def buffers() -> None:
    def repack(k: int, bits: int) -> Any:
        return blocks.repack_bits_bb(k, bits, LENGTH, bits == 8, gr.GR_MSB_FIRST)

    def ours() -> list[Any]:
        encoder = coding.product_encoder("64,57", packed_input=True, length_tag=LENGTH)
        decoder = coding.product_decoder(
            "64,57", hard_input=True, packed_output=True, length_tag=LENGTH
        )
        return [encoder, decoder]

    def ofdm() -> list[Any]:
        ends = digital.ofdm_tx, digital.ofdm_rx
        transmitter, receiver = (end(packet_length_tag_key=LENGTH, bps_payload=2) for end in ends)
        return [transmitter, blocks.tag_gate(gr.sizeof_gr_complex), receiver]

    row("nothing", largest_packet(list))
    row("our encoder and decoder", largest_packet(ours))
    row("repack to bits and back", largest_packet(lambda: [repack(8, 1), repack(1, 8)]))
    row("the same, enlarged", largest_packet(lambda: [repack(8, 1), repack(1, 8)], 2**20))
    row("ofdm_tx and ofdm_rx, QPSK", largest_packet(ofdm))


def waits_of(name: str, size: int, frames_per_second: float) -> str:
    """Measures the latency of small PDUs, in frames, on a link that is 90% loaded."""
    code, graph, store = ProductCode(name), gr.top_block(), blocks.message_debug()
    transmitter, receiver = (
        coding.transmitter(code, source="pdus"),
        coding.receiver(code, stream=False),
    )
    air = blocks.throttle(8, 4 * (128 + 32 * -(-code.n // 31)) * frames_per_second)
    air.set_max_noutput_items(1024)
    graph.connect(transmitter, air, receiver)
    graph.msg_connect(receiver, "pdus", store, "store")
    due = np.arange(0, 5, 1 / (0.9 * frames_per_second * ((code.k // 8 - 15) // (size + 2))))
    packet, sent, arrived = pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(size, 1)), 0, list[float]()
    graph.start()
    start = time.monotonic()
    while len(arrived) < len(due):
        now = time.monotonic() - start
        while sent < len(due) and due[sent] <= now:
            transmitter._framer.to_basic_block()._post(pmt.intern("pdus"), packet)
            sent += 1
        arrived += [now] * (store.num_messages() - len(arrived))
        time.sleep(0.001)
    graph.stop()
    graph.wait()
    waits = (arrived - due) * frames_per_second
    return f"{np.median(waits):.0f} ({waits.max():.0f})"


def latency() -> None:
    row(waits_of("256,239", 50, 8), waits_of("64,57", 50, 60), waits_of("32,26", 50, 80))


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (packets, plausible, undetected, differential, buffers, latency)
    }
    for part in sys.argv[1:] or parts:
        parts[part]()
