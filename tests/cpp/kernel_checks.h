#pragma once

#include "checks.h"
#include "decoders/kernels.h"
#include "simd/channel/kernels.h"
#include "simd/modem/kernels.h"

#include <algorithm>

namespace checks {

using namespace gr::bmpgmdd;
using simd::Matrix;

// The tables of all layers, for the selected target.
struct Kernels : DecoderKernels, simd::ChannelKernels, simd::ModemKernels {
    Kernels() : ChannelKernels(simd::channel_kernels()), ModemKernels(simd::modem_kernels()) {}
};

template <class Predicate> bool everywhere(const Matrix& matrix, Predicate passes) {
    for (size_t i = 0; i < matrix.rows() * matrix.columns(); ++i) {
        if (!passes(i / matrix.columns(), i % matrix.columns())) {
            return false;
        }
    }
    return true;
}

inline Matrix random_cells(size_t rows, size_t columns, unsigned top_bit = 0) {
    Matrix cells(rows, columns, cell::kPadding);
    for (size_t row = 0; row < rows; ++row) {
        std::generate_n(cells[row], columns, [=] { return below(256) | top_bit; });
    }
    return cells;
}

inline std::vector<uint8_t> random_pivots(size_t count) {
    std::vector<uint8_t> pivots(simd::padded(count));
    std::generate_n(pivots.begin(), count, [] { return 2 * below(65); });
    return pivots;
}

void check_packed(const Kernels& kernels, size_t height, size_t width, int syndrome_bits);
void check_symbols(const Kernels& kernels, size_t count);

} // namespace checks
