#pragma once

#include <pmt/pmt.h>

namespace gr::bmpgmdd {

// Calls visit(key, value) for each entry of a PDU's metadata. GNU Radio's own functions throw on
// anything but a well-formed dictionary, and the exception would end the block's thread.
template <class Visit> void for_each_entry(pmt::pmt_t metadata, Visit visit) {
    for (; pmt::is_pair(metadata); metadata = pmt::cdr(metadata)) {
        if (const pmt::pmt_t entry = pmt::car(metadata); pmt::is_pair(entry)) {
            visit(pmt::car(entry), pmt::cdr(entry));
        }
    }
}

// An empty packet may have a null pointer, which must not be copied from.
inline pmt::pmt_t u8vector_of(const uint8_t* bytes, size_t count) {
    return count > 0 ? pmt::init_u8vector(count, bytes) : pmt::make_u8vector(0, 0);
}

} // namespace gr::bmpgmdd
