#pragma once

#include "codes/code.h"

#include <memory>

namespace gr::bmpgmdd {

// A systematic encoder. An object must not be shared between threads.
class Encoder {
public:
    static std::unique_ptr<Encoder> make(const Code& code);

    virtual ~Encoder() = default;

    // Encodes k bits into n bits, with one bit per byte. Only bit 0 of each input byte is used. For
    // an endless stream, each call produces the next block.
    virtual void encode(const uint8_t* info, uint8_t* frame) = 0;
};

} // namespace gr::bmpgmdd
