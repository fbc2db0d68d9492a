// Each word of step i consists of a column of block i - 1, followed by a row of block i.
#include "codes/column_map.h"
#include "decoders/zipper/chain.h"

#include <functional>

namespace gr::bmpgmdd {
namespace {

ColumnMap syndromes_of_half(const ZipperCode& code, ptrdiff_t half) {
    const std::vector<Syndrome> all = code.component().error_syndromes();
    const auto first = all.begin() + half * code.half();
    return {{first, first + code.half()},
            code.component().syndrome_bits(),
            static_cast<size_t>(code.half())};
}

class StaircaseChain : public Chain {
public:
    StaircaseChain(const DecoderKernels& kernels, const ZipperCode& code,
                   const std::shared_ptr<const Bdd>& bdd, Step delay)
        : Chain(kernels, code, bdd, delay), side_(code.half()), incoming_(simd::padded(2 * side_)),
          block_(side_, side_, cell::kPadding), transposed_(side_, side_, cell::kPadding),
          as_front_(syndromes_of_half(code, 0)), as_back_(syndromes_of_half(code, 1)),
          back_syndromes_(simd::padded(side_)) {}

private:
    void flip(const Places& places, Parts parts) override {
        const auto crossing_of = [side = side_](cell::Place place) {
            const bool is_back = place.position >= side;
            return Crossing{is_back ? 1U : 0U, place.position - (is_back ? side : 0),
                            place.component + (is_back ? 0 : side)};
        };
        flip_with(crossing_of, places, parts);
    }

    // A ColumnMap needs a word in each column. The block has that form for the next step, and the
    // block's transpose has it for this step. So both steps are filled together.
    simd::Rows fill(Step i, const SoftFrame& soft) override {
        Side& own = step(i);
        Side& next = step(i + 1);
        if (i == 1) {
            own.cells.view().fill(cell::kCertainZero);
            std::fill(own.syndromes.begin(), own.syndromes.end(), 0);
        }
        if (const auto [first, width] = code_.sent_part(i); width == side_) {
            soft.quantise(kernels_, first, block_.view());
        } else {
            quantise_parity(i, soft, block_.view());
        }
        kernels_.transpose(block_, transposed_);
        for (size_t row = 0; row < side_; ++row) {
            std::memcpy(own.cells[row] + side_, block_[row], side_);
            std::memcpy(next.cells[row], transposed_[row], side_);
        }
        kernels_.join_planes(as_back_.apply(kernels_, transposed_), back_syndromes_.data());
        std::transform(own.syndromes.begin(), own.syndromes.end(), back_syndromes_.begin(),
                       own.syndromes.begin(), std::bit_xor<>());
        kernels_.join_planes(as_front_.apply(kernels_, block_), next.syndromes.data());
        last_filled_ = i + 1;
        return transposed_.view();
    }

    simd::Incoming incoming_pivots() override {
        std::copy_n(neighbours_[1]->pivots.begin(), side_,
                    std::copy_n(neighbours_[0]->pivots.begin(), side_, incoming_.begin()));
        return {incoming_.data()};
    }

    size_t side_;
    std::vector<uint8_t> incoming_;

    // These members serve the block that is being loaded.
    simd::Matrix block_;
    simd::Matrix transposed_;
    ColumnMap as_front_;
    ColumnMap as_back_;
    std::vector<Syndrome> back_syndromes_;
};

} // namespace

std::unique_ptr<Chain> make_staircase_chain(const DecoderKernels& kernels, const ZipperCode& code,
                                            const std::shared_ptr<const Bdd>& bdd, Step delay) {
    return std::make_unique<StaircaseChain>(kernels, code, bdd, delay);
}

} // namespace gr::bmpgmdd
