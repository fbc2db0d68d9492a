"""Each argument, method and tag that the release added to `gnuradio.bmpgmdd`."""

import pmt

from gnuradio import blocks, bmpgmdd, digital, gr

CODE = bmpgmdd.StaircaseCode("32,26", 4)
DATA = list(range(80))
BITS = [bit % 3 // 2 for bit in range(CODE.k)]


def run(*chain):
    graph = gr.top_block()
    graph.connect(*chain)
    graph.run()
    return chain[-1]


def tags(sink):
    return {(str(tag.key), tag.offset): pmt.to_python(tag.value) for tag in sink.tags()}


for symbols, llrs in (
    (digital.chunks_to_symbols_bf([-1, 1]), bmpgmdd.llr_ff(0.5, int8_output=True)),
    (digital.chunks_to_symbols_bc([-1, 1]), bmpgmdd.llr_cf([-1, 1], 1, int8_output=True)),
):
    decoder = bmpgmdd.product_decoder(CODE, int8_input=True, passes=2)
    source, encoder = blocks.vector_source_b(BITS), bmpgmdd.product_encoder(CODE)
    assert run(source, encoder, symbols, llrs, decoder, blocks.vector_sink_b()).data() == BITS
bmpgmdd.fec_decoder(CODE, "bmp-chase", passes=2)

for air in (1, 2):
    deframer = bmpgmdd.deframer("32,26")
    framer = bmpgmdd.framer("32,26", air=air)
    sink = run(blocks.vector_source_b(DATA), framer, deframer, blocks.vector_sink_b())
    assert (sink.data(), deframer.stream_length(), deframer.packets_lost()) == (DATA, 80, 0)
    assert tags(sink).get(("offset", 69)) == (69 if air == 2 else None)
    assert (("identity", 0) in tags(sink)) == (air == 2)

    transmitter = bmpgmdd.transmitter(CODE, "qpsk", 2, air=air)
    sent = run(blocks.vector_source_b(DATA), transmitter, blocks.vector_sink_c())
    assert tags(sent).keys() == {("tx_sob", 0), ("packet_len", 0), ("tx_eob", len(sent.data()) - 1)}
    assert transmitter.pdus_dropped() == 0
    receiver = bmpgmdd.receiver(CODE, "qpsk", 2, passes=2)
    sink = run(blocks.vector_source_c(2 * sent.data()), receiver, blocks.vector_sink_b())
    assert (sink.data(), receiver.packets_lost()) == (2 * DATA, 0)
    assert ("restart", 80) in tags(sink)
