#include "decoders/product/iterations.h"

namespace gr::bmpgmdd {

Iterations::Iterations(const DecoderKernels& kernels, const ProductCode& code,
                       std::shared_ptr<const Bdd> row_bdd, std::shared_ptr<const Bdd> column_bdd,
                       const Plan& plan)
    : plan_(plan), grid_(kernels, code, std::move(row_bdd), std::move(column_bdd)),
      io_(code, grid_), post_processing_(grid_),
      algorithms_(plan.make_decoders([this](const Attempt& attempt) {
          return attempt.algorithm->make(grid_, attempt.schedule);
      })) {}

FrameReport Iterations::decode(size_t index, int most_iterations, uint8_t* bits,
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
                   attempt.is_behind(iteration, algorithm.share_of_codewords());
    }
    algorithm.finish();

    FrameReport report{solved && io_.keeps_known_zeros(), (steps + 1) / 2, io_.read_info(bits)};
    report.is_hopeless = gives_up && !attempt.schedule.is_quick;
    if (!solved && attempt.schedule.post_process &&
        post_processing_.solves((attempt.algorithm->needs & kSoftInput) != 0) &&
        io_.keeps_known_zeros()) {
        report.ok = true;
        report.corrected = io_.read_info(bits);
    }
    return report;
}

} // namespace gr::bmpgmdd
