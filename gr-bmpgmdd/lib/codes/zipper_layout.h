// These functions copy a step's block between the rows of its words and the order of the frame or
// of the information bits. `back` always means the back halves of the step's words.
#pragma once

#include "codes/zipper_code.h"
#include "simd/codes/kernels.h"

namespace gr::bmpgmdd {

// These two functions copy bytes unchanged between `back` and the step's part of `frame`. The
// columns that are not sent are filled with `unsent`.
void read_block(const simd::CodeKernels& kernels, const ZipperCode& code, Step step,
                const uint8_t* frame, uint8_t unsent, simd::Rows back);
void write_block(const simd::CodeKernels& kernels, const ZipperCode& code, Step step,
                 simd::Rows back, uint8_t* frame);

// These two functions copy bit 0 of each byte. A block's information bits are ordered tile by tile,
// and row by row within a tile.
void read_info(const simd::CodeKernels& kernels, const ZipperCode& code, const uint8_t* info,
               simd::Rows back);
void write_info(const simd::CodeKernels& kernels, const ZipperCode& code, simd::Rows back,
                uint8_t* info);

// Returns the index of a step's first information bit in the frame, if the step has any.
std::optional<size_t> first_info_bit(const ZipperCode& code, Step step);

} // namespace gr::bmpgmdd
