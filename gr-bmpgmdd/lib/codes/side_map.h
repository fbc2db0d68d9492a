#pragma once

#include "codes/code.h"
#include "simd/matrix.h"

#include <memory>

namespace gr::bmpgmdd {

// Copies a frame, with one byte per bit, into its component words and back. The soft output and the
// tracer use this class to treat all structures and layouts alike. An object must not be shared
// between threads.
//
// A *side* is a set of component words that share no bit. A product code has one side for each
// dimension: the rows, the columns and, in three dimensions, the depth. A staircase has one side
// per step. oFEC has two sides per step, which are the step's block rows. The *kind* of a side is
// its number modulo the code's dimensions. Each bit lies in at most one side of each kind, and all
// sides of one kind have the same shape.
class SideMap {
public:
    static std::unique_ptr<SideMap> make(const Code& code);

    virtual ~SideMap() = default;

    virtual size_t sides() const = 0;

    // Returns how many of the sent bits in a side are parity bits.
    virtual int redundancy(size_t side) const = 0;

    // Returns a matrix for the sides of one kind. It has a row for each position, and a
    // word in each column.
    virtual simd::Matrix new_words(size_t kind) const = 0;

    // Copies a side's bytes from the frame into `words`. Positions that are not sent get `unsent`.
    virtual void gather(size_t side, const uint8_t* frame, uint8_t unsent, simd::Matrix& words) = 0;

    // Copies a side's bytes back into the frame. The rest of the frame is left unchanged.
    virtual void scatter(size_t side, const simd::Matrix& words, uint8_t* frame) = 0;
};

} // namespace gr::bmpgmdd
