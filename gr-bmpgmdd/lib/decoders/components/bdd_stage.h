#pragma once

#include "decoders/components/side.h"

namespace gr::bmpgmdd {

// Bounded distance decoding (BDD) of all the components of one side. The side itself is not
// changed.
class BddStage {
public:
    BddStage(const DecoderKernels& kernels, size_t most_components);

    // Fills `unsolved`.
    void find_unsolved(const Side& side);

    // Fills all three lists.
    void run(const Side& side);

    Components unsolved; // the components that are not codewords
    Components failed;   // the unsolved components with no codeword within distance t
    Places flips;        // the corrections of the other unsolved components, in order
    size_t calls = 0;    // of BDD, since `unsolved` was filled

private:
    const DecoderKernels& kernels_;
    std::vector<Syndrome> syndromes_;
    std::vector<uint16_t> errors_;
};

} // namespace gr::bmpgmdd
