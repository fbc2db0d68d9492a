#include "simd/codes/kernels.h"

#include "simd/dispatch.h"
#include "simd/lookahead.h"
#include "simd/tables.h"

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
#include "simd/xored_lanes-inl.h"

#include "simd/codes/bits-inl.h"
#include "simd/codes/matrix-inl.h"
#include "simd/codes/roots-inl.h"
#include "simd/codes/tiles-inl.h"

constexpr CodeKernels kTable = [] {
    CodeKernels table{};
    table.transpose = transpose;
    table.xor_columns = xor_columns;
    table.xor_rows = xor_rows;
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
