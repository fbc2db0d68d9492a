#include "decoders/staircase/chain.h"

#include "decoders/plausibility.h"

#include <functional>

namespace gr::bmpgmdd {
namespace {

ColumnMap syndromes_of_half(const StaircaseCode& code, ptrdiff_t half) {
    const std::vector<Syndrome> all = code.component.error_syndromes();
    const auto first = all.begin() + half * code.side();
    return {{first, first + code.side()},
            code.component.syndrome_bits(),
            static_cast<size_t>(code.side())};
}

// Calls body(is_later, component, position) with the same bit's place in the step before or after.
template <class Body> void with_crossing(cell::Place place, size_t side, Body body) {
    const bool is_later = place.position >= side;
    body(is_later, place.position - (is_later ? side : 0), place.component + (is_later ? 0 : side));
}

} // namespace

Chain::Chain(const DecoderKernels& kernels, const StaircaseCode& code,
             const std::shared_ptr<const Bdd>& bdd, size_t window)
    : kernels_(kernels), code_(code), side_(code.side()), incoming_(simd::padded(2 * side_)),
      block_(side_, side_, cell::kPadding), transposed_(side_, side_, cell::kPadding),
      parity_(side_, code.parity_width()), as_first_half_(syndromes_of_half(code, 0)),
      as_second_half_(syndromes_of_half(code, 1)), half_syndromes_(simd::padded(side_)),
      replaced_lines_(side_, side_, 2 * side_ * last()) {
    for (size_t i = 0; i < std::min<size_t>(window, last()) + 2; ++i) {
        steps_.emplace_back(code.component, side_, bdd).incoming = incoming_.data();
    }
}

void Chain::quantise(int block, const SoftFrame& soft) {
    const auto [first, width] = code_.sent_part(block);
    if (width == side_) {
        soft.quantise(kernels_, first, block_.view());
        return;
    }
    block_.fill(cell::kCertainZero);
    if (width > 0) {
        soft.quantise(kernels_, first, parity_.view());
        for (size_t row = 0; row < side_; ++row) {
            std::copy_n(parity_[row], parity_.columns(), block_[row] + code_.info_width());
        }
    }
}

void Chain::load(int block, const SoftFrame& soft) {
    is_hard_ = soft.is_hard;
    quantise(block, soft);
    kernels_.transpose(block_, transposed_);
    Side& own = step(block);
    Side& next = step(block + 1);
    for (size_t row = 0; row < side_; ++row) {
        std::memcpy(own.cells[row] + side_, block_[row], side_);
        std::memcpy(next.cells[row], transposed_[row], side_);
    }
    kernels_.join_planes(as_second_half_.apply(kernels_, transposed_), half_syndromes_.data());
    std::transform(own.syndromes.begin(), own.syndromes.end(), half_syndromes_.begin(),
                   own.syndromes.begin(), std::bit_xor<>());
    kernels_.join_planes(as_first_half_.apply(kernels_, block_), next.syndromes.data());
    std::fill_n(own.pivots.begin(), side_, cell::pivot(0));
    std::fill_n(next.pivots.begin(), side_, cell::pivot(0));
}

void Chain::listen(int i) {
    std::copy_n(step(i + 1).pivots.begin(), side_,
                std::copy_n(step(i - 1).pivots.begin(), side_, incoming_.begin()));
}

void Chain::flip_syndromes(int i, const Places& places) {
    Syndrome* const own = step(i).syndromes.data();
    Syndrome* const neighbours[] = {step(i - 1).syndromes.data(), step(i + 1).syndromes.data()};
    const Syndrome* const errors = step(i).error_syndromes.data();
    const size_t side = side_;
    for (const cell::Place place : places) {
        own[place.component] ^= errors[place.position];
        with_crossing(place, side, [&](bool is_later, size_t component, size_t position) {
            neighbours[is_later ? 1 : 0][component] ^= errors[position];
        });
    }
}

void Chain::flip_cells(int i, const Places& places) {
    uint8_t* const own = step(i).cells[0];
    uint8_t* const neighbours[] = {step(i - 1).cells[0], step(i + 1).cells[0]};
    const size_t stride = step(i).cells.stride();
    const size_t side = side_;
    for (const cell::Place place : places) {
        uint8_t& cell = own[place.component * stride + place.position];
        const uint8_t flipped = cell = ~cell;
        with_crossing(place, side, [&](bool is_later, size_t component, size_t position) {
            neighbours[is_later ? 1 : 0][component * stride + position] = flipped;
        });
    }
}

void Chain::write_decisions(int block, uint8_t* frame) {
    if (const auto [first, width] = code_.sent_part(block); width > 0) {
        const simd::Matrix& cells = step(block).cells;
        kernels_.copy_bits(cells[0] + 2 * side_ - width, cells.stride(), side_, width,
                           frame + first, width);
    }
}

void Chain::read(int block, uint8_t* bits, FrameReport& report, Findings& findings) {
    const Side& own = step(block);
    const size_t width = code_.info_width();
    const bool has_info = block <= code_.blocks;
    // The parity of the last step has no second check, so it may stay wrong in a frame that is
    // right.
    report.ok &= block == last() || own.is_solved();
    const simd::Rows cells{step(block).cells[0] + side_, side_, side_, own.cells.stride()};
    kernels_.read_decisions(cells, has_info ? side_ : 0, width,
                            has_info ? bits + (block - 1) * side_ * width : nullptr,
                            replaced_lines_.corrections);
    report.corrected += static_cast<int>(replaced_lines_.corrections.total);
    const size_t sent = has_info ? side_ : side_ - width;
    if (report.ok) {
        const auto every = [&](size_t step) { return cells.every(step); };
        findings.evidence += evidence_sampled_first(kernels_, every, side_, sample_step(cells),
                                                    code_.side() * code_.parity_width());
        const Received received{side_, sent, side_ * sent, is_hard_};
        findings.has_replaced_line |=
            replaced_lines_.are_possible(received) && replaced_lines_.are_in(cells, received);
    }
}

} // namespace gr::bmpgmdd
