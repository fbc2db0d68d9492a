#pragma once

#include "decoders/components/hard_decoder.h"
#include "decoders/tuning.h"

#include <gnuradio/bmpgmdd/decoder_options.h>

namespace gr::bmpgmdd {

// The first ages of a zipper code's window, at which bmp-chase uses triage and a smaller search.
// zipper/window.h defines the age of a step.
struct QuickAges {
    int count = 0;
    int test_bits = 0;
    // At age 0, a word whose weight is below this LLR changes no decision.
    int least_first_weight = 0;
};

// What every decoder is given: the options, checked and with the defaults filled in.
struct Schedule : decoder_options {
    MakeHardDecoder* make_hard_decoder; // null for an algorithm that has none
    std::vector<int> cell_weights;      // in cell units; the iterations after them are the tail
    SearchTuning tuning{};
    bool is_quick = false; // on a product code, bmp-chase then takes more shortcuts
    QuickAges quick_ages{};
};

} // namespace gr::bmpgmdd
