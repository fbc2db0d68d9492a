// iGMDD-SR: GMDD that picks by generalized distance, the sum of |mu| over the flipped bits.
#pragma once

#include "decoders/components/gmdd.h"
#include "decoders/components/hard_decoder.h"

namespace gr::bmpgmdd {

class IgmddSr : public HardDecoder {
public:
    IgmddSr(const simd::Kernels& kernels, size_t most_components)
        : HardDecoder(kernels, most_components), gmdd_(kernels, most_components) {}

    void decode(const Side& side) override { gmdd_.by_generalized_distance(side, stage); }

private:
    Gmdd gmdd_;
};

} // namespace gr::bmpgmdd
