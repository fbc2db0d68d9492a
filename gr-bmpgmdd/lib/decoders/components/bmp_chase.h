// BMP-Chase: each component sends its hard decisions and one 4-bit confidence w, and the crossing
// components form mu = w * decision + L themselves.
#pragma once

#include "decoders/components/confidence.h"

namespace gr::bmpgmdd {

class BmpChase {
public:
    BmpChase(const simd::Kernels& kernels, size_t most_components, int test_bits)
        : chase_(kernels, most_components, test_bits, true), confidences_(most_components) {}

    // Sets the side's pivots, and returns the flips. `settle` is as for Chase::decode.
    template <class Settle> const Places& decode(Side& side, Settle settle) {
        chase_.decode(
            side, [&](const simd::Search& search) { confidences_.note(search, chase_.spreads()); },
            settle);
        confidences_.set_pivots(side);
        return chase_.flips();
    }

private:
    Chase chase_;
    Confidences confidences_;
};

} // namespace gr::bmpgmdd
