#pragma once

#include "decoders/frame_decoder.h"
#include "decoders/input_scale.h"
#include "decoders/plan.h"
#include "decoders/product/frame_io.h"
#include "decoders/product/post_processing.h"

namespace gr::bmpgmdd {

// The schedule of a product code: rows and columns in turn, until all are codewords.
class Iterations : public FrameDecoder {
public:
    // With `automatic`, the main attempt may be made again at larger scales.
    Iterations(const simd::Kernels& kernels, const ProductCode& code,
               std::shared_ptr<const Bdd> row_bdd, std::shared_ptr<const Bdd> column_bdd,
               const Plan& plan, const AutomaticScale* automatic);

    FrameReport decode(const SoftFrame& soft, uint8_t* bits, const uint8_t* sent) override;

private:
    // Decodes the frame in the grid. The report lacks the corrections.
    FrameReport iterate(size_t attempt, const uint8_t* sent);

    // The attempt before the main one. If it is not trusted, the grid holds the frame again.
    std::optional<FrameReport> try_cheaper(const SoftFrame& soft, size_t codewords, uint8_t* bits);

    // Goes on from the main attempt's failure. Only a success writes the bits.
    std::optional<FrameReport> post_process(const FrameReport& failure, uint8_t* bits);

    // The attempts after it, and its own at larger scales. Only a success writes the bits.
    std::optional<FrameReport> try_again(const SoftFrame& soft, size_t codewords, uint8_t* bits);

    const Plan& plan_;
    Grid grid_;
    std::vector<std::unique_ptr<Algorithm>> algorithms_; // by attempt
    FrameIo io_;
    std::optional<PostProcessing> post_processing_;
    const AutomaticScale* automatic_;
};

} // namespace gr::bmpgmdd
