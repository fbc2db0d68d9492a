#pragma once

#include "decoders/plan.h"

#include <array>

namespace gr::bmpgmdd {

// Bytes do not say what they mean. This looks at a histogram of a decoder's first bytes, and tells
// if they are of another format than the decoder was told.
class ByteInspector {
public:
    explicit ByteInspector(Decisions expected) : expected_(expected) {}

    // Returns advice for the user at most once, and otherwise null.
    const char* inspect(const int8_t* bytes, size_t count);

private:
    const char* advice() const;
    bool look_unsigned() const;

    // The bytes seen so far with a value from `least` to `most`.
    size_t between(int least, int most) const;

    Decisions expected_;
    size_t left_ = size_t{1} << 17; // to look at
    std::array<size_t, 256> counts_{};
};

} // namespace gr::bmpgmdd
