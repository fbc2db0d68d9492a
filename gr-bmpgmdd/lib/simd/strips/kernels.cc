#include "simd/strips/kernels.h"

#include "simd/dispatch.h"
#include "simd/lookahead.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/strips/kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::bmpgmdd::simd::HWY_NAMESPACE {
namespace {

#include "simd/common-inl.h"

constexpr size_t kVectorBytes = kStrip;
#include "simd/bytes-inl.h"
#include "simd/networks-inl.h"
#include "simd/slots-inl.h"
#include "simd/tables-inl.h"

#include "simd/lane_field-inl.h"

#include "simd/lane_bdd-inl.h"
#include "simd/strips/strip-inl.h"

#include "simd/strips/candidates-inl.h"
#include "simd/strips/locate-inl.h"
#include "simd/strips/packed-inl.h"
#include "simd/strips/test_bits-inl.h"

#include "simd/strips/any_bdd-inl.h"
#include "simd/strips/by_position-inl.h"
#include "simd/strips/input-inl.h"

#include "simd/strips/extrinsics-inl.h"

#include "simd/strips/messages-inl.h"

constexpr StripKernels kTable = [] {
    StripKernels table{};
    table.receive_soft_values = receive_soft_values;
    table.receive_decisions = receive_decisions;
    table.choose_test_bits = choose_test_bits;
    table.locate_errors = locate_errors;
    table.judge_candidates = judge_candidates;
    table.list_syndromes = list_syndromes;
    table.take_errors = take_errors;
    table.search_by_position = search_by_position;
    table.flip_packed = flip_packed;
    table.flip_cells_by_packed = flip_cells_by_packed;
    table.start_soft_values = start_soft_values;
    table.reinforce = reinforce;
    table.add_messages = add_messages;
    table.messages_of_search = messages_of_search;
    table.messages_of_parity_checks = messages_of_parity_checks;
    table.decide_by_messages = decide_by_messages;
    return table;
}();

} // namespace
} // namespace gr::bmpgmdd::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
BMPGMDD_DISPATCH(strip_kernels, StripKernels)
#endif
