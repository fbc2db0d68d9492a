#pragma once

#include <gnuradio/block.h>

#include <optional>

namespace gr::bmpgmdd {

// A gr-soapy sink, measured in the samples of a block upstream of it.
struct SoapySink {
    gr::block* block;
    double sample_rate; // 0 if it is not known
    size_t buffer;      // what its driver sends at a time
    bool is_resampled;
};

// The first that a block's output leads to. Every block of the flowgraph must have started.
std::optional<SoapySink> find_soapy_sink(const gr::block& upstream);

} // namespace gr::bmpgmdd
