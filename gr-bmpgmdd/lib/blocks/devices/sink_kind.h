#pragma once

#include <gnuradio/block.h>

namespace gr::bmpgmdd {

// The sinks whose behaviour the transmitter allows for.
enum class SinkKind {
    kNull,
    kOther, // a file, a display, or a device of an unknown driver
    kSoapy,
    kIio,
    kUhd,
    kOsmosdrHackRf,
    kOtherDevice,
};

// Identifies a sink by its name, so that the module need not link to the sink's library.
SinkKind kind_of(gr::block& sink);

inline bool is_device(SinkKind kind) { return kind != SinkKind::kNull && kind != SinkKind::kOther; }

} // namespace gr::bmpgmdd
