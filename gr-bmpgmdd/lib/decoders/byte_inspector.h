#pragma once

#include "decoders/plan.h"

#include <array>

namespace gr::bmpgmdd {

// Byte input can have several formats. This class examines a histogram of a decoder's first bytes,
// and detects a format that differs from the configured format.
class ByteInspector {
public:
    explicit ByteInspector(Decisions expected) : expected_(expected) {}

    // Returns advice for the user at most once, and otherwise null.
    const char* inspect(const int8_t* bytes, size_t count);

private:
    const char* advice() const;
    bool look_unsigned() const;

    // Returns the number of bytes so far with a value from `least` to `most`.
    size_t between(int least, int most) const;

    Decisions expected_;
    size_t left_ = size_t{1} << 17; // bytes still to inspect
    std::array<size_t, 256> counts_{};
};

} // namespace gr::bmpgmdd
