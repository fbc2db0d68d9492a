#pragma once

#include "modem/rx/spectrum.h"

namespace gr::bmpgmdd {

// Takes out the radio's DC offset, and up to four other steady tones. Each has an adaptive notch
// (Widrow's noise canceller, with a tone for its reference), which follows its amplitude and its
// frequency over 1,000 symbols. The DC offset is followed over 8,000.
//
// A tone's bin turns by the same angle from each block to the next, where those of noise and of
// scrambled symbols turn at random. That is how tones are found.
//
// Range: any frequency, from 10 dB below the signal. After 1,500 symbols, what is left of a tone is
// usually 28 dB below the signal. About one tone in ten settles more slowly, and leaves more.
class SpurCanceller {
public:
    explicit SpurCanceller(size_t block);

    void cancel(Sample* block);

    // Looks for more tones in the spectrum of what was left.
    void watch(const Spectrum& spectrum);

private:
    struct Tone {
        double frequency;
        Sample amplitude; // at the middle of the block
        int age = 0;      // blocks since it last jumped
        int faint = 0;    // blocks since it last stood out
    };

    // Returns whether the tone stood out in this block and the last.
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
