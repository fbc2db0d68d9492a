// Turbo product decoding (Pyndiah, "Near-optimum decoding of product codes: block turbo codes").
//
// Here the cells hold the soft input R = L + alpha * W of the side that is decoded. The extrinsic
// value W of a bit comes from the best candidate that disputes it, or is beta if none does.
#include "decoders/chase.h"
#include "decoders/registry.h"

namespace gr::bmpgmdd {
namespace {

// In cell units. alpha is a half, and beta is 3 + 5/8 of the margin that the test bits leave.
constexpr double kAlpha = 0.5;
constexpr double kBetaFloor = 3 * cell::kUnitsPerLlr;
constexpr double kBetaSlope = 0.625;

// alpha * W, rounded to an even number so that no soft value is zero.
int to_weight(double extrinsic) {
    constexpr int kPositive = 1 << 16; // makes the cast round down
    return 2 * (static_cast<int>(kAlpha * extrinsic / 2 + 0.5 + kPositive) - kPositive);
}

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

    void step(Side& side, int /*iteration*/) override {
        if (has_messages_) {
            send_extrinsics(*side.crossing);
        }
        chase_.rank(side, all(side));
        flips_.clear();
        disputes_.clear();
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

    void decode(const Side& side, uint16_t component) {
        chase_.search(side, component);
        const int best_cost = static_cast<int>(chase_.cost(chase_.best()));
        if (best_cost >= kUndisputed) {
            betas_[component] = 0;
            return;
        }
        int weakest = 0;
        for (int rank = 0; rank < chase_.test_bits(); ++rank) {
            weakest += chase_.test_reliability(rank);
        }
        const int beta = std::clamp(to_weight(kBetaFloor + kBetaSlope * (weakest - best_cost)), 0,
                                    cell::kMaxWeight);
        betas_[component] = beta;

        find_margins(best_cost);

        Places::Writer flips(flips_);
        chase_.for_each_flip(chase_.best(), [&](bool is_flipped, uint16_t position) {
            flips.add_if(is_flipped, {component, position});
        });
        const uint8_t* cells = side.cells[component];
        for (const uint16_t position : disputed_) {
            const int input = cell::reliability(cells[position], cell::pivot(0));
            const int extrinsic =
                margins_[position] + (is_decided_[position] != 0 ? input : -input);
            disputes_.push_back({{component, position}, to_weight(extrinsic)});
            margins_[position] = kUndisputed;
        }
        for (const uint16_t position : decided_) {
            is_decided_[position] = 0;
        }
    }

    // For each bit, how much dearer the best candidate is that decides it the other way.
    void find_margins(int best_cost) {
        decided_.clear();
        chase_.for_each_flip(chase_.best(), [&](bool is_flipped, uint16_t position) {
            if (is_flipped) {
                is_decided_[position] = 1U << decided_.size();
                decided_.push_back(position);
            }
        });
        disputed_.clear();
        Sieve<uint16_t>::Writer disputed(disputed_);
        for (size_t candidate = 0; candidate < chase_.candidates(); ++candidate) {
            if (chase_.cost(candidate) >= Chase::kNoCandidate) {
                continue;
            }
            const int margin = static_cast<int>(chase_.cost(candidate)) - best_cost;
            const auto dispute_if = [&](bool differs, uint16_t position) {
                const int before = margins_[position];
                margins_[position] =
                    std::min(before, margin | static_cast<int>(!differs) * kUndisputed);
                disputed.add_if((before & ~margins_[position] & kUndisputed) != 0, position);
            };
            unsigned shared = 0;
            chase_.for_each_flip(candidate, [&](bool is_flipped, uint16_t position) {
                shared |= is_decided_[position] * static_cast<unsigned>(is_flipped);
                dispute_if(static_cast<int>(is_flipped) >
                               static_cast<int>(is_decided_[position] != 0),
                           position);
            });
            for (size_t i = 0; i < decided_.size(); ++i) {
                dispute_if((shared >> i & 1) == 0, decided_[i]);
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
            grid_.kernels.reinforce(channel[component], betas_[component],
                                    simd::padded(side.code.n()), cells);
            for (; dispute != disputes_.end() && dispute->place.component == component; ++dispute) {
                const size_t position = dispute->place.position;
                const int decision =
                    cell::decision(decisions[position * side.crossing->cells.stride()]);
                const int received = cell::signed_level(channel[component][position]);
                cells[position] = cell::from_signed_level(
                    received + (decision == 1 ? dispute->extrinsic : -dispute->extrinsic));
            }
        }
        grid_.refresh(side);
    }

    Chase chase_;
    Places flips_;
    simd::Matrix channel_rows_;
    simd::Matrix channel_columns_;
    std::vector<int> betas_; // alpha * beta of each component
    std::vector<Dispute> disputes_;
    bool has_messages_ = false;

    // Of the component in hand.
    std::vector<uint16_t> decided_;
    std::array<unsigned, kPositions> is_decided_{}; // 1 << i at decided_[i]
    Sieve<uint16_t> disputed_{kPositions};
    std::array<int, kPositions> margins_{};
};

} // namespace

std::unique_ptr<Algorithm> make_tpd(Grid& grid, const Schedule& schedule) {
    return std::make_unique<Tpd>(grid, schedule);
}

} // namespace gr::bmpgmdd
