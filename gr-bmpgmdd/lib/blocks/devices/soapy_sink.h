// What the transmitter has to know of gr-soapy's sink.
#pragma once

#include <gnuradio/block.h>

namespace gr::bmpgmdd {

// On a burst's first sample, with its length.
constexpr const char* kLengthTag = "packet_len";

bool is_soapy_sink(gr::block& block);

// 0 if it is not known.
double sample_rate_of(gr::block& sink);

// Makes a sink that goes by kLengthTag await a new burst. Call it before the sink has any input.
void clear_burst_count(gr::block& sink);

} // namespace gr::bmpgmdd
