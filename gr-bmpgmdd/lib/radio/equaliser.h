#pragma once

#include "radio/samples.h"

namespace gr::bmpgmdd {

// A symbol of a frame that should have a known value.
struct KnownSymbol {
    size_t position;
    Sample wanted;
    float weight;
};

// Undoes echoes with a linear filter, fitted by least squares to the known symbols of one frame.
//
// Each tap that is fitted adds noise. So there is no filter unless the errors at the known symbols
// follow their neighbours, and a long one only if it beats a short one by more than it costs. With
// 1,000 known symbols, it holds for echoes within four symbols and up to 0.4 of the direct path's
// power, and where they turn, as under a drifting carrier, each part of the frame gets its own
// filter.
class Equaliser {
public:
    Equaliser(const Samples& frame, const std::vector<KnownSymbol>& known);

    bool is_needed() const { return !parts_.empty(); }
    Samples apply(const Samples& frame) const;

private:
    struct Part {
        size_t first; // it reaches to the next part's
        Samples taps; // for the earliest symbol first, conjugated
    };

    std::vector<Part> parts_;
    size_t behind_ = 0; // how many taps come before the one for the symbol itself
};

} // namespace gr::bmpgmdd
