// BMP-GMDD (Sheikh, Graell i Amat and Liva, "Binary Message Passing Decoding of Product Codes Based
// on Generalized Minimum Distance Decoding"): GMDD that picks by Hamming distance, so a component
// needs only the hard messages and the list of its d - 1 least reliable bits.
#pragma once

#include "decoders/components/gmdd.h"
#include "decoders/components/hard_decoder.h"

namespace gr::bmpgmdd {

class BmpGmdd : public HardDecoder {
public:
    BmpGmdd(const simd::Kernels& kernels, size_t most_components)
        : HardDecoder(kernels, most_components), gmdd_(kernels, most_components) {}

    void decode(const Side& side) override { gmdd_.by_hamming_distance(side, stage); }

private:
    Gmdd gmdd_;
};

} // namespace gr::bmpgmdd
