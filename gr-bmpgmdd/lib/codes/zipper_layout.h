// Moves the block of a step between the rows of its words, and the order of a frame or of the
// information bits. `back` always stands for the back halves of the step's words.
#pragma once

#include "codes/zipper_code.h"
#include "simd/codes/kernels.h"

namespace gr::bmpgmdd {

// These move whole bytes, between `back` and the step's part of `frame`. The columns that are not
// sent get `unsent`.
void read_block(const simd::CodeKernels& kernels, const ZipperCode& code, Step step,
                const uint8_t* frame, uint8_t unsent, simd::Rows back);
void write_block(const simd::CodeKernels& kernels, const ZipperCode& code, Step step,
                 simd::Rows back, uint8_t* frame);

// These move bit 0 of each byte. A block's information goes tile by tile, and row by row in a tile.
void read_info(const simd::CodeKernels& kernels, const ZipperCode& code, const uint8_t* info,
               simd::Rows back);
void write_info(const simd::CodeKernels& kernels, const ZipperCode& code, simd::Rows back,
                uint8_t* info);

// Returns the index of a step's first information bit in the frame, if the step has any.
std::optional<size_t> first_info_bit(const ZipperCode& code, Step step);

} // namespace gr::bmpgmdd
