#pragma once

#include "modem/samples.h"

namespace gr::bmpgmdd {

// A symbol of a frame that should have a known value.
struct KnownSymbol {
    size_t position;
    Sample wanted;
    float weight;
};

// Undoes multipath with a symbol-spaced linear equaliser. Its taps are the least-squares fit to the
// known symbols of one frame, which estimates the MMSE equaliser.
//
// Each tap that is fitted adds noise. So there is no filter unless the errors at the known symbols
// are large enough to matter and correlate with their neighbours, and Akaike's final prediction
// error chooses its length. Where the paths turn, as under a drifting CFO, each part of the frame
// gets its own filter.
//
// Range: with 1,000 known symbols, paths within four symbols of the direct one that have up to 0.4
// of its power.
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
