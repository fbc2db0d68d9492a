#pragma once

#include "modem/samples.h"

#include <functional>

namespace gr::bmpgmdd {

// The first stages of the receiver work on blocks of about this many symbols.
constexpr size_t kBlockSymbols = 64;

// A forward DFT of a block, in place.
using Transform = std::function<void(Sample*)>;

// The spectrum of the latest block. The stages mostly use the phases of the bins, so that their
// results are not dominated by the gain, a strong burst of noise, or a strong adjacent signal.
class Spectrum {
public:
    static size_t size_for(double samples_per_symbol);

    Spectrum(size_t size, Transform transform);

    void take(const Sample* block);

    size_t size() const { return phasors_.size(); }
    const Samples& bins() const { return bins_; }
    const Samples& phasors() const { return phasors_; }

private:
    Transform transform_;
    std::vector<float> window_;
    Samples bins_;
    Samples phasors_;
};

} // namespace gr::bmpgmdd
