// For the kernels.cc of each layer. Highway includes such a file once for each target, and with it
// the *-inl.h files that hold the kernels. Those cannot include anything from inside their
// namespace, so the standard headers that they use are here.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numeric>
#include <utility>

namespace gr::bmpgmdd::simd {

// Best first. The baseline is the target that the compiler's own flags ask for.
enum Target { kAvx3Dl, kAvx3, kAvx2, kSse4, kSsse3, kNeon, kBaseline, kTargetCount };

Target selected_target();

// A layer that is not compiled for a target uses the next best.
template <class Table> const Table& selected_among(const Table* const (&tables)[kTargetCount]) {
    return **std::find_if(tables + selected_target(), std::end(tables),
                          [](const Table* table) { return table != nullptr; });
}

} // namespace gr::bmpgmdd::simd

// Defines the function that returns the selected target's `kTable`.
#define BMPGMDD_DISPATCH(function, Table)                                                          \
    const gr::bmpgmdd::simd::Table& gr::bmpgmdd::simd::function() {                                \
        static constexpr const Table* kTables[] = {                                                \
            HWY_CHOOSE_AVX3_DL(kTable),  HWY_CHOOSE_AVX3(kTable),  HWY_CHOOSE_AVX2(kTable),        \
            HWY_CHOOSE_SSE4(kTable),     HWY_CHOOSE_SSSE3(kTable), HWY_CHOOSE_NEON(kTable),        \
            &HWY_STATIC_DISPATCH(kTable)};                                                         \
        return selected_among(kTables);                                                            \
    }
