// BMP-GMDD (Sheikh, Graell i Amat and Liva, "Binary Message Passing Decoding of Product Codes Based
// on Generalized Minimum Distance Decoding"): GMDD that picks by Hamming distance, so a component
// needs only the hard messages and the list of its d - 1 least reliable bits.
#pragma once

#include "decoders/components/gmdd.h"

namespace gr::bmpgmdd {

class BmpGmdd : public Gmdd {
public:
    using Gmdd::Gmdd;
    void decode(const Side& side) override { by_hamming_distance(side); }
};

} // namespace gr::bmpgmdd
