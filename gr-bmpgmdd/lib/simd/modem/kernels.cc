#include "simd/modem/kernels.h"

#include "simd/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/modem/kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::bmpgmdd::simd::HWY_NAMESPACE {
namespace {

#include "simd/common-inl.h"

#include "simd/floats-inl.h"
#include "simd/narrow-inl.h"

#include "simd/likelihood-inl.h"

#include "simd/modem/complex-inl.h"
#include "simd/modem/samples-inl.h"

constexpr ModemKernels kTable = [] {
    ModemKernels table{};
    table.filter = filter;
    table.multiply_conjugate = multiply_conjugate;
    table.decay_and_add = decay_and_add;
    table.rotate = rotate;
    table.derotate_by_line = derotate_by_line;
    table.soft_signs = soft_signs;
    table.soft_symbols = soft_symbols;
    table.correlate = correlate;
    table.correlate_along = correlate_along;
    table.phasors = phasors;
    table.sum_with_signs = sum_with_signs;
    return table;
}();

} // namespace
} // namespace gr::bmpgmdd::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
BMPGMDD_DISPATCH(modem_kernels, ModemKernels)
#endif
