#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::bmpgmdd {

// Returns the soft value of a hard decision, which is bit 0 of the byte.
constexpr int8_t sign_of_bit(int8_t byte) { return static_cast<int8_t>(2 * (byte & 1) - 1); }

// Points to a decoder's input, which is floats or bytes.
class SoftValues {
public:
    SoftValues(const float* floats = nullptr) : first_(floats), size_(sizeof(float)) {}
    SoftValues(const int8_t* bytes) : first_(bytes), size_(1) {}

    // Calls `body` with a pointer of the values' own type.
    template <class Body> auto visit(Body body) const {
        return size_ == 1 ? body(static_cast<const int8_t*>(first_))
                          : body(static_cast<const float*>(first_));
    }

    SoftValues operator+(size_t count) const {
        return visit([=](const auto* first) { return SoftValues(first + count); });
    }

private:
    const void* first_;
    size_t size_; // of one value
};

} // namespace gr::bmpgmdd
