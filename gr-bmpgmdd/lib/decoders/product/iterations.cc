#include "decoders/product/iterations.h"

namespace gr::bmpgmdd {

Iterations::Iterations(const simd::Kernels& kernels, const ProductCode& code,
                       std::shared_ptr<const Bdd> row_bdd, std::shared_ptr<const Bdd> column_bdd,
                       MakeAlgorithm* make, const Schedule& schedule,
                       const AutomaticScale* automatic)
    : grid_(kernels, code, std::move(row_bdd), std::move(column_bdd)),
      algorithm_(make(grid_, schedule)), io_(code, grid_), iterations_(schedule.iterations),
      automatic_(automatic) {}

FrameReport Iterations::decode(const SoftFrame& soft, uint8_t* bits, const uint8_t* sent) {
    io_.load(soft);
    const bool may_retry =
        automatic_ != nullptr && automatic_->is_above_waterfall(grid_.codewords());
    FrameReport report = iterate(sent);
    report.corrected = static_cast<int>(io_.read_info(bits));

    for (const float factor : AutomaticScale::kRetries) {
        if (report.ok || !may_retry) {
            break;
        }
        SoftFrame larger = soft;
        larger.scale *= factor;
        io_.load(larger);
        if (const FrameReport again = iterate(sent); again.ok) {
            report = {true, again.iterations, static_cast<int>(io_.read_info(bits))};
        }
    }
    report.plausible = report.ok && io_.is_plausible();
    return report;
}

FrameReport Iterations::iterate(const uint8_t* sent) {
    algorithm_->start(io_.in_matrix_order(sent));
    int steps = 0;
    bool solved = grid_.solved();
    for (; !solved && steps < 2 * iterations_; ++steps) {
        algorithm_->step(steps % 2 == 0 ? grid_.rows : grid_.columns, steps / 2);
        solved = grid_.solved();
    }
    algorithm_->finish();
    return {solved && io_.keeps_known_zeros(), (steps + 1) / 2, 0};
}

} // namespace gr::bmpgmdd
