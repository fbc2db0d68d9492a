#include "simd/packed/kernels.h"

#include "simd/dispatch.h"
#include "simd/lookahead.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/packed/kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "simd/with_gfni-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::bmpgmdd::simd::HWY_NAMESPACE {
namespace {

#include "simd/common-inl.h"

constexpr size_t kVectorBytes = kBlock;
#if HWY_TARGET == HWY_AVX3_DL
#include "simd/avx512-inl.h"
#endif
#include "simd/blocks-inl.h"
#include "simd/bytes-inl.h"
#include "simd/networks-inl.h"
#include "simd/tables-inl.h"
#include "simd/xored_lanes-inl.h"

#include "simd/lane_field-inl.h"

#include "simd/lane_bdd-inl.h"
#include "simd/packed/lanes-inl.h"
#include "simd/packed/syndromes-inl.h"

#include "simd/packed/flips-inl.h"
#include "simd/packed/output-inl.h"
#include "simd/packed/ranking-inl.h"
#include "simd/packed/transpose-inl.h"
#include "simd/packed/triage-inl.h"

#include "simd/packed/receive-inl.h"
#include "simd/packed/search-inl.h"
#include "simd/packed/weigh-inl.h"

constexpr PackedKernels kTable = [] {
    PackedKernels table{};
    table.pack_columns = pack_columns;
    table.row_syndromes = row_syndromes;
    table.cross = cross;
    table.unpack_sum = unpack_sum;
    table.count_ones = count_ones;
    table.flip_cells = flip_cells;
    table.has_weak_column = has_weak_column;
    table.triage = triage;
    table.begin_pass = begin_pass;
    table.receive = receive;
    table.search = search;
    table.weigh = weigh;
    return table;
}();

} // namespace
} // namespace gr::bmpgmdd::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
BMPGMDD_DISPATCH(packed_kernels, PackedKernels)
#endif
