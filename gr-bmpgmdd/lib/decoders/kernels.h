#pragma once

#include "simd/cells/kernels.h"
#include "simd/codes/kernels.h"
#include "simd/packed/kernels.h"
#include "simd/strips/kernels.h"
#include "simd/targets.h"

namespace gr::bmpgmdd {

// The kernel tables that the decoders use, for the SIMD target that is selected when the object is
// constructed.
struct DecoderKernels : simd::CodeKernels,
                        simd::CellKernels,
                        simd::PackedKernels,
                        simd::StripKernels {
    DecoderKernels()
        : CodeKernels(simd::code_kernels()), CellKernels(simd::cell_kernels()),
          PackedKernels(simd::packed_kernels()), StripKernels(simd::strip_kernels()) {}

    const char* target = simd::target();
};

} // namespace gr::bmpgmdd
