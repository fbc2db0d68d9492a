#pragma once

#include "codes/code.h"
#include "simd/matrix.h"

#include <memory>

namespace gr::bmpgmdd {

// Moves a frame, with a byte for each bit, into its component words and back. The soft output
// and the tracer use it to treat all structures and layouts alike. One object serves one thread.
//
// A side is a set of components that share no bit. A product code has one for each dimension: its
// rows, its columns, and then any depth. A staircase has one for each step, and oFEC has two, which
// are its block rows. The kind of a side is its number modulo the code's dimensions. Each bit lies
// in at most one side of each kind, and the sides of one kind have the same shape.
class SideMap {
public:
    static std::unique_ptr<SideMap> make(const Code& code);

    virtual ~SideMap() = default;

    virtual size_t sides() const = 0;

    // How many of the sent bits in a side are parity bits.
    virtual int redundancy(size_t side) const = 0;

    // Returns a matrix for the sides of one kind. It has a row for each position, and a
    // word in each column.
    virtual simd::Matrix new_words(size_t kind) const = 0;

    // Copies a side's bytes from the frame into `words`. Positions that are not sent get `unsent`.
    virtual void gather(size_t side, const uint8_t* frame, uint8_t unsent, simd::Matrix& words) = 0;

    // Copies a side's bytes back. The rest of the frame is left as it is.
    virtual void scatter(size_t side, const simd::Matrix& words, uint8_t* frame) = 0;
};

} // namespace gr::bmpgmdd
