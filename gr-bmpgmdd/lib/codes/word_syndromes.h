#pragma once

#include "codes/bch.h"
#include "codes/column_map.h"

namespace gr::bmpgmdd {

// Computes the syndromes of component words, with one word in each column of a matrix.
class WordSyndromes {
public:
    WordSyndromes(const Bch& code, size_t words)
        : map_(code.error_syndromes(), code.syndrome_bits(), words),
          syndromes_(simd::padded(words)) {}

    // Only bit 0 of each byte is used. The result is valid until the next call.
    const Syndrome* of(const simd::CodeKernels& kernels, const simd::Matrix& words) {
        kernels.join_planes(map_.apply(kernels, words), syndromes_.data());
        return syndromes_.data();
    }

    const ColumnMap& map() const { return map_; }

private:
    ColumnMap map_;
    std::vector<Syndrome> syndromes_;
};

} // namespace gr::bmpgmdd
