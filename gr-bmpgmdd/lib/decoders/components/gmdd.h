// Generalized minimum distance decoding of components.
//
// A trial erases the m least reliable bits, and succeeds if a codeword has e errors outside them
// with 2e + m < d. Either the input itself or the input with all m bits flipped lies within t of
// such a codeword. The input itself is the trial with no erasures, so each trial needs only one BDD
// call.
#pragma once

#include "decoders/components/hard_decoder.h"

namespace gr::bmpgmdd {

class Gmdd : public HardDecoder {
public:
    Gmdd(const DecoderKernels& kernels, size_t most_components);

protected:
    // These are the two ways to choose among the trials. In a tie, the trial with fewer erasures
    // wins.
    void by_hamming_distance(const Side& side);
    void by_generalized_distance(const Side& side);

private:
    void run_trials(const Side& side, Components& components, int first_trial);
    void look_up_metrics(const Side& side, const Components& components);
    void judge(const Side& side, const uint16_t* error_metrics);

    const DecoderKernels& kernels_;
    std::vector<simd::Ranked> lists_;
    std::vector<Syndrome> syndromes_;
    std::vector<uint16_t> errors_;
    std::vector<uint16_t> error_metrics_;
};

} // namespace gr::bmpgmdd
