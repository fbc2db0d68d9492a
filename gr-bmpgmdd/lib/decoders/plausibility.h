// A frame that is ok must pass these tests, and the test of replaced_lines.h, to be *plausible*.
#pragma once

#include "decoders/kernels.h"
#include "decoders/soft_values.h"

namespace gr::bmpgmdd {

// An input with random signs reaches this evidence, in bits, with a probability below 1/128.
constexpr double kPlausibleEvidence = 7;

// With fewer parity bits, even a frame with no noise has too little evidence.
constexpr int kLeastRedundancy = 10;

// Returns the *evidence* e in bits, which measures how much nearer the input lies to the decoded
// codeword than noise would lie by chance.
//
// Given the soft values, it takes -log2 P(decisions) bits to say which of their signs the decoder
// overruled. If that surprisal is e bits less than the code's redundancy, then at most 2^-e of all
// patterns of signs lie that near to any codeword, by Kraft's inequality. This is Forney's erasure
// rule with noise as the alternative hypothesis. It is valid for any code, any magnitudes and any
// erasures.
//
// `redundancy` is the number of cells that are neither information bits nor known.
double evidence(const DecoderKernels& kernels, simd::Rows cells, int redundancy);

// Most frames pass by a wide margin, and a sample of their rows shows that if all rows are alike.
// Returns the step between the rows of the sample. A step of 1 means that the frame is too small to
// sample.
size_t sample_step(simd::Rows cells);

// Returns a conservative estimate of the evidence of a frame with `rows` rows.
double evidence_of_sample(const DecoderKernels& kernels, simd::Rows sample, size_t rows,
                          int redundancy);

// Returns the estimate from a sample if that estimate is enough to pass, and otherwise the exact
// evidence. every(step) returns every `step`th row.
template <class Every>
double evidence_sampled_first(const DecoderKernels& kernels, Every every, size_t rows, size_t step,
                              int redundancy) {
    const double sampled =
        step > 1 ? evidence_of_sample(kernels, every(step), rows, redundancy) : 0;
    return sampled >= kPlausibleEvidence ? sampled : evidence(kernels, every(1), redundancy);
}

// Returns whether the values are a demapper's output for silence: the same few LLRs for every
// symbol, some of which are zero apart from rounding. The automatic scale would amplify such values
// into a steady signal.
bool is_silence(SoftValues values, size_t count);

} // namespace gr::bmpgmdd
