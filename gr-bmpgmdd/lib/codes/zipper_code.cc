#include "codes/zipper_code.h"

#include "codes/ofec.h"
#include "codes/require.h"

namespace gr::bmpgmdd {

ZipperCode ZipperCode::staircase(const Bch& component, std::optional<int> blocks) {
    const std::string name = text("(", component.n(), ",", component.k(), ")");
    require(
        component.n() % 2 == 0, "a staircase code needs a component of even length, but ", name,
        " has an odd length. Choose an even n, for example by shortening the component by one bit");
    require(component.k() > component.n() / 2,
            "a staircase code needs a component with k above n/2, but the component is ", name,
            ". Choose a larger k");
    return {Shape::kStaircase, component, blocks};
}

ZipperCode ZipperCode::ofec(std::optional<int> blocks) {
    return {Shape::kOfec, Bch(256, 239), blocks};
}

ZipperCode::ZipperCode(Shape shape, const Bch& component, std::optional<int> blocks)
    : shape_(shape), component_(component), blocks_(blocks),
      words_(is_ofec() ? ofec::kWords : half()), tile_width_(is_ofec() ? ofec::kTileWidth : half()),
      reach_(is_ofec() ? ofec::kReach : 1) {
    const int most =
        (kMostBits / words_ - (closing_steps() + opening_steps()) * parity_width()) / half();
    const std::string name = is_ofec() ? "a terminated oFEC chain"
                                       : text("a staircase code with the component (",
                                              component.n(), ",", component.k(), ")");
    require(!blocks || (1 <= *blocks && *blocks <= most), name, " must have from 1 to ", most,
            " blocks, not ", blocks.value_or(0), ". A frame is limited to ", kMostBits, " bits");
}

int ZipperCode::n() const {
    const int parity = (closing_steps() + opening_steps()) * parity_width();
    return words_ * (blocks_ ? *blocks_ * half() + parity : half());
}

bool ZipperCode::has_checked_parity(Step step) const {
    const Step second = second_step(step, first_parity_tile());
    return second != kNoStep && second <= last_step();
}

ZipperCode::SentPart ZipperCode::sent_part(Step step) const {
    if (step == kNoStep) {
        return {0, 0};
    }
    const size_t rows = words_;
    const size_t whole = half();
    const size_t parity = parity_width();
    // In a stream, each block is a frame of its own.
    if (!blocks_) {
        return {0, whole};
    }
    const size_t blocks = *blocks_;
    const size_t earlier =
        is_opening(step) ? blocks + closing_steps() + (step - reach_ - 1) : block_of(step);
    return earlier < blocks
               ? SentPart{rows * earlier * whole, whole}
               : SentPart{rows * (blocks * whole + (earlier - blocks) * parity), parity};
}

} // namespace gr::bmpgmdd
