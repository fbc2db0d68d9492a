#pragma once

#include "decoders/frame_decoder.h"
#include "decoders/input_scale.h"
#include "decoders/product/frame_io.h"
#include "decoders/registry.h"

namespace gr::bmpgmdd {

// The schedule of a product code: rows and columns in turn, until all are codewords.
class Iterations : public FrameDecoder {
public:
    // With `automatic`, a frame that fails may be tried again at larger scales.
    Iterations(const simd::Kernels& kernels, const ProductCode& code,
               std::shared_ptr<const Bdd> row_bdd, std::shared_ptr<const Bdd> column_bdd,
               MakeAlgorithm* make, const Schedule& schedule, const AutomaticScale* automatic);

    FrameReport decode(const SoftFrame& soft, uint8_t* bits, const uint8_t* sent) override;

private:
    // Decodes the frame in the grid. The report lacks the corrections.
    FrameReport iterate(const uint8_t* sent);

    Grid grid_;
    std::unique_ptr<Algorithm> algorithm_;
    FrameIo io_;
    int iterations_;
    const AutomaticScale* automatic_;
};

} // namespace gr::bmpgmdd
