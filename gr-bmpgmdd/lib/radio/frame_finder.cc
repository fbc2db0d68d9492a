#include "radio/frame_finder.h"

#include <cmath>

namespace gr::bmpgmdd {

FrameFinder::FrameFinder(size_t code_bits, int bits_per_symbol)
    : code_bits_(code_bits), bits_per_symbol_(bits_per_symbol),
      length_(air::kSyncSymbols + air::symbols_per_frame(code_bits, bits_per_symbol)),
      scrambler_(air::scrambler(code_bits)) {}

void FrameFinder::push(const air::Sample* symbols, size_t count) {
    pending_.insert(pending_.end(), symbols, symbols + count);
}

bool FrameFinder::next() {
    while (true) {
        // Within a frame, look no further than its end, so that the cuts in the stream do not
        // matter.
        const size_t end = frequency_ ? std::min(pending_.size(), length_) : pending_.size();
        const auto match = detector_.find(pending_.data() + searched_, end - searched_);
        if (!match) {
            searched_ = std::max(searched_, end - std::min(end, air::kSyncSymbols - 1));
            break;
        }
        searched_ += match->position;
        drop(searched_);
        searched_ = 1;
        frequency_ = match->frequency;
        idle_ = 0;
    }
    if (!frequency_) {
        idle_ += searched_;
        drop(searched_);
        return false;
    }
    if (pending_.size() < length_) {
        return false;
    }
    frame_.assign(pending_.data(), pending_.data() + length_);
    estimate_ = recover_carrier(frame_.data(), length_, bits_per_symbol_, *frequency_);
    frequency_.reset();
    drop(searched_);
    return true;
}

void FrameFinder::drop(size_t count) {
    pending_.erase(pending_.begin(), pending_.begin() + static_cast<ptrdiff_t>(count));
    searched_ -= count;
}

void FrameFinder::write_llrs(float* llrs) const {
    const auto scale =
        static_cast<float>(4 / std::sqrt(bits_per_symbol_) / estimate_.noise_variance);
    const auto* axes = reinterpret_cast<const float*>(symbols());
    const size_t step = bits_per_symbol_ == 1 ? 2 : 1;
    for (size_t i = 0; i < code_bits_; ++i) {
        llrs[i] = axes[i * step] * scale * static_cast<float>(1 - 2 * scrambler_[i]);
    }
}

} // namespace gr::bmpgmdd
