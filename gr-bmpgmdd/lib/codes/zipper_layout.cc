#include "codes/zipper_layout.h"

#include "codes/ofec.h"

#include <algorithm>

namespace gr::bmpgmdd {
namespace {

// Calls body(column, width) for each tile that holds information bits.
template <class Body> void for_info_tiles(const ZipperCode& code, Body body) {
    const size_t end = code.info_width();
    for (size_t column = 0; column < end; column += code.tile_width()) {
        body(column, std::min<size_t>(code.tile_width(), end - column));
    }
}

} // namespace

void read_block(const simd::CodeKernels& kernels, const ZipperCode& code, Step step,
                const uint8_t* frame, uint8_t unsent, simd::Rows back) {
    const auto [first, width] = code.sent_part(step);
    if (code.is_ofec() && width == back.length) {
        ofec::to_rows(kernels, frame + first, back);
        return;
    }
    for (size_t row = 0; row < back.count; ++row) {
        std::copy_n(frame + first + row * width, width,
                    std::fill_n(back[row], back.length - width, unsent));
    }
}

void write_block(const simd::CodeKernels& kernels, const ZipperCode& code, Step step,
                 simd::Rows back, uint8_t* frame) {
    const auto [first, width] = code.sent_part(step);
    if (code.is_ofec() && width == back.length) {
        ofec::to_sent(kernels, back, frame + first);
        return;
    }
    for (size_t row = 0; row < back.count; ++row) {
        std::copy_n(back[row] + back.length - width, width, frame + first + row * width);
    }
}

void read_info(const simd::CodeKernels& kernels, const ZipperCode& code, const uint8_t* info,
               simd::Rows back) {
    for_info_tiles(code, [&](size_t column, size_t width) {
        kernels.copy_bits(info + column * back.count, width, back.count, width, back[0] + column,
                          back.stride);
    });
}

void write_info(const simd::CodeKernels& kernels, const ZipperCode& code, simd::Rows back,
                uint8_t* info) {
    for_info_tiles(code, [&](size_t column, size_t width) {
        kernels.copy_bits(back[0] + column, back.stride, back.count, width,
                          info + column * back.count, width);
    });
}

std::optional<size_t> first_info_bit(const ZipperCode& code, Step step) {
    const auto [first, width] = code.sent_part(step);
    if (width != static_cast<size_t>(code.half())) {
        return std::nullopt;
    }
    return first / width * code.info_width();
}

} // namespace gr::bmpgmdd
