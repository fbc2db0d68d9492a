// Bounded distance decoding: from a syndrome to the up to t errors that explain it.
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
    // The fastest method for the code. It changes nothing as it runs, so threads can share it.
    static std::shared_ptr<const Bdd> make(const Bch& code);

    virtual ~Bdd() = default;

    // Writes `error_slots` positions for each syndrome: the errors and then kNoError, or kFailure
    // throughout. A correction in a shortened position is a failure.
    virtual void locate(const Syndrome* syndromes, size_t count, uint16_t* errors) const = 0;

    // The same for Chase's search. It is null if the code is too large.
    virtual const simd::LaneBdd* by_lane() const { return nullptr; }

    // Those that count as shortened besides the code's own.
    virtual simd::KnownPositions known() const { return {}; }
};

// For Chase's search, if the code is small enough.
inline bool has_lane_bdd(const Bch& code) {
    return 1 <= code.t() && code.t() <= 2 && code.field().m() <= 8;
}
std::optional<simd::LaneBdd> make_lane_bdd(const Bch& code);

// The other methods that Bdd::make chooses from.

// For t = 2: the roots of a quadratic, in closed form.
std::shared_ptr<const Bdd> make_quadratic_bdd(const Bch& code);

// For t = 3 and 4: those of a cubic or a quartic.
std::shared_ptr<const Bdd> make_peterson_bdd(const Bch& code);

// For t of 5 and more: Berlekamp's algorithm, then Chien's search.
std::shared_ptr<const Bdd> make_berlekamp_bdd(const Bch& code);

} // namespace gr::bmpgmdd
