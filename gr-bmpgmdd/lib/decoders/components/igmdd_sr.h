// iGMDD-SR: GMDD that picks by generalized distance, the sum of |mu| over the flipped bits.
#pragma once

#include "decoders/components/gmdd.h"

namespace gr::bmpgmdd {

class IgmddSr : public Gmdd {
public:
    using Gmdd::Gmdd;
    void decode(const Side& side) override { by_generalized_distance(side); }
};

} // namespace gr::bmpgmdd
