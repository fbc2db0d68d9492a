// The kernels of Chase's search and of its soft output, beside whole words in sets.
#include "kernel_checks.h"

#include <cmath>
#include <map>
#include <numeric>
#include <set>

namespace checks {
namespace {

using simd::kRankBatch;

// The soft value of a cell that agrees with the channel, in eighths and positive for a 1.
int signed_level(uint8_t cell) { return ((cell | 1) - 128) * (2 * cell::decision(cell) - 1); }
uint8_t from_signed_level(int level) {
    return 0x80 | (std::min(std::abs(level), cell::kMaxLevel) & ~1) | (level > 0 ? 1 : 0);
}

struct Word {
    simd::Candidate key;
    std::set<int> flips;
};

// A batch whose BDD gives random answers.
class RandomSearch {
public:
    RandomSearch(const Kernels& kernels, size_t columns, int t, bool halved)
        : cells(random_cells(kRankBatch, columns)), pivots(random_pivots(columns)) {
        std::iota(components_.rbegin(), components_.rend(), 0);
        search.test_bits = static_cast<int>(std::min<size_t>(1 + below(6), columns));
        search.halved = halved;
        search.t = t;
        search.components = components_.data();
        search.count = kRankBatch - below(4);
        search.lists = lists_.data();
        search.errors = errors_.data();
        search.bit_metrics = bit_metrics_.data();
        search.candidates = candidates_.data();
        kernels.weakest(cells, pivots.data(), search.components, kRankBatch, search.test_bits,
                        lists_.data());
        kernels.list_bit_metrics(cells, pivots.data(), search, metric_lists, untested);
        for (size_t lane = 0; lane < kRankBatch; ++lane) {
            search.flips_weakest[lane] = halved ? static_cast<int>(below(2)) : 0;
            for (size_t pattern = 0; pattern < search.patterns(); ++pattern) {
                answer(pattern, lane);
            }
        }
    }

    int reliability(size_t lane, size_t position) const {
        return cell::reliability(cells[components_[lane]][position], pivots[position]);
    }

    std::vector<int> tested(size_t lane) const {
        std::vector<int> positions(search.test_bits);
        for (int rank = 0; rank < search.test_bits; ++rank) {
            positions[rank] = simd::position_of(search.test_bit(rank, lane));
        }
        return positions;
    }

    // The candidates of a lane, the best first.
    std::vector<Word> words(size_t lane) const {
        std::vector<Word> found;
        for (size_t pattern = 0; pattern < search.patterns(); ++pattern) {
            if (const Word candidate = word(pattern, lane); candidate.key != simd::kNoCandidate) {
                found.push_back(candidate);
            }
        }
        std::sort(found.begin(), found.end(), [](auto& a, auto& b) { return a.key < b.key; });
        return found;
    }

    Matrix cells;
    std::vector<uint8_t> pivots;
    simd::Search search{};
    simd::BitMetrics metric_lists[kRankBatch] = {};
    uint32_t untested[kRankBatch] = {};

private:
    uint16_t* errors(size_t pattern, size_t lane) const {
        return search.errors + (pattern * kRankBatch + lane) * error_slots(search.t);
    }

    void answer(size_t pattern, size_t lane) {
        const bool fails = below(5) == 0;
        std::set<int> chosen;
        for (unsigned left = below(search.t + 1); left > 0; --left) {
            // From few positions, so that candidates share some.
            chosen.insert(below(5) == 0
                              ? tested(lane)[0]
                              : static_cast<int>(below(std::min<size_t>(9, cells.columns()))));
        }
        uint16_t* answer = errors(pattern, lane);
        std::fill_n(answer, error_slots(search.t), fails ? kFailure : kNoError);
        std::copy_n(chosen.begin(), fails ? 0 : chosen.size(), answer);
        for (int slot = 0; slot < search.t; ++slot) {
            bit_metrics_[(pattern * search.t + slot) * kRankBatch + lane] =
                metric_lists[lane][answer[slot]];
        }
    }

    Word word(size_t pattern, size_t lane) const {
        const std::vector<int> bits = tested(lane);
        Word found{0, {}};
        if (search.halved) {
            pattern = 2 * pattern + (__builtin_parityll(pattern) ^ search.flips_weakest[lane]);
        }
        const uint16_t* answer = errors(search.halved ? pattern / 2 : pattern, lane);
        for (int slot = 0; slot < search.t && answer[slot] != kNoError; ++slot) {
            if (search.halved && answer[slot] == bits[0]) {
                pattern ^= 1;
            } else if (answer[slot] == kFailure ||
                       std::count(bits.begin(), bits.end(), answer[slot]) > 0) {
                return {simd::kNoCandidate, {}};
            } else {
                found.flips.insert(answer[slot]);
            }
        }
        for (size_t rank = 0; rank < bits.size(); ++rank) {
            if ((pattern >> rank & 1) != 0) {
                found.flips.insert(bits[rank]);
            }
        }
        found.key = static_cast<int>(pattern);
        for (const int position : found.flips) {
            found.key += reliability(lane, position) << simd::kMaxTestBits;
        }
        return found;
    }

