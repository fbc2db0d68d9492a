#include "decoders/replaced_lines.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::bmpgmdd {
namespace {

constexpr double kFalseAlarms = 1e-4; // per frame

// Returns the probability of at least `count` successes. `count` must exceed the mean.
double binomial_tail(size_t count, size_t trials, double probability) {
    double log_term = static_cast<double>(trials - count) * std::log1p(-probability);
    for (size_t i = 0; i < count; ++i) {
        log_term +=
            std::log(probability * static_cast<double>(trials - i) / static_cast<double>(i + 1));
    }
    double sum = 0;
    for (double term = std::exp(log_term); term > 1e-6 * sum; ++count) {
        sum += term;
        term *= static_cast<double>(trials - count) / static_cast<double>(count + 1) * probability /
                (1 - probability);
    }
    return sum;
}

template <class Term> size_t sum_over(simd::Rows cells, Term term) {
    size_t sum = 0;
    for (size_t row = 0; row < cells.count; ++row) {
        sum += std::accumulate(cells[row], cells[row] + cells.length, uint32_t{0},
                               [=](uint32_t so_far, uint8_t cell) { return so_far + term(cell); });
    }
    return sum;
}

// Counts the corrected values whose magnitude is at least `level`.
size_t corrections_in(simd::Rows cells, int level) {
    const auto most = static_cast<uint8_t>(cell::pivot(level));
    return sum_over(cells, [=](uint8_t cell) { return (cell | 1) <= most ? 1 : 0; });
}

int half_mean_level(simd::Rows cells, size_t received_bits) {
    const size_t known = cells.count * cells.length - received_bits;
    const size_t sum =
        sum_over(cells, [](uint8_t cell) { return std::abs(cell::agreement(cell)); });
    return static_cast<int>((sum - std::min(sum, known * cell::kMaxLevel)) / (2 * received_bits));
}

// Counts the strong corrections of one line. Returns 0 if they are at most half of all the line's
// corrections.
size_t strong_corrections(simd::Rows line, int level) {
    const size_t strong = corrections_in(line, level);
    return 2 * strong > corrections_in(line, 0) ? strong : 0;
}

// Returns whether the worst line, or the worst two lines, and so on, hold significantly more than
// their part of the `total` corrections.
bool exceed_chance(std::vector<size_t>& counts, size_t total, size_t lines, size_t frame_lines) {
    std::sort(counts.rbegin(), counts.rend());
    size_t sum = 0;
    double choices = 1;
    for (size_t worst = 1; worst <= counts.size(); ++worst) {
        sum += counts[worst - 1];
        choices *= static_cast<double>(frame_lines) / static_cast<double>(worst);
        const double share = static_cast<double>(worst) / static_cast<double>(lines);
        if (sum * lines > worst * total &&
            choices * binomial_tail(sum, total, share) < kFalseAlarms) {
            return true;
        }
    }
    return false;
}

} // namespace

// Twice the square root of a Poisson count has a variance of about 1, and the largest of N such
// values rarely exceeds their mean by sqrt(2 ln N).
ReplacedLines::ReplacedLines(size_t rows, size_t columns, size_t frame_lines)
    : corrections(rows, columns), frame_lines_(frame_lines) {
    strong_counts_.reserve(std::max(rows, columns));
    const double gap = std::sqrt(std::log(rows + columns) / 2);
    for (size_t count = 0; count <= std::max(rows, columns); ++count) {
        mean_below_.push_back(std::pow(std::max(0.0, std::sqrt(count) - gap), 2));
    }
}

bool ReplacedLines::stands_out(size_t count, size_t lines) const {
    return static_cast<double>(corrections.total - count) <
           mean_below_[count] * static_cast<double>(lines - 1);
}

bool ReplacedLines::are_possible(Received received) const {
    uint8_t most_in_column = 0;
    for (const uint8_t count : corrections.by_column) {
        most_in_column = std::max(most_in_column, count);
    }
    return stands_out(corrections.most_in_row, received.rows) ||
           stands_out(most_in_column, received.columns);
}

bool ReplacedLines::are_in(simd::Rows cells, Received received) {
    const int level = half_mean_level(cells, received.bits);
    const size_t total =
        std::max(corrections_in(cells, level), received.bits / (received.is_hard ? 32 : 256));
    strong_counts_.clear();
    for (size_t row = 0; row < cells.count; ++row) {
        if (stands_out(corrections.by_row[row], received.rows)) {
            strong_counts_.push_back(strong_corrections({cells[row], 1, cells.length, 0}, level));
        }
    }
    if (exceed_chance(strong_counts_, total, received.rows, frame_lines_)) {
        return true;
    }
    strong_counts_.clear();
    for (size_t at = 0; at < cells.length; ++at) {
        if (stands_out(corrections.by_column[at], received.columns)) {
            strong_counts_.push_back(
                strong_corrections({cells[0] + at, cells.count, 1, cells.stride}, level));
        }
    }
    return exceed_chance(strong_counts_, total, received.columns, frame_lines_);
}

} // namespace gr::bmpgmdd
