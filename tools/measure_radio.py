"""Counts the frames that the radio link loses with the largest offsets that it promises to bear."""

import math

from gnuradio import analog, blocks, bmpgmdd, filter, gr

SPS = 4
SIGNAL_POWER = 0.25


def measure(code: str, modulation: str, ebn0_db: float, frames: int, sign: int) -> None:
    bits = bmpgmdd.ProductCode(code).rate * (2 if modulation == "qpsk" else 1)
    noise_power = SIGNAL_POWER * SPS / bits / 10 ** (ebn0_db / 10)
    receiver, add = bmpgmdd.receiver(code, modulation, SPS, stream=False), blocks.add_cc()
    graph = gr.top_block()
    graph.connect(
        bmpgmdd.transmitter(code, modulation, SPS, source="test_pattern", test_frames=frames),
        blocks.delay(gr.sizeof_gr_complex, 10_001),
        filter.mmse_resampler_cc(0, 1 + sign * 100e-6),
        blocks.rotator_cc(sign * 2 * math.pi * 0.05 / SPS),
        add,
        blocks.multiply_const_cc(10 ** (sign * 1.5)),
        receiver,
    )
    graph.connect(analog.noise_source_c(analog.GR_GAUSSIAN, math.sqrt(noise_power), 1), (add, 1))
    graph.run()
    lost = frames - receiver.frames_good()
    print(f"| ({code})² | {modulation.upper()} | {ebn0_db} | {lost} in {frames:,} |", flush=True)


if __name__ == "__main__":
    for modulation, sign in (("bpsk", 1), ("qpsk", -1)):
        measure("256,239", modulation, 4.9, 600, sign)
        measure("256,239", modulation, 4.55, 200, sign)
        measure("64,57", modulation, 4.9, 2000, sign)