    std::vector<uint16_t> components_ = std::vector<uint16_t>(kRankBatch);
    std::vector<simd::Ranked> lists_ = std::vector<simd::Ranked>(simd::kMaxRanks * kRankBatch);
    std::vector<uint16_t> errors_ = std::vector<uint16_t>(64 * kRankBatch * 7);
    std::vector<uint8_t> bit_metrics_ = std::vector<uint8_t>(errors_.size());
    std::vector<simd::Candidate> candidates_ = std::vector<simd::Candidate>(64 * kRankBatch);
};

void check_prices(const RandomSearch& batch) {
    bool right = true;
    for (size_t lane = 0; lane < kRankBatch; ++lane) {
        const std::vector<int> tested = batch.tested(lane);
        long spread = 0;
        for (int j = 0; j < static_cast<int>(simd::padded(batch.cells.columns())); ++j) {
            int bit_metric = batch.reliability(lane, j);
            if (std::count(tested.begin(), tested.end(), j) == 0) {
                spread += std::lround(
                    simd::kLikelihoodUnit *
                    std::exp((batch.reliability(lane, tested.back()) - bit_metric) / 8.0));
            } else {
                bit_metric =
                    batch.search.halved && j == tested[0] ? simd::kWeakest : simd::kForbidden;
            }
            right &= batch.metric_lists[lane][j] == bit_metric;
        }
        right &= batch.untested[lane] == spread;
    }
    expect(right, "list_bit_metrics");
}

void check_best(const Kernels& kernels, RandomSearch& batch) {
    std::vector<cell::Place> flips(kRankBatch * 20);
    flips.resize(kernels.judge_patterns(batch.search, flips.data()));
    bool right = true;
    size_t total = 0;
    for (size_t lane = 0; lane < batch.search.count; ++lane) {
        const std::vector<Word> words = batch.words(lane);
        const Word best = words.empty() ? Word{simd::kNoCandidate, {}} : words[0];
        std::set<int> given;
        for (const cell::Place place : flips) {
            if (place.component == batch.search.components[lane]) {
                given.insert(place.position);
            }
        }
        right &= batch.search.best[lane] == best.key && given == best.flips;
        total += given.size();
    }
    expect(right && total == flips.size(), "judge_patterns");
}

void check_competitors(const Kernels& kernels, const RandomSearch& batch) {
    constexpr size_t kStride = 1088;
    using Extrinsics = std::map<size_t, int>;
    const auto lower = [](Extrinsics& bytes, size_t index, int byte) {
        int& least = bytes.try_emplace(index, simd::kNoCompetitor - 1).first->second;
        least = std::min(least, byte);
    };
    Extrinsics wanted;
    for (size_t lane = 0; lane < batch.search.count; ++lane) {
        const std::vector<Word> words = batch.words(lane);
        for (const Word& competitor : words) {
            std::vector<int> differences;
            std::set_symmetric_difference(competitor.flips.begin(), competitor.flips.end(),
                                          words[0].flips.begin(), words[0].flips.end(),
                                          std::back_inserter(differences));
            for (const int j : differences) {
                const int input =
                    batch.reliability(lane, j) * (words[0].flips.count(j) > 0 ? -1 : 1);
                const int extrinsic =
                    simd::metric_of(competitor.key) - simd::metric_of(words[0].key) - input;
                lower(wanted, batch.search.components[lane] * kStride + j,
                      simd::kNoExtrinsic + static_cast<int>(std::floor(extrinsic / 4.0 + 0.5)));
            }
        }
    }
    std::vector<simd::Extrinsic> listed(kRankBatch * (64 * 7 + 20));
    listed.resize(kernels.list_extrinsics(batch.search, kStride, listed.data()));
    Extrinsics given;
    for (const simd::Extrinsic competitor : listed) {
        lower(given, competitor >> 8, static_cast<int>(competitor & 0xFF));
    }
    expect(given == wanted, "list_extrinsics");
}

} // namespace

void check_search(const Kernels& kernels, size_t columns) {
    for (const int t : {1, 2, 3, 4, 7}) {
        for (const bool halved : {false, true}) {
            RandomSearch batch(kernels, columns, t, halved);
            check_prices(batch);
            check_best(kernels, batch);
            check_competitors(kernels, batch);
        }
    }
}

void check_reinforce(const Kernels& kernels, size_t rows, size_t columns) {
    const Matrix channel = random_cells(rows, columns, 0x80);
    const Matrix decisions = random_cells(rows, columns);
    Matrix extrinsics = random_cells(rows, columns);
    std::vector<uint8_t> defaults(rows);
    for (size_t row = 0; row < rows; ++row) {
        defaults[row] = 32 + below(97);
        std::fill_n(extrinsics[row], columns / 2, simd::kNoCompetitor);
        std::fill(extrinsics[row] + columns, extrinsics[row] + simd::padded(columns),
                  simd::kNoCompetitor);
    }
    Matrix cells(rows, columns);
    cells.copy_from(decisions);
    kernels.reinforce(channel, extrinsics, defaults.data(), cells);
    expect(std::all_of(cells[0] + columns, cells[0] + simd::padded(columns),
                       [](uint8_t byte) { return byte == cell::kPadding; }),
           "reinforce keeps the padding");
    expect(everywhere(cells,
                      [&](size_t i, size_t j) {
                          const int byte = extrinsics[i][j] == simd::kNoCompetitor
                                               ? defaults[i]
                                               : extrinsics[i][j];
                          const int weight =
                              (byte - simd::kNoExtrinsic) * (decisions[i][j] % 2 == 1 ? 2 : -2);
                          return cells[i][j] ==
                                 from_signed_level(signed_level(channel[i][j]) + weight);
                      }),
           "reinforce");
}

} // namespace checks
