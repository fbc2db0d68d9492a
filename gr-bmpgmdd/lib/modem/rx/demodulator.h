// From the symbols of one frame to its descrambled LLRs. CFOs are in cycles a symbol.
#pragma once

#include "modem/waveform.h"

namespace gr::bmpgmdd {

// What a frame showed of its channel.
struct Demodulated {
    static constexpr size_t kShownSymbols = 1024;

    // The SNR is also measured in parts of about this many symbols. Noise moves each of those
    // estimates by about 0.4 dB at the lowest SNR.
    static constexpr size_t kPartSymbols = 512;

    double snr; // Es/N0
    std::vector<float> part_snrs;
    double cfo;    // at the frame's end
    Samples shown; // its first symbols, derotated and of unit size
};

// Which of the two sync words around a frame gave its CFO.
enum class CfoPlace { kStart, kEnd };

// Frame formats 2 and 3, by pilot-symbol assisted modulation (Cavers).
//
//   1. The pilots give the CFO along the frame, which is taken out: fine_cfo.h.
//   2. They give the complex gain along it, and an equaliser if there is multipath: channel_gain.h
//      and equaliser.h.
//   3. Soft decisions turn every symbol into a pilot. That gives the gain again, more finely, and
//      the noise in each group: soft_decisions.h. The pilots came first, so the phase cannot slip.
//   4. Each LLR follows its own gain and noise. In a dropout or a burst it is therefore near zero.
Demodulated demodulate_by_pilots(const waveform::FrameShape& shape, Samples frame, double cfo,
                                 CfoPlace place, float* llrs);

// Frame format 1, which has no pilots, by Viterbi and Viterbi's M-th power estimator.
//
//   1. The power is levelled along the frame, and the sync word's rough CFO is removed.
//   2. Squaring BPSK, or raising QPSK to the fourth power, removes the data. That leaves a multiple
//      of the carrier's phase.
//   3. The rest of the CFO, up to 1.5e-3, is the one at which those powers add up best.
//   4. The phase of their sum over a window is followed along the frame, and removed.
//   5. The sync word resolves the phase ambiguity, and the M2M4 estimator gives the SNR.
//
// It holds down to the SNR at which the codes fail, while phase noise is small within a window of
// 400 symbols. One cycle slip spoils the rest of the frame.
Demodulated demodulate_blindly(const waveform::FrameShape& shape, Samples symbols, double rough_cfo,
                               float* llrs);

// Demodulates a BPSK frame with pilots that is so short that its gain and its CFO hold throughout,
// such as the mode header. Its squared symbols give the carrier, and its known symbols give the
// sign. With so little to estimate, this works at a lower SNR than pilots do. The soft bits are in
// proportion to the LLRs.
void demodulate_steadily(const waveform::FrameShape& shape, Samples frame, double cfo,
                         float* soft_bits);

} // namespace gr::bmpgmdd
