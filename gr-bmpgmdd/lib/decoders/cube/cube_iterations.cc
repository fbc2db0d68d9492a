#include "decoders/cube/cube_iterations.h"

#include "decoders/plausibility.h"
#include "decoders/tracer.h"

namespace gr::bmpgmdd {
namespace {

uint32_t count_corrections(const uint8_t* cells, size_t count) {
    return std::accumulate(cells, cells + count, uint32_t{0}, [](uint32_t sum, uint8_t cell) {
        return sum + (cell::is_corrected(cell) ? 1 : 0);
    });
}

} // namespace

CubeIterations::CubeIterations(const DecoderKernels& kernels, const ProductCode& code,
                               const std::vector<std::shared_ptr<const Bdd>>& bdds,
                               const Plan& plan)
    : code_(code), plan_(plan), cube_(kernels, code, bdds), layout_(kernels, code, code.width()),
      algorithms_(plan.make_decoders([this](const Attempt& attempt) {
          return attempt.algorithm->make_for_cube(cube_, attempt.schedule);
      })),
      frame_(cube_.cells.size()), sent_cells_(frame_.size()) {
    for (const CubeSide& side : cube_.sides) {
        words_ += side.count();
    }
    for (const CubeSide& side : cube_.sides) {
        replaced_lines_.emplace_back(side.code.n(), side.count(), words_);
    }
}

void CubeIterations::load(const SoftFrame& soft) {
    const PacketFormat* const format = soft.shortened_by;
    info_bits_ = format != nullptr ? soft.info_bits : code_.k();
    sent_bits_ = format != nullptr ? format->sent_bits(info_bits_) : code_.n();
    is_hard_ = soft.is_hard;
    std::vector<uint8_t>& received = format != nullptr ? sent_cells_ : frame_;
    soft.quantise(cube_.kernels, 0, {received.data(), 1, static_cast<size_t>(sent_bits_), 0});
    if (format != nullptr) {
        format->lengthen(sent_cells_.data(), info_bits_, cell::kCertainZero, frame_.data());
    }
    layout_.to_matrix(frame_.data(), cube_.cells.data());
    unsolved_ = cube_.refresh(0) + cube_.refresh(1) + cube_.refresh(2);
}

FrameReport CubeIterations::decode(size_t index, int most_iterations, const Outputs& outputs,
                                   const uint8_t* /*sent*/) {
    const Attempt& attempt = plan_.attempts[index];
    CubeAlgorithm& algorithm = *algorithms_[attempt.decoder];
    algorithm.start();
    FrameReport report{unsolved_ == 0, 0, 0};
    for (size_t step = 0;
         !report.ok && report.iterations < std::min(attempt.schedule.iterations, most_iterations);
         ++report.iterations) {
        for (size_t side = 0; side < Cube::kSides; ++side, ++step) {
            const size_t bdd_calls = algorithm.step(side);
            if (outputs.tracer != nullptr) {
                algorithm.decide();
                trace(outputs, step, bdd_calls);
            }
        }
        algorithm.decide();
        report.ok = cube_.is_solved();
    }
    read_info(outputs.bits);
    if (outputs.decisions != nullptr) {
        layout_.to_frame(cube_.cells.data(), outputs.decisions);
    }
    // If the unsent information bits of a codeword are zeros, its unsent parity bits are too.
    report.ok = report.ok && std::none_of(outputs.bits + info_bits_, outputs.bits + code_.k(),
                                          [](uint8_t bit) { return bit != 0; });
    report.corrected = static_cast<int>(count_corrections(cube_.cells.data(), code_.n()));
    return report;
}

void CubeIterations::read_info(uint8_t* bits) const {
    const size_t width = code_.rows.k();
    const size_t height = code_.columns.k();
    const size_t plane_bits = code_.matrix_bits() / code_.planes();
    for (int plane = 0; plane < code_.info_planes(); ++plane) {
        cube_.kernels.copy_bits(&cube_.cells[plane * plane_bits], code_.width(), height, width,
                                bits + plane * height * width, width);
    }
}

void CubeIterations::trace(const Outputs& outputs, size_t step, size_t bdd_calls) {
    layout_.to_frame(cube_.cells.data(), outputs.decisions);
    outputs.tracer->count_side(step, step % Cube::kSides, outputs.decisions);
    outputs.tracer->count_errors(step, outputs.decisions, 0, code_.n());
    outputs.tracer->count_bdd_calls(step, bdd_calls);
}

bool CubeIterations::is_plausible(int crc_bits) {
    const int redundancy = sent_bits_ - info_bits_ + crc_bits;
    return evidence(cube_.kernels, cube_.sides[0].cells.view(), redundancy) >= kPlausibleEvidence &&
           (crc_bits > 0 ||
            !(has_replaced_plane(0) || has_replaced_plane(1) || has_replaced_plane(2)));
}

// To decode a frame that is shifted or partly inverted, the decoder has to replace entire planes.
// Each row of a side's matrix is such a plane, so the test for replaced rows finds them.
bool CubeIterations::has_replaced_plane(size_t side) {
    const simd::Rows cells = cube_.sides[side].cells.view();
    ReplacedLines& lines = replaced_lines_[side];
    for (size_t plane = 0; plane < cells.count; ++plane) {
        lines.corrections.by_row[plane] =
            std::min<uint32_t>(count_corrections(cells[plane], cells.length), INT16_MAX);
    }
    lines.corrections.sum_rows();
    const Received received{cells.count, cells.length, static_cast<size_t>(sent_bits_), is_hard_};
    return lines.are_possible(received) && lines.are_in(cells, received);
}

} // namespace gr::bmpgmdd
