#pragma once

#include "decoders/components/hard_decoder.h"

namespace gr::bmpgmdd {

// The options that a decoder needs, checked and with the defaults filled in.
struct Schedule {
    MakeHardDecoder* make_hard_decoder; // null for an algorithm that has none
    int iterations;
    std::vector<int> weights; // in cell units; the iterations after them are the tail
    int test_bits;
    int passes;
};

} // namespace gr::bmpgmdd
