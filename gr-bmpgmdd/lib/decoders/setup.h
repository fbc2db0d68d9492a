#pragma once

#include "codes/protection.h"
#include "decoders/input_scale.h"
#include "decoders/plan.h"

namespace gr::bmpgmdd {

// What the threads and the streams of a decoder share.
struct DecoderSetup {
    // Throws std::invalid_argument, naming the option that is wrong.
    DecoderSetup(const Code& code, const decoder_options& options, Decisions input,
                 const SearchTuning& tuning);

    Code code;
    decoder_options options; // with the defaults filled in, and the weights as they are used
    Decisions input;
    Plan plan;
    AutomaticScale automatic_scale;
    FrameCrc crc;
    std::vector<uint8_t> scrambling;
    DecoderKernels kernels;
    std::vector<std::shared_ptr<const Bdd>> bdds; // by component
};

} // namespace gr::bmpgmdd
