"""A radio channel in NumPy, independent of the receiver's own filters."""

import numpy as np
import pmt
from scipy import signal

import waveform
from bmpgmdd import ProductCode
from flowgraphs import source
from gnuradio import blocks, bmpgmdd, filter, gr
from gnuradio.bmpgmdd import _blocks


def transmit(data, code, modulation, sps=4, air=2, stream_id=None, **options):
    """Without `stream_id`, the transmitter draws a random one."""
    transmitter = bmpgmdd.transmitter(code, modulation, sps, air=air, **options)
    tags = [] if stream_id is None else [(0, _blocks.repetition_tag, stream_id)]
    return _samples(source(np.uint8(list(data)), tags), transmitter)


def modulate(frames, code):
    """Encodes frames of information bits, and sends them as BPSK at two samples per symbol."""
    symbols = []
    for bits in frames:
        air = 2 if bits[0] else 1
        sent = ProductCode(f"{code}:interleaved" if air == 2 else code).encode(bits)
        symbols.append(waveform.frame_symbols(sent, 1, air))
    idle = np.random.default_rng(0).choice([-1, 1], 768)
    pulse = filter.firdes.root_raised_cosine(1, 2, 1, 0.35, 23)
    return signal.upfirdn(pulse, np.concatenate([idle, *symbols, idle]), 2).astype(np.complex64)


def _samples(*chain):
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(*chain, sink)
    graph.start()
    gr.top_block_wait_unlocked(graph._impl)  # `wait` would poll
    return np.array(sink.data(), np.complex64)


def with_clock_error(samples, ppm, random):
    fine = signal.resample_poly(samples, 8, 1)
    times = np.arange(random.random(), len(fine) - 2, 8 * (1 + ppm * 1e-6))
    whole, part = times.astype(int), (times % 1).astype(np.float32)
    return (fine[whole] * (1 - part) + fine[whole + 1] * part).astype(np.complex64)


def impair(
    samples, code, modulation, ebn0_db, *, sps=4, offset=0.0, ppm=0, gain=1.0, lead=3001, seed=0
):
    """Applies the channel. `offset` is the CFO, as a fraction of the symbol rate."""
    random = np.random.default_rng(seed)
    power = np.mean(np.abs(samples) ** 2)
    if ppm:
        samples = with_clock_error(samples, ppm, random)
    samples = np.pad(samples, lead)
    turns = (offset / sps * np.arange(len(samples)) + random.random()) % 1
    bits = ProductCode(code).rate * waveform.BITS[modulation]
    sigma = np.float32(np.sqrt(power * sps / bits / 10 ** (ebn0_db / 10) / 2))
    noise = (random.standard_normal(2 * len(samples), np.float32) * sigma).view(np.complex64)
    return (gain * (samples * np.exp(2j * np.pi * turns.astype(np.float32)) + noise)).astype(
        np.complex64
    )


def run_receiver(samples, code, modulation, sps=4, sink=None, **options):
    graph = gr.top_block()
    receiver = bmpgmdd.receiver(code, modulation, sps, stream=sink is not None, **options)
    graph.connect(_blocks.replay(samples.astype(np.complex64).tobytes(), 8, len(samples)), receiver)
    if sink is not None:
        graph.connect(receiver, sink)
    graph.run()
    receiver.close()
    return receiver


def messages(samples, port, *arguments, **options):
    """Returns the messages that a receiver's port publishes for the samples, as Python values."""
    graph, store = gr.top_block(), blocks.message_debug()
    receiver = bmpgmdd.receiver(*arguments, stream=False, **options)
    graph.connect(_blocks.replay(samples.astype(np.complex64).tobytes(), 8, len(samples)), receiver)
    graph.msg_connect(receiver, port, store, "store")
    graph.run()
    receiver.close()
    return [pmt.to_python(store.get_message(i)) for i in range(store.num_messages())]


def statuses(samples, *arguments, **options):
    return messages(samples, "status", *arguments, **options)


def receive(samples, code, modulation, sps=4, **options):
    sink = blocks.vector_sink_b()
    receiver = run_receiver(samples, code, modulation, sps, sink, **options)
    return bytes(sink.data()), receiver
