// Turbo product decoding in three dimensions.
//
// Each side receives the channel's LLRs plus the latest messages of the two other sides. Its own
// message is a fraction of the extrinsic values of its Chase search. A bit's decision is the sign
// of the channel's LLR plus all three messages.
#include "decoders/components/chase.h"
#include "decoders/cube/cube_algorithm.h"

namespace gr::bmpgmdd {
namespace {

int largest_radius(const Cube& cube) {
    return std::max({cube.sides[0].code.t(), cube.sides[1].code.t(), cube.sides[2].code.t()});
}

class CubeTpd : public CubeAlgorithm {
public:
    CubeTpd(Cube& cube, const Schedule& schedule)
        : cube_(cube), tuning_(schedule.tuning),
          chase_(cube.kernels, schedule.test_bits, largest_radius(cube)),
          hard_decisions_(simd::aligned_array<uint32_t>(Bch::kMaxLength)),
          soft_(cube.cells.size()) {
        for (size_t side = 0; side < Cube::kSides; ++side) {
            const size_t words = simd::padded(cube.sides[side].count());
            states_.push_back({cube.map->new_words(side), std::vector<uint8_t>(soft_.size()),
                               std::vector<Syndrome>(words), std::vector<uint8_t>(words)});
        }
    }

    void start() override {
        channel_ = cube_.cells;
        for (size_t index = 0; index < Cube::kSides; ++index) {
            const CubeSide& side = cube_.sides[index];
            SideState& state = states_[index];
            std::fill(state.messages.begin(), state.messages.end(), 0);
            if (side.code.t() == 0) {
                std::copy_n(side.syndromes, side.count(), state.channel_parities.begin());
            } else {
                std::copy_n(side.syndromes, side.count(), state.channel_syndromes.begin());
            }
        }
    }

    size_t step(size_t index) override {
        const CubeSide& side = cube_.sides[index];
        SideState& state = states_[index];
        cube_.kernels.add_messages(channel_.data(), messages_of(index + 1), messages_of(index + 2),
                                   soft_.size(), soft_.data());
        cube_.map->gather(index, soft_.data(), 0, state.words);
        size_t bdd_calls = 0;
        if (side.code.t() == 0) {
            cube_.kernels.messages_of_parity_checks(
                state.channel_parities.data(), tuning_.parity_check_sixteenths, state.words.view());
        } else {
            bdd_calls = search(side, state);
        }
        cube_.map->scatter(index, state.words, state.messages.data());
        last_side_ = index;
        return bdd_calls;
    }

    void decide() override {
        cube_.kernels.decide_by_messages(channel_.data(), soft_.data(), messages_of(last_side_),
                                         soft_.size(), cube_.cells.data());
    }

private:
    struct SideState {
        simd::Matrix words;            // the side's soft values, and then its messages
        std::vector<uint8_t> messages; // in the order of the matrix
        std::vector<Syndrome> channel_syndromes;
        std::vector<uint8_t> channel_parities; // for a single parity check
    };

    const uint8_t* messages_of(size_t side) const {
        return states_[side % Cube::kSides].messages.data();
    }

    size_t search(const CubeSide& side, SideState& state) {
        const ColumnMap& syndrome_map = side.word_syndromes.map();
        size_t bdd_calls = 0;
        for (size_t first = 0; first < side.count(); first += simd::kStrip) {
            simd::Search& search = chase_.begin(side, side.count() - first);
            const simd::PackedStrip hard{hard_decisions_.get(), simd::kStrip, syndrome_map.tables(),
                                         syndrome_map.planes(), &state.channel_syndromes[first]};
            cube_.kernels.receive_soft_values(state.words.view_from(first), hard, search);
            chase_.search(side);
            cube_.kernels.messages_of_search(search, chase_.margins(), tuning_.search_sixteenths,
                                             state.words.view_from(first));
            bdd_calls += search.count * search.patterns();
        }
        return bdd_calls;
    }

    Cube& cube_;
    SearchTuning tuning_;
    Chase chase_;
    simd::AlignedArray<uint32_t> hard_decisions_; // of one strip
    std::vector<SideState> states_;
    size_t last_side_ = 0;

    // These are in the order of the matrix.
    std::vector<uint8_t> channel_;
    std::vector<uint8_t> soft_; // the input of the last step
};

} // namespace

std::unique_ptr<CubeAlgorithm> make_cube_tpd(Cube& cube, const Schedule& schedule) {
    return std::make_unique<CubeTpd>(cube, schedule);
}

} // namespace gr::bmpgmdd
