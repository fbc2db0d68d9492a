#include "simd/cells/kernels.h"

#include "simd/dispatch.h"
#include "simd/lookahead.h"
#include "simd/packed/words.h"
#include "simd/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/cells/kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "simd/with_gfni-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::bmpgmdd::simd::HWY_NAMESPACE {
namespace {

#include "simd/common-inl.h"

#if HWY_TARGET == HWY_AVX3_DL
#include "simd/avx512-inl.h"
#endif
#include "simd/copy-inl.h"
#include "simd/floats-inl.h"
#include "simd/narrow-inl.h"
#include "simd/networks-inl.h"
#include "simd/slots-inl.h"
#include "simd/xored_lanes-inl.h"

#include "simd/cells/answers-inl.h"
#include "simd/cells/decisions-inl.h"
#include "simd/cells/equivocation-inl.h"
#include "simd/cells/messages-inl.h"
#include "simd/cells/posteriors-inl.h"
#include "simd/cells/quantise-inl.h"
#include "simd/cells/surprisal-inl.h"
#include "simd/cells/trials-inl.h"
#include "simd/cells/weakest-inl.h"

constexpr CellKernels kTable = [] {
    CellKernels table{};
    table.floats = {magnitudes<float>, quantise_floats, posteriors<float>};
    table.bytes = {magnitudes<int8_t>, quantise_bytes, posteriors<int8_t>};
    table.read_decisions = read_decisions;
    table.list_nonzero = list_nonzero;
    table.read_answers = read_answers;
    table.weakest = weakest;
    table.judge_trials = judge_trials;
    table.overruled = overruled;
    table.overruled_by_position = overruled_by_position;
    table.list_packed = list_packed;
    table.surprisal = surprisal;
    table.extrinsics = extrinsics;
    return table;
}();

} // namespace
} // namespace gr::bmpgmdd::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
BMPGMDD_DISPATCH(cell_kernels, CellKernels)
#endif
