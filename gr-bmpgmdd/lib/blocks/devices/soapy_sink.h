// This header declares the transmitter's access to gr-soapy's sink.
#pragma once

#include <gnuradio/block.h>

namespace gr::bmpgmdd {

// Returns the device's sample rate, or 0 if the rate is not known.
double sample_rate_of(gr::block& sink);

// Returns whether the sink uses kLengthTag, and if so makes the sink wait for a new burst. Call
// this function before the sink has any input.
bool prepare_length_tag(gr::block& sink);

} // namespace gr::bmpgmdd
