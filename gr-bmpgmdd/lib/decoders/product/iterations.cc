#include "decoders/product/iterations.h"

#include "decoders/product/straying.h"

namespace gr::bmpgmdd {

Iterations::Iterations(const simd::Kernels& kernels, const ProductCode& code,
                       std::shared_ptr<const Bdd> row_bdd, std::shared_ptr<const Bdd> column_bdd,
                       const Plan& plan, const AutomaticScale* automatic)
    : plan_(plan), grid_(kernels, code, std::move(row_bdd), std::move(column_bdd)),
      io_(code, grid_), automatic_(automatic) {
    for (const Attempt& attempt : plan.attempts) {
        algorithms_.push_back(attempt.algorithm->make(grid_, attempt.schedule));
    }
    if (plan.attempts[plan.main].schedule.post_process) {
        post_processing_.emplace(grid_, (plan.main_algorithm().needs & kSoftInput) != 0);
    }
}

FrameReport Iterations::decode(const SoftFrame& soft, uint8_t* bits, const uint8_t* sent) {
    io_.load(soft);
    const size_t codewords = plan_.main > 0 || automatic_ != nullptr ? grid_.codewords() : 0;
    std::optional<FrameReport> report = try_cheaper(soft, codewords, bits);
    if (!report) {
        report = iterate(plan_.main, sent);
        report->corrected = static_cast<int>(io_.read_info(bits));
    }
    if (!report->ok) {
        report = post_process(*report, bits).value_or(*report);
    }
    if (!report->ok) {
        report = try_again(soft, codewords, bits).value_or(*report);
    }
    report->plausible = report->ok && io_.is_plausible();
    return *report;
}

std::optional<FrameReport> Iterations::try_cheaper(const SoftFrame& soft, size_t codewords,
                                                   uint8_t* bits) {
    const Attempt& attempt = plan_.attempts.front();
    if (plan_.main == 0 || codewords < attempt.least_codewords) {
        return std::nullopt;
    }
    if (FrameReport report = iterate(0, nullptr); report.ok && !may_have_strayed(grid_)) {
        report.corrected = static_cast<int>(io_.read_info(bits));
        if (report.corrected <= attempt.most_corrected * io_.sent_bits()) {
            return report;
        }
    }
    io_.load(soft);
    return std::nullopt;
}

std::optional<FrameReport> Iterations::post_process(const FrameReport& failure, uint8_t* bits) {
    if (!post_processing_ || !post_processing_->solves() || !io_.keeps_known_zeros()) {
        return std::nullopt;
    }
    return FrameReport{true, failure.iterations, static_cast<int>(io_.read_info(bits))};
}

std::optional<FrameReport> Iterations::try_again(const SoftFrame& soft, size_t codewords,
                                                 uint8_t* bits) {
    std::optional<FrameReport> found;
    const auto make = [&](size_t attempt, float factor) {
        if (found) {
            return;
        }
        SoftFrame scaled = soft;
        scaled.scale *= factor;
        io_.load(scaled);
        if (const FrameReport report = iterate(attempt, nullptr); report.ok) {
            found = {true, report.iterations, static_cast<int>(io_.read_info(bits))};
        }
    };
    if (automatic_ != nullptr && automatic_->is_above_waterfall(codewords)) {
        for (const float factor : AutomaticScale::kRetries) {
            make(plan_.main, factor);
        }
    }
    for (size_t i = plan_.main + 1; i < plan_.attempts.size(); ++i) {
        make(i, 1);
    }
    return found;
}

FrameReport Iterations::iterate(size_t attempt, const uint8_t* sent) {
    Algorithm& algorithm = *algorithms_[attempt];
    const int most_steps = 2 * plan_.attempts[attempt].schedule.iterations;
    algorithm.start(io_.in_matrix_order(sent));
    int steps = 0;
    bool solved = grid_.solved();
    for (; !solved && steps < most_steps; ++steps) {
        algorithm.step(steps % 2 == 0 ? grid_.rows : grid_.columns, steps / 2);
        solved = grid_.solved();
    }
    algorithm.finish();
    return {solved && io_.keeps_known_zeros(), (steps + 1) / 2, 0};
}

} // namespace gr::bmpgmdd
