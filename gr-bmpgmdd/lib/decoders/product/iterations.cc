#include "decoders/product/iterations.h"

#include "decoders/tracer.h"

namespace gr::bmpgmdd {

Iterations::Iterations(const DecoderKernels& kernels, const ProductCode& code,
                       std::shared_ptr<const Bdd> row_bdd, std::shared_ptr<const Bdd> column_bdd,
                       const Plan& plan)
    : plan_(plan), frame_bits_(code.n()),
      grid_(kernels, code, std::move(row_bdd), std::move(column_bdd)), io_(code, grid_),
      post_processing_(grid_), algorithms_(plan.make_decoders([this](const Attempt& attempt) {
          return attempt.algorithm->make(grid_, attempt.schedule);
      })) {}

FrameReport Iterations::decode(size_t index, int most_iterations, const Outputs& outputs,
                               const uint8_t* sent) {
    const Attempt& attempt = plan_.attempts[index];
    Algorithm& algorithm = *algorithms_[attempt.decoder];
    const int most_steps = 2 * std::min(attempt.schedule.iterations, most_iterations);
    algorithm.start(io_.in_matrix_order(sent));
    int steps = 0;
    bool solved = grid_.codewords() == grid_.rows.count() + grid_.columns.count();
    bool gives_up = false;
    for (; !solved && !gives_up && steps < most_steps; ++steps) {
        const int iteration = steps / 2;
        const bool is_second_half = steps % 2 == 1;
        algorithm.step(is_second_half ? grid_.columns : grid_.rows, iteration);
        solved = algorithm.is_solved();
        gives_up = is_second_half && !solved &&
                   attempt.is_behind(iteration, algorithm.fraction_of_codewords());
        if (outputs.tracer != nullptr) {
            trace(outputs, algorithm, steps);
        }
    }
    algorithm.finish();

    FrameReport report{solved && io_.keeps_known_zeros(), (steps + 1) / 2, read(outputs)};
    report.is_hopeless = gives_up && !attempt.schedule.is_quick;
    if (!solved && attempt.schedule.post_process) {
        if (post_processing_.solves((attempt.algorithm->needs & kSoftInput) != 0) &&
            io_.keeps_known_zeros()) {
            report.ok = true;
            report.corrected = read(outputs);
        }
        if (outputs.tracer != nullptr) {
            outputs.tracer->count_bdd_calls(steps - 1, post_processing_.bdd_calls());
        }
    }
    return report;
}

int Iterations::read(const Outputs& outputs) {
    if (outputs.decisions != nullptr) {
        grid_.decided_cells();
        io_.write_decisions(grid_.rows.cells, outputs.decisions);
    }
    return io_.read_info(outputs.bits);
}

void Iterations::trace(const Outputs& outputs, Algorithm& algorithm, int step) {
    if (!traced_cells_) {
        traced_cells_.emplace(grid_.rows.count(), grid_.columns.count());
    }
    traced_cells_->copy_from(grid_.rows.cells);
    algorithm.apply_decisions(*traced_cells_);
    io_.write_decisions(*traced_cells_, outputs.decisions);
    outputs.tracer->count_side(step, step % 2, outputs.decisions);
    outputs.tracer->count_errors(step, outputs.decisions, 0, frame_bits_);
    outputs.tracer->count_bdd_calls(step, algorithm.bdd_calls());
}

} // namespace gr::bmpgmdd
