#pragma once

#include "codes/layout.h"
#include "decoders/cube/cube_algorithm.h"
#include "decoders/frame_decoder.h"
#include "decoders/plan.h"
#include "decoders/replaced_lines.h"

namespace gr::bmpgmdd {

// The schedule of a three-dimensional code. An iteration decodes the rows, the columns and the
// depth, and then checks whether the decisions are a codeword.
class CubeIterations : public FrameDecoder {
public:
    // `bdds` has one decoder for each side.
    CubeIterations(const DecoderKernels& kernels, const ProductCode& code,
                   const std::vector<std::shared_ptr<const Bdd>>& bdds, const Plan& plan);

    void load(const SoftFrame& soft) override;
    size_t codewords() const override { return words_ - unsolved_; }
    FrameReport decode(size_t attempt, int most_iterations, const Outputs& outputs,
                       const uint8_t* sent) override;
    bool is_plausible(int crc_bits) override;

private:
    void read_info(uint8_t* bits) const;
    void trace(const Outputs& outputs, size_t step, size_t bdd_calls);
    bool has_replaced_plane(size_t side);

    const ProductCode& code_;
    const Plan& plan_;
    Cube cube_;
    LayoutMap layout_;
    std::vector<std::unique_ptr<CubeAlgorithm>> algorithms_;
    std::vector<ReplacedLines> replaced_lines_; // by side
    size_t words_ = 0;                          // of all sides

    // These hold the frame's cells in the order of transmission. `sent_cells_` has only the cells
    // that a shortened frame sends.
    std::vector<uint8_t> frame_;
    std::vector<uint8_t> sent_cells_;

    // These describe the loaded frame, which may be the shortened last frame of a packet.
    int info_bits_ = 0;
    int sent_bits_ = 0;
    bool is_hard_ = false;
    size_t unsolved_ = 0;
};

} // namespace gr::bmpgmdd
