#include "decoders/product/iterations.h"

#include "decoders/product/miscorrection.h"

#include <utility>

namespace gr::bmpgmdd {

Iterations::Iterations(const simd::Kernels& kernels, const ProductCode& code,
                       std::shared_ptr<const Bdd> row_bdd, std::shared_ptr<const Bdd> column_bdd,
                       const Plan& plan)
    : plan_(plan), grid_(kernels, code, std::move(row_bdd), std::move(column_bdd)),
      io_(code, grid_), post_processing_(grid_) {
    const AlgorithmEntry* last = nullptr;
    for (const Attempt& attempt : plan.attempts) {
        algorithms_.push_back(attempt.algorithm == std::exchange(last, attempt.algorithm)
                                  ? algorithms_.back()
                                  : attempt.algorithm->make(grid_, attempt.schedule));
    }
}

FrameReport Iterations::decode(size_t index, int most_iterations, uint8_t* bits,
                               const uint8_t* sent) {
    const Attempt& attempt = plan_.attempts[index];
    Algorithm& algorithm = *algorithms_[index];
    const int most_steps = 2 * std::min(attempt.schedule.iterations, most_iterations);
    algorithm.start(io_.in_matrix_order(sent));
    int steps = 0;
    bool solved = grid_.solved();
    for (; !solved && steps < most_steps; ++steps) {
        algorithm.step(steps % 2 == 0 ? grid_.rows : grid_.columns, steps / 2);
        solved = grid_.solved();
    }
    algorithm.finish();

    FrameReport report{solved && io_.keeps_known_zeros(), (steps + 1) / 2, io_.read_info(bits)};
    if (!solved && attempt.schedule.post_process &&
        post_processing_.solves((attempt.algorithm->needs & kSoftInput) != 0) &&
        io_.keeps_known_zeros()) {
        report = {true, report.iterations, io_.read_info(bits)};
    }
    return report;
}

bool Iterations::trusts(size_t attempt, const FrameReport& report) const {
    return report.corrected <= plan_.attempts[attempt].most_corrected * io_.sent_bits() &&
           !may_be_miscorrected(grid_);
}

} // namespace gr::bmpgmdd
