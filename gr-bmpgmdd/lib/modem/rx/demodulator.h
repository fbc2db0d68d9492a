// These functions convert the symbols of one frame to descrambled LLRs. CFOs are in cycles per
// symbol.
#pragma once

#include "modem/waveform.h"

namespace gr::bmpgmdd {

// The measurements of the channel that demodulating one frame gives.
struct Demodulated {
    static constexpr size_t kShownSymbols = 1024;

    // The SNR is also measured in parts of about this many symbols. At the lowest usable SNR, noise
    // changes each of those estimates by about 0.4 dB.
    static constexpr size_t kPartSymbols = 512;

    double snr; // Es/N0
    std::vector<float> part_snrs;
    double cfo;    // at the frame's end
    Samples shown; // the first data symbols, derotated and normalised, for display
};

// Which of the two sync words around a frame gave its CFO.
enum class CfoPlace { kStart, kEnd };

// Demodulates frame formats 2 and 3, which use pilot-symbol assisted modulation (Cavers).
//
//   1. The pilots give the CFO along the frame, and the CFO is removed. See fine_cfo.h.
//   2. The pilots give the complex gain along the frame, and an equaliser if there is multipath.
//      See channel_gain.h and equaliser.h.
//   3. Soft decisions let every symbol serve as a pilot, which refines the gain and gives the noise
//      in each group. The estimate starts from the pilots, so the phase cannot slip. See
//      soft_decisions.h.
//   4. Each LLR is scaled by the local gain and noise, so it is near zero in a dropout or a burst
//      of noise.
Demodulated demodulate_by_pilots(const waveform::FrameShape& shape, Samples frame, double cfo,
                                 CfoPlace place, float* llrs);

// Demodulates frame format 1, which has no pilots, by Viterbi and Viterbi's M-th power estimator.
//
//   1. The power is normalised along the frame, and the sync word's rough CFO is removed.
//   2. Squaring BPSK, or raising QPSK to the fourth power, removes the data and leaves a multiple
//      of the carrier's phase.
//   3. The residual CFO, of up to 1.5e-3 cycles per symbol, is the frequency that maximises the
//      sums of those powers.
//   4. The phase of their sum over a window is tracked along the frame, and removed.
//   5. The sync word resolves the phase ambiguity, and the M2M4 estimator gives the SNR.
//
// The method works down to the SNR at which the codes fail, if the phase noise is small within a
// window of 400 symbols. One cycle slip corrupts the rest of the frame.
Demodulated demodulate_blindly(const waveform::FrameShape& shape, Samples symbols, double rough_cfo,
                               float* llrs);

// Demodulates a BPSK frame with pilots that is short enough to have a constant gain and CFO, such
// as the mode header. The squared symbols give the carrier, and the known symbols resolve its sign.
// With so few parameters to estimate, this method works at a lower SNR than `demodulate_by_pilots`.
// The soft bits are proportional to the LLRs.
void demodulate_steadily(const waveform::FrameShape& shape, Samples frame, double cfo,
                         float* soft_bits);

} // namespace gr::bmpgmdd
