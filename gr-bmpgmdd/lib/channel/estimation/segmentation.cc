#include "channel/estimation/segmentation.h"

#include "channel/estimation/level.h"
#include "channel/estimation/tuning.h"

#include <array>

namespace gr::bmpgmdd {
namespace {

constexpr size_t kCell = 16;
constexpr size_t kCells = tuning::kWindow / kCell;

struct Segment {
    Segment operator+(const Segment& next) const {
        return {next.end, count + next.count, sum + next.sum, second + next.second,
                fourth + next.fourth};
    }
    double mean() const { return sum / count; }
    double variance() const { return std::max(second - sum * mean(), 1e-12 * second) / count; }
    double spread() const { return fourth * count / (second * second) - 1; }

    size_t end;
    double count = 0;
    double sum = 0; // stays zero unless there is an offset
    double second = 0;
    double fourth = 0;
};

// The log-likelihood that is lost if two segments share one level.
double merging_cost(const Segment& a, const Segment& b) {
    if (a.count == 0 || b.count == 0) {
        return 0;
    }
    const Segment both = a + b;
    const double variance = both.variance();
    const double spread =
        both.sum != 0 ? 2 : (a.count * a.spread() + b.count * b.spread()) / both.count;
    return (a.count * std::log(variance / a.variance()) +
            b.count * std::log(variance / b.variance())) /
           std::clamp(spread, tuning::kLeastSpread, 2.0);
}

void merge_below(double threshold, std::vector<Segment>& segments) {
    size_t last = 0;
    for (size_t i = 1; i < segments.size(); ++i) {
        const bool merges = merging_cost(segments[last], segments[i]) < threshold;
        segments[merges ? last : last + 1] = merges ? segments[last] + segments[i] : segments[i];
        last += merges ? 0 : 1;
    }
    segments.resize(last + 1);
}

// The cell that holds a change has a level between those of its neighbours, and joins the nearer.
void merge_edges(std::vector<Segment>& segments) {
    for (auto cell = segments.begin() + 1; cell + 1 < segments.end(); ++cell) {
        const double own = cell->variance();
        if (cell->count <= kCell &&
            (cell->sum != 0 || (cell[-1].variance() < own) == (own < cell[1].variance()))) {
            cell -= merging_cost(cell[-1], *cell) < merging_cost(*cell, cell[1]) ? 1 : 0;
            *cell = *cell + cell[1];
            cell = segments.erase(cell + 1) - 1;
        }
    }
}

// A window's symbols about their centre. Erasures and impulses have a power of zero.
class Powers {
public:
    Powers(SymbolSpan symbols, bool has_offset) : count_(symbols.size()) {
        const double centre = has_offset ? midhinge(symbols) : 0;
        const float* parts = symbols.reals();
        for (size_t i = 0; i < count_; ++i) {
            const double real = parts[symbols.is_complex() ? 2 * i : i];
            const double imaginary = symbols.is_complex() ? parts[2 * i + 1] : 0;
            const double power = (real - centre) * (real - centre) + imaginary * imaginary;
            powers_[i] = power < HUGE_VAL && !(has_offset && real == 0) ? power : 0;
            values_[i] = has_offset && powers_[i] > 0 ? real - centre : 0;
        }
    }

    // An impulse is far above the typical peak of its cell and of both neighbours. That peak is the
    // least among four groups of symbols, so a few impulses do not raise it.
    std::vector<Segment> cells_without_impulses() {
        std::vector<Segment> cells((count_ + kCell - 1) / kCell);
        std::array<double, kCells + 2> peaks{};
        for (size_t cell = 0; cell < cells.size(); ++cell) {
            double least = HUGE_VAL;
            for (const double* at = &powers_[cell * kCell]; at < &powers_[cell * kCell] + 4; ++at) {
                least = std::min(least, std::max({at[0], at[4], at[8], at[12]}));
            }
            peaks[cell + 1] = least;
        }
        for (size_t cell = 0; cell < cells.size(); ++cell) {
            const double peak = std::max({peaks[cell], peaks[cell + 1], peaks[cell + 2]});
            Segment sums{std::min(count_, (cell + 1) * kCell)};
            for (size_t i = cell * kCell; i < (cell + 1) * kCell; ++i) {
                if (powers_[i] > 16 * peak && peak > 0) {
                    powers_[i] = values_[i] = 0;
                }
                sums = sums + Segment{sums.end, powers_[i] > 0 ? 1.0 : 0.0, values_[i], powers_[i],
                                      powers_[i] * powers_[i]};
            }
            cells[cell] = sums;
        }
        return cells;
    }

    // The likeliest end of `a`, which starts at `start`, for Gaussian symbols.
    size_t boundary(size_t start, const Segment& a, const Segment& b) const {
        constexpr size_t kReach = 3 * kCell / 2;
        const double by_power = 1 / b.variance() - 1 / a.variance();
        const double by_value = 2 * (a.mean() / a.variance() - b.mean() / b.variance());
        const double constant = b.mean() * b.mean() / b.variance() -
                                a.mean() * a.mean() / a.variance() +
                                std::log(b.variance() / a.variance());
        // Sums start at the boundary, so that a distant large symbol cannot round the others away.
        size_t best = a.end;
        double most = 0;
        for (const int step : {-1, 1}) {
            const size_t limit = step < 0 ? std::max(start + 1 + kReach, a.end) - kReach
                                          : std::min(b.end - 1, a.end + kReach);
            double gain = 0;
            for (size_t end = a.end; end != limit; end += step) {
                const size_t i = step < 0 ? end - 1 : end;
                const double ratio = by_power * powers_[i] + by_value * values_[i] + constant;
                gain += powers_[i] > 0 ? step * ratio : 0;
                best = gain > most ? end + step : best;
                most = std::max(most, gain);
            }
        }
        return best;
    }

private:
    size_t count_;
    std::array<double, tuning::kWindow> powers_{};
    std::array<double, tuning::kWindow> values_{};
};

} // namespace

std::vector<size_t> segment_ends(SymbolSpan symbols, bool has_offset) {
    Powers powers(symbols, has_offset);
    std::vector<Segment> segments = powers.cells_without_impulses();
    // The most similar neighbours merge first, so that a long segment does not swallow a change.
    for (const double share : {0.2, 0.5, 1.0}) {
        merge_below(share * tuning::kSplit, segments);
    }
    merge_edges(segments);
    merge_below(tuning::kSplit, segments);
    std::vector<size_t> ends(segments.size(), symbols.size());
    for (size_t i = 0; i + 1 < segments.size(); ++i) {
        ends[i] = powers.boundary(i > 0 ? ends[i - 1] : 0, segments[i], segments[i + 1]);
    }
    return ends;
}

} // namespace gr::bmpgmdd
