#pragma once

#include <gnuradio/block.h>

namespace gr::bmpgmdd {

// The sinks whose habits the transmitter knows.
enum class SinkKind {
    kNull,
    kOther, // a file, a display, or a device of an unknown driver
    kSoapy,
    kIio,
    kUhd,
    kOsmosdrHackRf,
    kOtherDevice,
};

// Sinks are told by their names, so that the module need not link to their libraries.
SinkKind kind_of(gr::block& sink);

inline bool is_device(SinkKind kind) { return kind != SinkKind::kNull && kind != SinkKind::kOther; }

} // namespace gr::bmpgmdd
