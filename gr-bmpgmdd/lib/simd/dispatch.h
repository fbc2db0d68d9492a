// Each layer's kernels.cc includes this header. Highway compiles a kernels.cc once for each target,
// together with the *-inl.h files that define the kernels. Those files are included inside a
// namespace, so the standard headers that they need are included here.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numeric>
#include <utility>

namespace gr::bmpgmdd::simd {

// The targets are listed best first. The baseline is the target that the compiler's own flags
// select.
enum Target { kAvx3Dl, kAvx3, kAvx2, kSse4, kSsse3, kNeon, kBaseline, kTargetCount };

Target selected_target();

// A layer that is not compiled for a target uses the next best target.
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
