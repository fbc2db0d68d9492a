#pragma once

#include "decoders/components/hard_decoder.h"
#include "decoders/tuning.h"

#include <gnuradio/bmpgmdd/decoder_options.h>

namespace gr::bmpgmdd {

// What every decoder is given: the options, checked and with the defaults filled in.
struct Schedule : decoder_options {
    MakeHardDecoder* make_hard_decoder; // null for an algorithm that has none
    std::vector<int> cell_weights;      // in cell units; the iterations after them are the tail
    SearchTuning tuning{};
    bool is_quick = false; // bmp-chase then takes more shortcuts
    int quick_ages = 0;    // on a zipper code, it takes them at so many of the youngest ages
};

} // namespace gr::bmpgmdd
