#pragma once

#include <complex>

namespace gr::bmpgmdd::simd {

using Symbol = std::complex<float>;

constexpr int kMaxBitsPerSymbol = 10;

} // namespace gr::bmpgmdd::simd
