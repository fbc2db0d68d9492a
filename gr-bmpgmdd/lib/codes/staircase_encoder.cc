#include "codes/staircase_encoder.h"

namespace gr::bmpgmdd {

StaircaseEncoder::StaircaseEncoder(const StaircaseCode& code)
    : kernels_(simd::kernels()), code_(code), block_(code.side(), code.side()),
      transposed_(code.side(), code.side()), words_(code.component.k(), code.side()),
      parity_(code.component.parities(), code.parity_width(), code.side()) {}

void StaircaseEncoder::encode(const uint8_t* message, uint8_t* frame) {
    const size_t side = code_.side();
    const size_t width = code_.message_width();
    words_.fill(0);
    for (int block = 0; block < code_.blocks;
         ++block, message += side * width, frame += side * side) {
        kernels_.copy_bits(message, width, side, width, block_[0], block_.stride());
        add_parity();
        kernels_.copy_bits(block_[0], block_.stride(), side, side, frame, side);
    }
    for (int block = 0; block < StaircaseCode::kClosingBlocks;
         ++block, frame += side * (side - width)) {
        block_.fill(0);
        add_parity();
        kernels_.copy_bits(block_[0] + width, block_.stride(), side, side - width, frame,
                           side - width);
    }
}

// The three matrices are as wide, so their rows can be copied in one piece.
void StaircaseEncoder::add_parity() {
    kernels_.transpose(block_, transposed_);
    std::memcpy(words_[code_.side()], transposed_[0], code_.message_width() * words_.stride());
    write_as_rows(parity_.apply(kernels_, words_), code_.parity_width(), block_,
                  code_.message_width());
    std::memcpy(words_[0], block_[0], code_.side() * words_.stride());
}

} // namespace gr::bmpgmdd
