"""Each block, argument, method and tag that the release added to `gnuradio.bmpgmdd`."""

import time

import numpy as np
import pmt

from gnuradio import blocks, bmpgmdd, digital, fec, gr

CODE = bmpgmdd.ProductCode("32,26")
DATA = list(range(100))
BITS = np.random.default_rng(0).integers(0, 2, CODE.k).tolist()
FRAME = CODE.encode(BITS)
SYMBOLS = 2.0 * FRAME - 1
REPORT = {"ok", "iterations", "corrected", "plausible"}


def run(*chain, graph=None):
    graph = graph or gr.top_block()
    graph.connect(*chain)
    graph.run()
    return chain[-1]


def tags(sink):
    return {(str(tag.key), tag.offset): pmt.to_python(tag.value) for tag in sink.tags()}


def tag(key, offset):
    return gr.python_to_tag({"offset": offset, "key": pmt.intern(key), "value": pmt.PMT_T})


def first_message(graph, block, port):
    store = blocks.message_debug()
    graph.msg_connect(block, port, store, "store")
    graph.start()
    while store.num_messages() == 0:
        time.sleep(0.01)
    graph.stop()
    graph.wait()
    return pmt.to_python(store.get_message(0))


def post(block, port, metadata, values):
    block.to_basic_block()._post(pmt.intern(port), pmt.cons(metadata, pmt.to_pmt(values)))


for symbols, llrs in (
    (digital.chunks_to_symbols_bf([-1, 1]), bmpgmdd.llr_ff(0.5, length_tag="len")),
    (digital.chunks_to_symbols_bc([-1, 1]), bmpgmdd.llr_cf([-1, 1], 1, length_tag="len")),
):
    source = blocks.vector_source_b(2 * DATA), blocks.stream_to_tagged_stream(1, 1, 100, "len")
    encoder = bmpgmdd.product_encoder(CODE, packed_input=True, length_tag="len")
    decoder = bmpgmdd.product_decoder(CODE, "auto", packed_output=True, length_tag="len")
    sink = run(*source, encoder, symbols, llrs, decoder, blocks.vector_sink_b())
    assert sink.data() == 2 * DATA and tags(sink)["len", 100] == 100 and tags(sink)["plausible", 0]
    assert encoder.packets_dropped() == decoder.packets_dropped() == 0

# Two bursts of one frame each, with idle time around them.
burst = [0] * 500 + SYMBOLS.tolist()
source = blocks.vector_source_f(2 * burst + [0] * 500, tags=[tag("sync", 500), tag("sync", 2024)])
decoder = bmpgmdd.product_decoder(CODE, frame_tag="sync", frames_per_tag=1, drop_bad=True)
assert run(source, decoder, blocks.vector_sink_b()).data() == 2 * BITS
assert (decoder.frames(), decoder.frames_dropped()) == (2, 0)

# A frame of erasures is never plausible.
decoder = bmpgmdd.product_decoder(CODE, drop_bad=True, post_process=True)
source = blocks.vector_source_f([*SYMBOLS, *[0] * CODE.n, *SYMBOLS])
assert run(source, decoder, blocks.vector_sink_b()).data() == 2 * BITS
assert decoder.frames_dropped() == 1

graph, decoder = gr.top_block(), bmpgmdd.product_decoder(CODE, "tpd", hard_input=True)
graph.connect(blocks.vector_source_b(FRAME.tolist()), decoder, blocks.null_sink(1))
status = first_message(graph, decoder, "status")
assert status.keys() >= REPORT and status["plausible"]

for symbols, llrs in (
    (digital.chunks_to_symbols_bf([1, -1]), bmpgmdd.llr_ff(0.25, differential=True)),
    (digital.chunks_to_symbols_bc([1j, -1j]), bmpgmdd.llr_cf([-1, 1], 0.25, differential=True)),
):
    source = blocks.vector_source_b([0, *BITS]), digital.diff_encoder_bb(2)
    first, *others = run(*source, symbols, llrs, blocks.vector_sink_f()).data()
    assert first == 0 and [int(value > 0) for value in others] == BITS

