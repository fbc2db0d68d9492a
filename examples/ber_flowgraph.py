"""Measures a short error-rate curve through a flowgraph, with QPSK in Gaussian noise.

To measure your own channel, put its blocks in place of the adder and the noise source.
"""

from gnuradio import analog, blocks, bmpgmdd, digital, gr

CODE = bmpgmdd.ProductCode("128,113")
QPSK = digital.constellation_qpsk()


def measure(ebn0_db: float) -> bmpgmdd.ber_sink:
    symbol_energy = abs(QPSK.points()[0]) ** 2
    variance = symbol_energy / (QPSK.bits_per_symbol() * CODE.rate * 10 ** (ebn0_db / 10))
    bits, add = analog.random_uniform_source_b(0, 2, 1), blocks.add_cc()
    # The sink ends the flowgraph at either limit.
    counter = bmpgmdd.ber_sink(CODE, max_frame_errors=100, max_frames=500)

    graph = gr.top_block()
    graph.connect(
        bits,
        bmpgmdd.product_encoder(CODE),
        blocks.pack_k_bits_bb(QPSK.bits_per_symbol()),
        digital.chunks_to_symbols_bc(QPSK.points()),
        add,
        bmpgmdd.llr_cf(QPSK, variance),
        bmpgmdd.product_decoder(CODE),
        (counter, 1),
    )
    graph.connect(analog.noise_source_c(analog.GR_GAUSSIAN, variance**0.5, 2), (add, 1))
    graph.connect(bits, (counter, 0))
    graph.run()
    return counter


for ebn0_db in (3.5, 3.7, 3.9):
    counts = measure(ebn0_db)
    errors = f"{counts.frame_errors()} of {counts.frames()} frames in error"
    print(f"{ebn0_db} dB: BER {counts.ber():.2e}, {errors}")
