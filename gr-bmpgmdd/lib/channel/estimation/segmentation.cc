#include "channel/estimation/segmentation.h"

#include "channel/estimation/level.h"
#include "channel/estimation/tuning.h"

namespace gr::bmpgmdd {
namespace {

struct Segment {
    size_t end;
    Level level;
};

// Splits the symbols into cells of `size` symbols, and measures the level of each cell without its
// impulses. An impulse is far above the typical peak of its cell and of both neighbouring cells.
// The typical peak is the smallest peak of four groups, so a few impulses do not raise it. A group
// takes its values in pairs, because one part of a complex symbol may contain only noise.
std::vector<Segment> cells_of(SymbolSpan symbols, size_t size, bool has_offset) {
    const auto centre = static_cast<float>(has_offset ? level_of(symbols, true).offset : 0);
    std::vector<Segment> cells((symbols.size() + size - 1) / size);
    std::vector<float> peaks(cells.size() + 2);
    for (size_t i = 0; i < cells.size(); ++i) {
        const SymbolSpan cell = symbols.part(i * size, size);
        float most[8] = {};
        for (size_t j = 0; j + 8 <= cell.size() * (cell.is_complex() ? 2 : 1); j += 8) {
            for (size_t k = 0; k < 8; ++k) {
                most[k] = std::max(most[k], std::abs(cell.reals()[j + k] - centre));
            }
        }
        peaks[i + 1] = std::min({std::max(most[0], most[1]), std::max(most[2], most[3]),
                                 std::max(most[4], most[5]), std::max(most[6], most[7])});
    }
    for (size_t i = 0; i < cells.size(); ++i) {
        const SymbolSpan cell = symbols.part(i * size, size);
        const double limit =
            tuning::kImpulsePeak * std::max({peaks[i], peaks[i + 1], peaks[i + 2]});
        const double mean = has_offset ? mean_below(limit, cell, centre).real() : 0;
        cells[i] = {i * size + cell.size(), level_below(limit, cell, mean)};
    }
    return cells;
}

// Returns the log-likelihood that is lost if two segments are given one common level.
double merging_cost(const Level& a, const Level& b) {
    if (a.count == 0 || b.count == 0) {
        return 0;
    }
    const Level both = Level(a) += b;
    const double spread =
        both.offset != 0 ? 2 : (a.count * a.kurtosis + b.count * b.kurtosis) / both.count - 1;
    return (a.count * std::log(both.power / a.power) + b.count * std::log(both.power / b.power)) /
           std::clamp(spread, tuning::kLeastSpread, 2.0);
}

// Merges each segment into the previous segment if `merges(before, segment, after)` is true.
template <class Test> void merge_where(std::vector<Segment>& segments, Test merges) {
    size_t last = 0;
    for (size_t i = 1; i < segments.size(); ++i) {
        const Level& after = segments[std::min(i + 1, segments.size() - 1)].level;
        if (merges(segments[last].level, segments[i].level, after)) {
            segments[last] = {segments[i].end, segments[last].level += segments[i].level};
        } else {
            segments[++last] = segments[i];
        }
    }
    segments.resize(last + 1);
}

// Returns the most likely index, from `first` to `last`, at which the Gaussian level changes from
// `a` to `b`.
size_t boundary(SymbolSpan symbols, size_t first, size_t last, const Level& a, const Level& b) {
    const double constant = std::log(b.power / a.power);
    const double cap = tuning::kMostEvidence + std::abs(constant);
    double sum = 0;
    double most = 0;
    size_t best = first;
    for (size_t i = first; i < last; ++i) {
        const std::complex<double> y = symbols[i];
        const double from_a = std::norm(y - a.offset) * (1 / a.power);
        const double from_b = std::norm(y - b.offset) * (1 / b.power);
        // The contribution of each symbol is limited, because the symbol can be an impulse.
        sum +=
            is_erasure(symbols[i]) ? 0 : std::min(from_b, cap) - std::min(from_a, cap) + constant;
        best = sum > most ? i + 1 : best;
        most = std::max(most, sum);
    }
    return best;
}

} // namespace

std::vector<size_t> segment_ends(SymbolSpan symbols, size_t cell_size, bool has_offset) {
    std::vector<Segment> segments = cells_of(symbols, cell_size, has_offset);
    // The most similar neighbours merge first, so that a long segment does not absorb a change. A
    // single cell whose level lies between the levels of its neighbours contains the change between
    // them.
    for (const double threshold : {tuning::kSplit / 5, tuning::kSplit / 2}) {
        merge_where(segments, [=](const Level& a, const Level& b, const Level&) {
            return merging_cost(a, b) < threshold;
        });
    }
    merge_where(segments, [&](const Level& a, const Level& b, const Level& c) {
        const bool is_between = has_offset || (a.power - b.power) * (b.power - c.power) > 0;
        return (b.count <= cell_size && is_between) || merging_cost(a, b) < tuning::kSplit;
    });
    std::vector<size_t> ends(segments.size(), symbols.size());
    for (size_t i = 0, start = 0; i + 1 < segments.size(); start = ends[i++]) {
        const size_t reach = 3 * cell_size / 2;
        ends[i] = boundary(symbols, std::max(start + 1 + reach, segments[i].end) - reach,
                           std::min(segments[i + 1].end - 1, segments[i].end + reach),
                           segments[i].level, segments[i + 1].level);
    }
    return ends;
}

} // namespace gr::bmpgmdd
