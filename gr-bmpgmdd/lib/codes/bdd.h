// Bounded distance decoding: from a syndrome to the up to t errors that explain it.
#pragma once

#include "codes/bch.h"

#include <algorithm>
#include <memory>

namespace gr::bmpgmdd {

// Two positions past the end of any word. Tables by position give them entries, so that decoders
// need no branch on how many errors there were.
constexpr uint16_t kNoError = Bch::kMaxLength;
constexpr uint16_t kFailure = Bch::kMaxLength + 1;
constexpr size_t kPositions = Bch::kMaxLength + 2;

// The number of positions in each answer.
constexpr int error_slots(int t) { return std::max(2, t); }

class Bdd {
public:
    // The fastest method for the code. It changes nothing as it runs, so threads can share it.
    static std::shared_ptr<const Bdd> make(const Bch& code);

    virtual ~Bdd() = default;

    // Writes `error_slots` positions for each syndrome: the errors and then kNoError, or kFailure
    // throughout. A correction in a shortened position is a failure.
    virtual void locate(const Syndrome* syndromes, size_t count, uint16_t* errors) const = 0;
};

} // namespace gr::bmpgmdd
