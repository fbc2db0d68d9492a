// Bounded distance decoding (BDD) finds the pattern of at most t errors that has a given syndrome.
#pragma once

#include "codes/bch.h"
#include "simd/lane_bdd.h"
#include "simd/lists.h"

#include <memory>
#include <optional>

namespace gr::bmpgmdd {

static_assert(kNoError >= Bch::kMaxLength);

class Bdd {
public:
    // Returns the fastest decoder for the code. The decoder has no mutable state, so threads can
    // share it.
    static std::shared_ptr<const Bdd> make(const Bch& code);

    virtual ~Bdd() = default;

    // Writes `error_slots` positions for each syndrome: either the errors followed by kNoError, or
    // kFailure in every slot. A correction in a shortened position is a failure.
    virtual void locate(const Syndrome* syndromes, size_t count, uint16_t* errors) const = 0;

    // Returns the tables of the vectorised BDD that Chase's search uses, or null if the code is too
    // large for them.
    virtual const simd::LaneBdd* by_lane() const { return nullptr; }

    // Returns the positions that count as shortened in addition to the code's own.
    virtual simd::KnownPositions known() const { return {}; }
};

// Returns whether the code is small enough for the vectorised BDD of Chase's search.
inline bool has_lane_bdd(const Bch& code) {
    return 1 <= code.t() && code.t() <= 2 && code.field().m() <= 8;
}
std::optional<simd::LaneBdd> make_lane_bdd(const Bch& code);

// Bdd::make also chooses among the following methods.

// For t = 2, solves a quadratic in closed form.
std::shared_ptr<const Bdd> make_quadratic_bdd(const Bch& code);

// For t = 3 and 4, solves a cubic or a quartic in closed form.
std::shared_ptr<const Bdd> make_peterson_bdd(const Bch& code);

// For t of 5 and more, runs Berlekamp's algorithm and then Chien's search.
std::shared_ptr<const Bdd> make_berlekamp_bdd(const Bch& code);

} // namespace gr::bmpgmdd
