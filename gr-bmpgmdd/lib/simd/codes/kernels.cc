#include "simd/codes/kernels.h"

#include "simd/dispatch.h"
#include "simd/lookahead.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/codes/kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::bmpgmdd::simd::HWY_NAMESPACE {
namespace {

#include "simd/common-inl.h"

#include "simd/blocks-inl.h"
#include "simd/copy-inl.h"

#include "simd/codes/bits-inl.h"
#include "simd/codes/matrix-inl.h"
#include "simd/codes/roots-inl.h"

constexpr CodeKernels kTable = [] {
    CodeKernels table{};
    table.transpose = transpose;
    table.map_columns = map_columns;
    table.join_planes = join_planes;
    table.copy_bits = copy_bits;
    table.roots = roots;
    table.slice = slice;
    table.pack = pack;
    table.unpack = unpack;
    table.count_differences = count_differences;
    return table;
}();

} // namespace
} // namespace gr::bmpgmdd::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
BMPGMDD_DISPATCH(code_kernels, CodeKernels)
#endif
