// Highway includes this file once for each target, and with it every *-inl.h.
#include "simd/kernels.h"

#include "simd/lookahead.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cctype>
#include <cmath>
#include <cstdlib>
#include <stdexcept>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#undef BMPGMDD_INLINE_LAMBDA
#define BMPGMDD_INLINE_LAMBDA HWY_ATTR __attribute__((always_inline))

HWY_BEFORE_NAMESPACE();
namespace gr::bmpgmdd::simd::HWY_NAMESPACE {
namespace {

#include "simd/common-inl.h"
#include "simd/narrow-inl.h"
#include "simd/networks-inl.h"
#include "simd/symbols-inl.h"

#include "simd/answers-inl.h"
#include "simd/bits-inl.h"
#include "simd/complex-inl.h"
#include "simd/equivocation-inl.h"
#include "simd/llr-inl.h"
#include "simd/matrix-inl.h"
#include "simd/messages-inl.h"
#include "simd/moments-inl.h"
#include "simd/noise-inl.h"
#include "simd/overlap-inl.h"
#include "simd/quantise-inl.h"
#include "simd/roots-inl.h"
#include "simd/samples-inl.h"
#include "simd/surprisal-inl.h"
#include "simd/trials-inl.h"
#include "simd/weakest-inl.h"

// GCC would take minutes to unroll these over the lanes of emulated vectors.
#if HWY_TARGET == HWY_EMU128 && HWY_COMPILER_GCC_ACTUAL
#pragma GCC push_options
#pragma GCC optimize("O1")
#endif
#include "simd/chase/strip-inl.h"
#include "simd/chase/tables-inl.h"

#include "simd/chase/candidates-inl.h"
#include "simd/chase/confidence-inl.h"
#include "simd/chase/locate-inl.h"
#include "simd/chase/packed-inl.h"
#include "simd/chase/test_bits-inl.h"

#include "simd/chase/any_bdd-inl.h"
#include "simd/chase/by_position-inl.h"
#include "simd/chase/input-inl.h"

#include "simd/chase/extrinsics-inl.h"
#if HWY_TARGET == HWY_EMU128 && HWY_COMPILER_GCC_ACTUAL
#pragma GCC pop_options
#endif

} // namespace

extern const Kernels kKernels = {
    &HWY_STR(HWY_NAMESPACE)[2], // past the "N_"
    {magnitudes<float>, quantise_floats},
    {magnitudes<int8_t>, quantise_bytes},
    transpose,
    map_columns,
    join_planes,
    copy_bits,
    read_decisions,
    list_nonzero,
    read_answers,
    weakest,
    judge_trials,
    overruled,
    overruled_by_position,
    rows_overlap,
    surprisal,
    receive_cells,
    receive_channel,
    receive_messages,
    receive_soft_values,
    receive_decisions,
    choose_test_bits,
    locate_errors,
    judge_candidates,
    list_syndromes,
    take_errors,
    search_by_position,
    find_confidences,
    list_places,
    flip_packed,
    flip_cells_by_packed,
    list_packed,
    start_soft_values,
    reinforce,
    roots,
    slice,
    pack,
    unpack,
    count_differences,
    random_words,
    add_noise,
    noisy_bpsk,
    multiply,
    demap,
    demap_differential,
    round_llrs,
    real_moments,
    complex_moments,
    expectations,
    filter,
    multiply_conjugate,
    decay_and_add,
    rotate,
    derotate_by_line,
    soft_signs,
    correlate,
    correlate_along,
    phasors,
    sum_with_signs,
};

} // namespace gr::bmpgmdd::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::bmpgmdd::simd {
namespace {

std::vector<const Kernels*> runnable() {
    std::vector<const Kernels*> tables;
    [[maybe_unused]] const auto offer = [&](int64_t target, const Kernels& table) {
        if (target != HWY_STATIC_TARGET && (hwy::SupportedTargets() & target) != 0) {
            tables.push_back(&table);
        }
    };
#if HWY_TARGETS & HWY_AVX3
    offer(HWY_AVX3, N_AVX3::kKernels);
#endif
#if HWY_TARGETS & HWY_AVX2
    offer(HWY_AVX2, N_AVX2::kKernels);
#endif
#if HWY_TARGETS & HWY_SSE4
    offer(HWY_SSE4, N_SSE4::kKernels);
#endif
#if HWY_TARGETS & HWY_SSSE3
    offer(HWY_SSSE3, N_SSSE3::kKernels);
#endif
#if HWY_TARGETS & HWY_NEON
    offer(HWY_NEON, N_NEON::kKernels);
#endif
    tables.push_back(&HWY_STATIC_DISPATCH(kKernels));
    return tables;
}

const Kernels* named(std::string name) {
    std::transform(name.begin(), name.end(), name.begin(),
                   [](unsigned char letter) { return static_cast<char>(std::toupper(letter)); });
    std::string choices;
    for (const Kernels* table : runnable()) {
        if (name.empty() || name == table->target) {
            return table;
        }
        choices += std::string(choices.empty() ? "" : ", ") + table->target;
    }
    throw std::invalid_argument("BMPGMDD_SIMD names no target that this processor runs; it runs " +
                                choices);
}

std::atomic<const Kernels*>& selected() {
    static std::atomic<const Kernels*> table = [] {
        const char* name = std::getenv("BMPGMDD_SIMD");
        return named(name != nullptr ? name : "");
    }();
    return table;
}

} // namespace

const Kernels& kernels() { return *selected(); }

std::vector<std::string> targets() {
    std::vector<std::string> names;
    for (const Kernels* table : runnable()) {
        names.emplace_back(table->target);
    }
    return names;
}

void select_target(const std::string& name) { selected() = named(name); }

} // namespace gr::bmpgmdd::simd
#endif
