// The tests that a frame which is ok must pass to be plausible, besides that of replaced_lines.h.
#pragma once

#include "decoders/kernels.h"
#include "decoders/soft_values.h"

namespace gr::bmpgmdd {

// Inputs with random signs have this much evidence less than one time in 128.
constexpr double kPlausibleEvidence = 7;

// With fewer parity bits, even a frame with no noise lacks it.
constexpr int kLeastRedundancy = 10;

// How much nearer a codeword lies to the input than noise would come by chance.
//
// Given the soft values, it takes -log2 P(decisions) bits to say which of their signs the decoder
// overruled. If that surprisal is e bits less than the code's redundancy, then at most 2^-e of all
// patterns of signs lie that near to any codeword, by Kraft's inequality. This is Forney's erasure
// rule with noise as the rival. It holds for any code, any sizes of the values and any erasures.
//
// It returns e. `redundancy` is how many of the cells are neither information bits nor known.
double evidence(const DecoderKernels& kernels, simd::Rows cells, int redundancy);

// Most frames pass by far, which a sample of their rows is enough to show if all rows are alike.
// The sample has every so many rows, and a step of 1 means that the frame is too small for one.
size_t sample_step(simd::Rows cells);

// An estimate of e that errs on the low side, for a frame of so many rows.
double evidence_of_sample(const DecoderKernels& kernels, simd::Rows sample, size_t rows,
                          int redundancy);

// The estimate if that is enough to pass, and otherwise e. every(step) gives every `step`th row.
template <class Every>
double evidence_sampled_first(const DecoderKernels& kernels, Every every, size_t rows, size_t step,
                              int redundancy) {
    const double sampled =
        step > 1 ? evidence_of_sample(kernels, every(step), rows, redundancy) : 0;
    return sampled >= kPlausibleEvidence ? sampled : evidence(kernels, every(1), redundancy);
}

// Whether these are what a demapper makes of silence: the same few LLRs for every symbol, of which
// some are zero but for rounding. The automatic scale would magnify them to a steady signal.
bool is_silence(SoftValues values, size_t count);

} // namespace gr::bmpgmdd
