#pragma once

#include "decoders/components/bdd_stage.h"

namespace gr::bmpgmdd {

// A component decoder that returns a codeword or fails, and gives no reliability. This base class
// is BDD alone, as in iBDD and in iBDD-SR (Sheikh, Graell i Amat and Liva, "Binary Message Passing
// Decoding of Product-Like Codes").
class HardDecoder {
public:
    HardDecoder(const DecoderKernels& kernels, size_t most_components)
        : stage(kernels, most_components) {}
    virtual ~HardDecoder() = default;

    // Fills the lists of `stage`. The side's syndromes are those of the incoming messages, and its
    // cells with the incoming pivots give |mu|.
    virtual void decode(const Side& side) { stage.run(side); }

    // Gives `weight` to the components that succeeded, and a weight of zero to the others.
    void weigh(Side& side, int weight) const {
        std::fill_n(side.pivots.begin(), side.count(), cell::pivot(weight));
        for (const uint16_t component : stage.failed) {
            side.pivots[component] = cell::pivot(0);
        }
    }

    BddStage stage;
};

using MakeHardDecoder = std::unique_ptr<HardDecoder>(const DecoderKernels& kernels,
                                                     size_t most_components);

template <class Kind>
std::unique_ptr<HardDecoder> make_hard_decoder(const DecoderKernels& kernels,
                                               size_t most_components) {
    return std::make_unique<Kind>(kernels, most_components);
}

} // namespace gr::bmpgmdd
