#pragma once

#include "codes/bdd/bdd.h"

#include <type_traits>

namespace gr::bmpgmdd {

// BDD for a code whose shortening changes from frame to frame. A correction in a position that is
// known to be zero is a failure. An object must not be shared between threads.
class ShortenedBdd : public Bdd {
public:
    ShortenedBdd(std::shared_ptr<const Bdd> whole, int t)
        : whole_(std::move(whole)), slots_(error_slots(t)) {}

    void set_known(int first, int count) {
        known_ = {static_cast<uint16_t>(first), static_cast<uint16_t>(count)};
    }
    const simd::LaneBdd* by_lane() const override { return whole_->by_lane(); }
    simd::KnownPositions known() const override { return known_; }

    void locate(const Syndrome* syndromes, size_t count, uint16_t* errors) const override {
        whole_->locate(syndromes, count, errors);
        if (known_.count == 0) {
            return;
        }
        if (slots_ == 2) {
            fail_known(errors, count, std::integral_constant<size_t, 2>());
        } else {
            fail_known(errors, count, slots_);
        }
    }

private:
    // The compiler vectorises this loop if the number of slots is a constant.
    template <class Slots> void fail_known(uint16_t* errors, size_t count, Slots slots) const {
        const uint16_t first = known_.first;
        const uint16_t known = known_.count;
        for (size_t word = 0; word < count; ++word, errors += slots) {
            bool fails = false;
            for (size_t slot = 0; slot < slots; ++slot) {
                fails |= static_cast<uint16_t>(errors[slot] - first) < known;
            }
            for (size_t slot = 0; slot < slots; ++slot) {
                errors[slot] = fails ? kFailure : errors[slot];
            }
        }
    }

    std::shared_ptr<const Bdd> whole_;
    size_t slots_;
    simd::KnownPositions known_;
};

} // namespace gr::bmpgmdd
