// Turbo product decoding (Pyndiah, "Near-optimum decoding of product codes: block turbo codes").
//
// Here the cells hold the soft input R = L + alpha * W of the side that is decoded. The extrinsic
// value W of a bit comes from the best candidate that disputes it, or is beta if none does.
#include "decoders/chase.h"
#include "decoders/registry.h"

#include <cmath>

namespace gr::bmpgmdd {
namespace {

double E(const char* n, double d) { return getenv(n) ? atof(getenv(n)) : d; }
double A0 = E("A0", .5), A1 = E("A1", 0), B0 = E("B0", .5), B1 = E("B1", 0), B2 = E("B2", 1), B3 = E("B3", 0);

class Tpd : public Algorithm {
public:
    Tpd(Grid& grid, const Schedule& schedule)
        : Algorithm(grid), chase_(grid, most_components(), schedule.test_bits),
          flips_(most_components() * (Chase::kMaxTestBits + Bch::kMaxRadius)),
          channel_rows_(grid.rows.count(), grid.columns.count()),
          channel_columns_(grid.columns.count(), grid.rows.count()), betas_(most_components()) {
        margins_.fill(kUndisputed);
    }

    void start(const uint8_t* /*sent*/) override {
        channel_rows_.copy_from(grid_.rows.cells);
        channel_columns_.copy_from(grid_.columns.cells);
        has_messages_ = false;
    }

    void step(Side& side, int iteration) override {
        if (has_messages_) {
            send_extrinsics(*side.crossing);
        }
        chase_.rank(side);
        flips_.clear();
        disputes_.clear();
        it_ = iteration;
        for (uint16_t component = 0; component < side.count(); ++component) {
            decode(side, component);
        }
        flip(side, flips_);
        has_messages_ = true;
    }

    void finish() override {
        for (size_t row = 0; row < channel_rows_.rows(); ++row) {
            uint8_t* cells = grid_.rows.cells[row];
            const uint8_t* channel = channel_rows_[row];
            for (size_t i = 0, count = channel_rows_.columns(); i < count; ++i) {
                cells[i] = channel[i] ^ -cell::decision(cells[i] ^ channel[i]);
            }
        }
    }

private:
    static constexpr int kUndisputed = Chase::kNoCandidate;

    struct Dispute {
        cell::Place place;
        int extrinsic; // alpha * W, counted towards the decision
    };

    // Weights are even, so that no soft value is zero.
    static int to_weight(double value) { return 2 * (int)std::floor(value / 2 + .5); }

    void decode(const Side& side, uint16_t component) {
        chase_.search(side, component);
        const int best_cost = static_cast<int>(chase_.cost(chase_.best()));
        if (best_cost >= kUndisputed) {
            betas_[component] = kFailed;
            return;
        }
        int weakest = 0;
        for (int rank = 0; rank < chase_.test_bits(); ++rank) {
            weakest += chase_.test_reliability(rank);
        }
        const int beta = std::clamp(to_weight((B0 + B1 * it_) * (weakest - B2 * best_cost) + 8 * B3), 0, cell::kMaxWeight);
        betas_[component] = beta;

        decided_.clear();
        Places::Writer flips(flips_);
        chase_.for_each_flip(chase_.best(), [&](bool is_flipped, uint16_t position) {
            flips.add_if(is_flipped, {component, position});
            if (is_flipped) {
                decided_.push_back(position);
            }
        });
        find_margins(best_cost);
        for (const uint16_t position : disputed_) {
            const int input = cell::reliability(side.cells[component][position], cell::pivot(0));
            const bool flipped = std::find(decided_.begin(), decided_.end(), position) != decided_.end();
            const int extrinsic = margins_[position] - (flipped ? -input : input);
            disputes_.push_back({{component, position}, to_weight((A0 + A1 * it_) * extrinsic)});
            margins_[position] = kUndisputed;
        }
    }

    // For each bit, how much dearer the best candidate is that decides it the other way.
    void find_margins(int best_cost) {
        disputed_.clear();
        for (size_t candidate = 0; candidate < chase_.candidates(); ++candidate) {
            if (chase_.cost(candidate) >= Chase::kNoCandidate || candidate == chase_.best()) {
                continue;
            }
            const int margin = static_cast<int>(chase_.cost(candidate)) - best_cost;
            const auto dispute = [&](uint16_t position) {
                if (margins_[position] == kUndisputed) {
                    disputed_.push_back(position);
                }
                margins_[position] = std::min(margins_[position], margin);
            };
            unsigned shared = 0;
            chase_.for_each_flip(candidate, [&](bool is_flipped, uint16_t position) {
                if (!is_flipped) {
                    return;
                }
                const auto found = std::find(decided_.begin(), decided_.end(), position);
                if (found == decided_.end()) {
                    dispute(position);
                } else {
                    shared |= 1U << (found - decided_.begin());
                }
            });
            for (size_t i = 0; i < decided_.size(); ++i) {
                if ((shared >> i & 1) == 0) {
                    dispute(decided_[i]);
                }
            }
        }
    }

    // Turns the decisions of a side into the next soft input.
    void send_extrinsics(Side& side) {
        const simd::Matrix& channel = &side == &grid_.rows ? channel_rows_ : channel_columns_;
        auto dispute = disputes_.begin();
        for (size_t component = 0; component < side.count(); ++component) {
            uint8_t* cells = side.cells[component];
            const uint8_t* decisions = side.crossing->cells[0] + component;
            grid_.kernels.reinforce(channel[component], betas_[component], simd::padded(side.code.n()), cells);
            for (; dispute != disputes_.end() && dispute->place.component == component; ++dispute) {
                const size_t position = dispute->place.position;
                const int decision = cell::decision(decisions[position * side.crossing->cells.stride()]);
                const int received = cell::signed_level(channel[component][position]);
                cells[position] = cell::from_signed_level(received + (decision == 1 ? dispute->extrinsic : -dispute->extrinsic));
            }
        }
        grid_.refresh(side);
    }

    static constexpr int kFailed = 0;
    Chase chase_;
    Places flips_;
    simd::Matrix channel_rows_;
    simd::Matrix channel_columns_;
    std::vector<int> betas_; // alpha * beta of each component
    std::vector<Dispute> disputes_;
    bool has_messages_ = false;
    int it_ = 0;

    // Of the component in hand.
    std::vector<uint16_t> decided_;
    std::vector<uint16_t> disputed_;
    std::array<int, kPositions> margins_{};
};

} // namespace

std::unique_ptr<Algorithm> make_tpd(Grid& grid, const Schedule& schedule) {
    return std::make_unique<Tpd>(grid, schedule);
}

} // namespace gr::bmpgmdd
