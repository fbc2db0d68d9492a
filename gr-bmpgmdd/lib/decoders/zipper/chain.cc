#include "decoders/zipper/chain.h"

#include "codes/zipper_layout.h"
#include "decoders/components/bmp_chase.h"

namespace gr::bmpgmdd {
namespace {

void clear_weights(Side& step) { std::fill_n(step.pivots.begin(), step.count(), cell::pivot(0)); }

} // namespace

Chain::Chain(const DecoderKernels& kernels, const ZipperCode& code,
             const std::shared_ptr<const Bdd>& bdd, Step delay)
    : kernels_(kernels), code_(code),
      slots_by_step_(1), outside_{Side(code.component(), code.words(), bdd)},
      parity_(code.words(), code.parity_width()) {
    // A staircase also fills the front half of the step after the newest step.
    const size_t slots = (code.is_continuous() ? delay : std::min(delay, code.last_step())) + 2;
    ring_.reserve(slots);
    while (ring_.size() < slots) {
        // Padding would double the size of an oFEC step, and no kernel reads it.
        ring_.push_back({Side(code.component(), code.words(), bdd, 1)});
    }
    while (slots_by_step_.size() < slots) {
        slots_by_step_.resize(2 * slots_by_step_.size());
    }
    clear_weights(outside_.step);
}

void Chain::load(Step i, const SoftFrame& soft) {
    for (const Step next : {i, i + 1}) {
        slots_by_step_[next & (slots_by_step_.size() - 1)] = &ring_[next % ring_.size()];
    }
    slot(i).is_known_solved = false;
    slot(i).has_fade = has_weak_column(kernels_, fill(i, soft));
    for (Step filled = i; filled <= last_filled_; ++filled) {
        clear_weights(step(filled));
    }
}

void Chain::quantise_parity(Step i, const SoftFrame& soft, simd::Rows block) {
    block.fill(cell::kCertainZero);
    soft.quantise(kernels_, code_.sent_part(i).first, parity_.view());
    for (size_t row = 0; row < block.count; ++row) {
        std::copy_n(parity_[row], parity_.columns(), block[row] + code_.info_width());
    }
}

void Chain::open(Step i) {
    const int tiles = code_.tiles();
    for (int tile = 0; tile < 2 * tiles; ++tile) {
        const Step other =
            tile < tiles ? code_.first_step(i, tile) : code_.second_step(i, tile - tiles);
        Slot& neighbour = other != kNoStep && other <= last_filled_ ? slot(other) : outside_;
        neighbour.is_known_solved = false;
        neighbours_[tile] = &neighbour.step;
        neighbour_syndromes_[tile] = neighbour.step.syndromes.data();
        neighbour_cells_[tile] = neighbour.step.cells[0];
    }
    open_ = &step(i);
    open_->incoming = incoming_pivots();
}

void Chain::write_decisions(Step i, uint8_t* frame) {
    write_block(kernels_, code_, i, block(i), frame);
}

} // namespace gr::bmpgmdd
