// Anchor decoding (Häger and Pfister, "Approaching Miscorrection-free Performance of Product Codes
// with Anchor Decoding"). A decoded component is trusted until two others contradict it.
#include "decoders/registry.h"

#include <array>

namespace gr::bmpgmdd {
namespace {

class Anchor : public Algorithm {
public:
    explicit Anchor(Grid& grid)
        : Algorithm(grid), rows_(grid.rows.count()), columns_(grid.columns.count()), place_(1) {
        place_.resize(1);
    }

    void start(const uint8_t* /*sent*/) override {
        for (auto* states : {&rows_, &columns_}) {
            for (State& state : *states) {
                state.status = Status::kEligible;
                state.conflicts.clear();
            }
        }
    }

    void step(GridSide& side, int /*iteration*/) override {
        bdd_calls_ = 0;
        for (size_t component = 0; component < side.count(); ++component) {
            if (states(side)[component].status == Status::kEligible) {
                decode(side, component);
            }
        }
    }

    size_t bdd_calls() const override { return bdd_calls_; }

private:
    enum class Status { kEligible, kFailed, kFrozen, kAnchor };

    struct State {
        Status status = Status::kEligible;
        std::vector<uint16_t> conflicts; // crossing components
        std::vector<uint16_t> flips;     // of an anchor
    };

    std::vector<State>& states(const GridSide& side) {
        return &side == &grid_.rows ? rows_ : columns_;
    }

    void decode(GridSide& side, uint16_t component) {
        State& state = states(side)[component];
        std::vector<State>& crossing = states(*side.crossing);
        std::array<uint16_t, Bch::kMaxRadius> errors{};
        errors.fill(kNoError);
        bdd_calls_ += side.syndromes[component] != 0 ? 1 : 0;
        side.bdd->locate(&side.syndromes[component], 1, errors.data());
        if (errors[0] == kFailure) {
            state.status = Status::kFailed;
            return;
        }
        state.flips.assign(errors.begin(), std::find(errors.begin(), errors.end(), kNoError));
        std::sort(state.flips.begin(), state.flips.end());

        marked_.clear();
        for (const uint16_t position : state.flips) {
            State& other = crossing[position];
            if (other.status == Status::kAnchor && other.conflicts.empty()) {
                state.status = Status::kFrozen;
                state.conflicts.push_back(position);
                other.conflicts.push_back(component);
            } else if (other.status == Status::kAnchor) {
                marked_.push_back(position);
            }
        }
        if (state.status == Status::kFrozen) {
            return;
        }
        for (const uint16_t position : state.flips) {
            flip_bit(side, component, position);
        }
        state.status = Status::kAnchor;
        for (const uint16_t position : marked_) {
            undo(*side.crossing, position);
        }
    }

    void undo(GridSide& side, uint16_t anchor) {
        State& state = states(side)[anchor];
        std::vector<State>& crossing = states(*side.crossing);
        for (const uint16_t position : state.conflicts) {
            if (forget(crossing[position], anchor)) {
                crossing[position].status = Status::kEligible;
            }
        }
        state.conflicts.clear();
        for (const uint16_t position : state.flips) {
            if (crossing[position].status != Status::kAnchor) {
                flip_bit(side, anchor, position);
            }
        }
        state.status = Status::kFrozen;
    }

    void flip_bit(GridSide& side, uint16_t component, uint16_t position) {
        *place_.data() = {component, position};
        flip(side, place_);
        State& other = states(*side.crossing)[position];
        if (other.status == Status::kFailed || other.status == Status::kFrozen) {
            other.status = Status::kEligible;
            for (const uint16_t anchor : other.conflicts) {
                forget(states(side)[anchor], position);
            }
            other.conflicts.clear();
        }
    }

    // Removes a conflict, and returns whether no conflict is left.
    static bool forget(State& state, uint16_t conflict) {
        auto& conflicts = state.conflicts;
        conflicts.erase(std::remove(conflicts.begin(), conflicts.end(), conflict), conflicts.end());
        return conflicts.empty();
    }

    std::vector<State> rows_;
    std::vector<State> columns_;
    std::vector<uint16_t> marked_;
    Places place_;
    size_t bdd_calls_ = 0;
};

} // namespace

std::unique_ptr<Algorithm> make_anchor(Grid& grid, const Schedule& /*schedule*/) {
    return std::make_unique<Anchor>(grid);
}

} // namespace gr::bmpgmdd
