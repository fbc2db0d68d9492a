"""Every block of `gnuradio.bmpgmdd`, with each argument, method, port and tag."""

import math
import time

import numpy as np
import pmt

from gnuradio import blocks, bmpgmdd, digital, fec, gr

CODE = bmpgmdd.ProductCode(bmpgmdd.BCH(32, 26))
OPTIONS = {"iterations": 3, "tail": 1, "weights": [4, 5], "llr_scale": "auto", "test_bits": 4}
OPTIONS["threads"] = 2
DATA = list(range(169))  # two frames
BITS = np.unpackbits(np.uint8(DATA)).tolist()
assert isinstance(bmpgmdd.__version__, str)


def run(*chain, ports=()):
    graph, stores = gr.top_block(), [blocks.message_debug() for _ in ports]
    graph.connect(*chain)
    for port, store in zip(ports, stores, strict=True):
        graph.msg_connect(*port, store, "store")
    graph.run()
    return stores


start = [gr.python_to_tag((0, pmt.intern("start"), pmt.PMT_T, pmt.PMT_F))]
llrs, sink = bmpgmdd.llr_ff(noise_variance=1), blocks.vector_sink_b()
llrs.set_noise_variance(noise_variance=0.25)
decoder = bmpgmdd.product_decoder(
    code=CODE,
    algorithm="bmp-gmdd",
    frame_tag="start",
    int8_input=True,
    packed_output=True,
    positive_bit=0,
    **OPTIONS,
)
(status,) = run(
    blocks.vector_source_b(DATA, False, 1, start),
    bmpgmdd.product_encoder(code=CODE, packed_input=True, packed_output=True),
    blocks.unpack_k_bits_bb(8),
    digital.chunks_to_symbols_bf([1, -1]),
    llrs,
    blocks.float_to_char(),
    decoder,
    sink,
    ports=[(decoder, "status")],
)
assert sink.data() == DATA and (llrs.noise_variance(), llrs.amplitude()) == (0.25, 1)
assert {str(tag.key) for tag in sink.tags()} >= {"start", "ok", "iterations", "corrected"}
report = {"frame": 0, "ok": True, "iterations": 0, "corrected": 0}
assert pmt.to_python(status.get_message(0)).items() >= report.items()
assert (decoder.frames(), decoder.frames_failed(), decoder.items_dropped()) == (2, 0, 0)
assert (decoder.total_iterations(), decoder.total_corrected()) == (0, 0)
assert decoder.seconds() > 0 and decoder.simd_target()
decoder.reset_counters()
assert decoder.frames() == 0

qpsk = digital.constellation_qpsk()
llrs = bmpgmdd.llr_cf(constellation=qpsk, noise_variance=0.5)
llrs.set_noise_variance(None)
graph, source = gr.top_block(), blocks.vector_source_b(BITS, True)
counter = bmpgmdd.ber_sink(code=CODE, max_frame_errors=9, max_frames=20)
graph.connect(source, (counter, 0))
graph.connect(
    source,
    bmpgmdd.product_encoder(CODE),
    blocks.pack_k_bits_bb(2),
    digital.chunks_to_symbols_bc(qpsk.points()),
    llrs,
    bmpgmdd.product_decoder(CODE, "tpd"),
    (counter, 1),
)
graph.run()
assert abs(llrs.amplitude() - 1) < 0.01 and llrs.noise_variance() < 0.01
assert (counter.frames(), counter.frame_errors(), counter.bit_errors()) == (20, 0, 0)
assert (counter.bit_errors_squared(), counter.ber(), counter.fer()) == (0, 0, 0)
counter.reset_counters()
assert counter.frames() == 0

sink = blocks.vector_sink_b()
run(
    blocks.vector_source_b(BITS),
    fec.encoder(bmpgmdd.fec_encoder(code=CODE), 1, 1),
    digital.chunks_to_symbols_bf([-1, 1]),
    fec.decoder(
        bmpgmdd.fec_decoder(code=CODE, algorithm="ibdd-sr", positive_bit=1, **OPTIONS), 4, 1
    ),
    sink,
)
assert sink.data() == BITS

framer, deframer, sink = bmpgmdd.framer(CODE), bmpgmdd.deframer(code=CODE), blocks.vector_sink_b()
run(blocks.vector_source_b(DATA), framer, deframer, sink, ports=[(deframer, "pdus")])
assert sink.data() == DATA and "sequence" in {str(tag.key) for tag in sink.tags()}
assert (deframer.frames_good(), deframer.frames_lost()) == (framer.frames(), 0)
assert (deframer.bytes_delivered(), deframer.stream_length()) == (169, 169)
assert (deframer.packets(), framer.pdus_dropped()) == (0, 0)
deframer = bmpgmdd.deframer(CODE)
run(bmpgmdd.framer(code=CODE, source="test_pattern", test_frames=3), deframer)
assert (deframer.pattern_bits(), deframer.pattern_errors()) == (3 * 8 * deframer.capacity(), 0)

link = {"code": CODE, "modulation": "qpsk", "sps": 2.5, "rolloff": 0.5}
transmitter = bmpgmdd.transmitter(**link, source="test_pattern", test_frames=4)
receiver = bmpgmdd.receiver(**link, stream=False, algorithm="igmdd-sr", **OPTIONS)
assert math.isnan(receiver.snr_db()) and not receiver.locked()
stores = run(transmitter, receiver, ports=[(receiver, "status"), (receiver, "symbols")])
assert all(store.num_messages() > 0 for store in stores)
assert (transmitter.frames(), receiver.frames_good(), receiver.frames_lost()) == (4, 4, 0)
assert (receiver.ber(), receiver.channel_ber()) == (0, 0)
assert receiver.snr_db() > 15 and abs(receiver.frequency_offset()) < 1e-3

graph, store = gr.top_block(), blocks.message_debug()
transmitter = bmpgmdd.transmitter(CODE, "bpsk", 4, source="pdus")
receiver = bmpgmdd.receiver(CODE, "bpsk", 4)
strobe = blocks.message_strobe(pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(169, DATA)), 20)
graph.connect(transmitter, receiver, blocks.null_sink(1))
graph.msg_connect(strobe, "strobe", transmitter, "pdus")
graph.msg_connect(receiver, "pdus", store, "store")
graph.start()
while store.num_messages() == 0:
    time.sleep(0.01)
graph.stop()
graph.wait()
assert pmt.u8vector_elements(pmt.cdr(store.get_message(0))) == DATA