gains = np.exp(1j * np.arange(CODE.n))
graph, llrs = gr.top_block(), bmpgmdd.llr_cf([-1, 1], 0.5, gains=True)
graph.connect(blocks.vector_source_c(gains), (llrs, 1))
sink = run(blocks.vector_source_c(gains * SYMBOLS), llrs, blocks.vector_sink_f(), graph=graph)
assert np.allclose(sink.data(), 8 * SYMBOLS, rtol=1e-3)

encoder = bmpgmdd.pdu_encoder(code=CODE)
post(encoder, "in", pmt.to_pmt({"station": 12}), np.array(DATA, np.uint8))
metadata, coded = first_message(gr.top_block(), encoder, "out")
bits = np.unpackbits(coded)
assert np.array_equal(bits, CODE.encode_packet(bytes(DATA)))
assert (metadata["station"], encoder.pdus_dropped()) == (12, 0)
floats = (8.0 * bits - 4).astype(np.float32)
options = {"iterations": 5, "tail": 1, "weights": [4, 5, 6, 7], "llr_scale": 1, "threads": 2}
for decoder, values in (
    (bmpgmdd.pdu_decoder(CODE, "auto", drop_bad=True, post_process=True, test_bits=4), floats),
    (bmpgmdd.pdu_decoder(code=CODE, algorithm="bmp-gmdd", positive_bit=0, **options), -floats),
    (bmpgmdd.pdu_decoder(CODE, int8_input=True), (8 * floats).astype(np.int8).view(np.uint8)),
    (bmpgmdd.pdu_decoder(CODE, hard_input=True), bits),
    # The release ignored these three options, which do not apply.
    (bmpgmdd.pdu_decoder(CODE, "ibdd", passes=2, tail=1, test_bits=3), floats),
):
    post(decoder, "in", pmt.to_pmt({"station": 12}), values)
    metadata, packet = first_message(gr.top_block(), decoder, "out")
    assert packet.tolist() == DATA and metadata.keys() >= REPORT and metadata["station"] == 12
    assert (decoder.frames(), decoder.frames_failed()) == (2, 0)
    assert decoder.frames_dropped() == decoder.pdus_dropped() == 0

ignored = {"algorithm": "ibdd", "passes": 2, "tail": 1, "test_bits": 3}
for options in ({"algorithm": "auto", "post_process": True}, {"passes": 2}, ignored):
    decoder = bmpgmdd.product_decoder(CODE, **options)
    assert run(blocks.vector_source_f(SYMBOLS), decoder, blocks.vector_sink_b()).data() == BITS
    assert fec.get_decoder_input_size(bmpgmdd.fec_decoder(CODE, **options)) == CODE.n

    transmitter = bmpgmdd.transmitter(CODE, "qpsk", 2, identity=77)
    receiver = bmpgmdd.receiver(CODE, "qpsk", 2, **options)
    sink = run(blocks.vector_source_b(DATA), transmitter, receiver, blocks.vector_sink_b())
    assert (sink.data(), tags(sink)["identity", 0], receiver.frames_good()) == (DATA, 77, 2)
receiver.reset_counters()
transmitter.close()
receiver.close()
assert (transmitter.frames(), receiver.frames_good()) == (2, 0)

framer, deframer = bmpgmdd.framer(CODE, identity=2**24 - 1), bmpgmdd.deframer(CODE)
sink = run(blocks.vector_source_b(DATA), framer, deframer, blocks.vector_sink_b())
assert tags(sink)["identity", 0] == 2**24 - 1

# A PDU's metadata becomes tags on its burst, and a received PDU has the receiver's measurements.
transmitter = bmpgmdd.transmitter(CODE, "qpsk", 2, source="pdus")
graph, receiver, sent = gr.top_block(), bmpgmdd.receiver(CODE, "qpsk", 2), blocks.vector_sink_c()
pdu = pmt.cons(pmt.to_pmt({"tx_time": (3, 0.5)}), pmt.init_u8vector(100, DATA))
graph.msg_connect(blocks.message_strobe(pdu, 20), "strobe", transmitter, "pdus")
graph.connect(transmitter, receiver, blocks.null_sink(1))
graph.connect(transmitter, sent)
metadata, packet = first_message(graph, receiver, "pdus")
assert packet.tolist() == DATA and tags(sent)["tx_time", 0] == (3, 0.5)
assert metadata["snr_db"] > 10 and abs(metadata["frequency_offset"]) < 0.01
