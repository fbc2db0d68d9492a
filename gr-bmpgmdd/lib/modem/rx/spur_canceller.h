#pragma once

#include "modem/rx/spectrum.h"

namespace gr::bmpgmdd {

// Removes the radio's DC offset, and up to four other steady tones. Each tone has an adaptive notch
// filter (Widrow's noise canceller, with a tone as its reference), which tracks the tone's
// amplitude and frequency over 1,000 symbols. The DC offset is tracked over 8,000 symbols.
//
// Tones are detected by their phase. The bin of a tone rotates by the same angle from each block to
// the next, whereas the bins of noise and of scrambled symbols rotate at random.
//
// Range: tones at any frequency, from 10 dB below the signal upwards. After 1,500 symbols, the
// residual of a tone is usually 28 dB below the signal. About one tone in ten settles more slowly,
// and leaves a larger residual.
class SpurCanceller {
public:
    explicit SpurCanceller(size_t block);

    void cancel(Sample* block);

    // Searches for further tones in the spectrum of the block after cancellation.
    void watch(const Spectrum& spectrum);

private:
    struct Tone {
        double frequency;
        Sample amplitude; // at the middle of the block
        int age = 0;      // blocks since the amplitude last changed abruptly
        int faint = 0;    // blocks since the tone was last clearly above the noise
    };

    // Updates the tone's amplitude. Returns whether the tone was clearly above the noise in both
    // this block and the previous estimate.
    static bool follow(Tone& tone, Sample measured, float rest_power, int memory);
    void add_strongest();

    Tone offset_{};
    std::vector<Tone> tones_;
    Samples ones_;
    Samples carrier_;
    Samples last_phasors_;
    Samples mean_turns_;
    std::vector<float> mean_powers_;
    size_t blocks_ = 0;
};

} // namespace gr::bmpgmdd
