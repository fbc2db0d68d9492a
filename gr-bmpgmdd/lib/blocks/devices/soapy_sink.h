// What the transmitter has to know of gr-soapy's sink.
#pragma once

#include <gnuradio/block.h>

namespace gr::bmpgmdd {

// 0 if it is not known.
double sample_rate_of(gr::block& sink);

// Returns whether the sink goes by kLengthTag, and if so makes it await a new burst. Call it before
// the sink has any input.
bool prepare_length_tag(gr::block& sink);

} // namespace gr::bmpgmdd
