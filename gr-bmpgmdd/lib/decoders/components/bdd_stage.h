#pragma once

#include "decoders/components/side.h"

namespace gr::bmpgmdd {

// Bounded distance decoding of all the components of one side. It changes nothing in it.
class BddStage {
public:
    BddStage(const DecoderKernels& kernels, size_t most_components);

    // Fills `unsolved`.
    void find_unsolved(const Side& side);

    // Fills all three lists.
    void run(const Side& side);

    Components unsolved; // those that are not codewords
    Components failed;   // those of them with no codeword within t
    Places flips;        // the corrections of the others, component by component
    size_t calls = 0;    // of BDD, since `unsolved` was filled

private:
    const DecoderKernels& kernels_;
    std::vector<Syndrome> syndromes_;
    std::vector<uint16_t> errors_;
};

} // namespace gr::bmpgmdd
