#pragma once

#include "codes/code.h"

#include <memory>

namespace gr::bmpgmdd {

// A systematic encoder. One object serves one thread.
class Encoder {
public:
    static std::unique_ptr<Encoder> make(const Code& code);

    virtual ~Encoder() = default;

    // k bits in and n bits out, a bit a byte. Only bit 0 of each input byte counts. For an
    // endless code, each call gives the next block of one stream.
    virtual void encode(const uint8_t* info, uint8_t* frame) = 0;
};

} // namespace gr::bmpgmdd
