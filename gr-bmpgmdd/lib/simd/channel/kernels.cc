#include "simd/channel/kernels.h"

#include "simd/cell.h"
#include "simd/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/channel/kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::bmpgmdd::simd::HWY_NAMESPACE {
namespace {

#include "simd/common-inl.h"

#include "simd/floats-inl.h"
#include "simd/narrow-inl.h"

#include "simd/likelihood-inl.h"

#include "simd/channel/symbols-inl.h"

#include "simd/channel/llr-inl.h"
#include "simd/channel/moments-inl.h"
#include "simd/channel/noise-inl.h"

constexpr ChannelKernels kTable = [] {
    ChannelKernels table{};
    table.random_words = random_words;
    table.add_noise = add_noise;
    table.noisy_bpsk = noisy_bpsk;
    table.multiply = multiply;
    table.demap = demap;
    table.demap_differential = demap_differential;
    table.round_llrs = round_llrs;
    table.real_moments = real_moments;
    table.complex_moments = complex_moments;
    table.expectations = expectations;
    return table;
}();

} // namespace
} // namespace gr::bmpgmdd::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
BMPGMDD_DISPATCH(channel_kernels, ChannelKernels)
#endif
