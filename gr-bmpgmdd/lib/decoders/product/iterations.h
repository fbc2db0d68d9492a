#pragma once

#include "decoders/frame_decoder.h"
#include "decoders/plan.h"
#include "decoders/product/frame_io.h"
#include "decoders/product/post_processing.h"

namespace gr::bmpgmdd {

// The schedule of a product code: rows and columns in turn, until all are codewords.
class Iterations : public FrameDecoder {
public:
    Iterations(const DecoderKernels& kernels, const ProductCode& code,
               std::shared_ptr<const Bdd> row_bdd, std::shared_ptr<const Bdd> column_bdd,
               const Plan& plan);

    void load(const SoftFrame& soft) override { io_.load(soft); }
    size_t codewords() const override { return grid_.codewords(); }
    FrameReport decode(size_t attempt, int most_iterations, const Outputs& outputs,
                       const uint8_t* sent) override;
    bool is_plausible(int crc_bits) override { return io_.is_plausible(crc_bits); }

private:
    // Writes the outputs, and returns how many decisions differ from the channel's.
    int read(const Outputs& outputs);

    void trace(const Outputs& outputs, Algorithm& algorithm, int step);

    const Plan& plan_;
    size_t frame_bits_;
    Grid grid_;
    FrameIo io_;
    PostProcessing post_processing_;
    std::vector<std::unique_ptr<Algorithm>> algorithms_;
    std::optional<simd::Matrix> traced_cells_;
};

} // namespace gr::bmpgmdd
