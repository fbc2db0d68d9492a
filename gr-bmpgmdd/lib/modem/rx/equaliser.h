#pragma once

#include "modem/samples.h"

namespace gr::bmpgmdd {

// A symbol of a frame that should have a known value.
struct KnownSymbol {
    size_t position;
    Sample wanted;
    float weight;
};

// Corrects multipath with a symbol-spaced linear equaliser. The taps are the least-squares fit to
// the known symbols of one frame, which estimates the MMSE equaliser.
//
// Each fitted tap adds noise. So a filter is used only if the errors at the known symbols are large
// enough to matter and correlate with the neighbouring symbols. Akaike's final prediction error
// chooses the filter's length. If the phases of the paths rotate, as under a drifting CFO, each
// part of the frame gets its own filter.
//
// Range: with 1,000 known symbols, the equaliser corrects paths that are within four symbols of the
// direct path and have up to 0.4 of its power.
class Equaliser {
public:
    Equaliser(const Samples& frame, const std::vector<KnownSymbol>& known);

    bool is_needed() const { return !parts_.empty(); }
    Samples apply(const Samples& frame) const;

private:
    struct Part {
        size_t first; // the first symbol; the part extends to the next part
        Samples taps; // for the earliest symbol first, conjugated
    };

    std::vector<Part> parts_;
    size_t behind_ = 0; // the number of taps for earlier symbols
};

} // namespace gr::bmpgmdd
