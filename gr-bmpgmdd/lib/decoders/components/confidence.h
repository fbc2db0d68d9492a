// The weight that a component of BMP-Chase sends with its decisions.
//
// After a search, the weight follows the log-odds that the best candidate is the sent word. Its
// competitors are the second best candidate and the words that the search cannot see. Those enter
// through an estimate of their likelihood, as in soft-output GRAND and in "Soft-Output from Covered
// Space Decoding of Product Codes".
#pragma once

#include "codes/bch.h"
#include "decoders/tuning.h"
#include "simd/packed/batch.h"

namespace gr::bmpgmdd {

// For a component that crosses others of `crossing_length`, with so many test bits.
simd::Confidence confidence_of_search(const Bch& code, int crossing_length, int test_bits,
                                      const SearchTuning& tuning);

// The pivots that triage gives, by the number of errors that it corrects.
using TriagePivots = std::array<uint8_t, Bch::kMaxRadius>;
TriagePivots confidence_of_triage(const Bch& code, bool has_messages, const SearchTuning& tuning);

} // namespace gr::bmpgmdd
