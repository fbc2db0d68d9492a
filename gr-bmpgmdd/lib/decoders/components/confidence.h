// The weight that a component of BMP-Chase sends with its decisions.
//
// After a search, the weight depends on the log-odds that the best candidate is the sent word. The
// competitors are the second best candidate and the *unseen* words, which are the codewords that
// the search cannot find. Their likelihood is estimated, as in soft-output GRAND and in
// "Soft-Output from Covered Space Decoding of Product Codes".
#pragma once

#include "codes/bch.h"
#include "decoders/tuning.h"
#include "simd/packed/batch.h"

namespace gr::bmpgmdd {

// Returns the tables for a search with `test_bits` test bits, where the crossing components have
// `crossing_length` bits.
simd::Confidence confidence_of_search(const Bch& code, int crossing_length, int test_bits,
                                      const SearchTuning& tuning);

// The pivots that triage assigns, indexed by the number of errors that it corrects.
using TriagePivots = std::array<uint8_t, Bch::kMaxRadius>;
TriagePivots confidence_of_triage(const Bch& code, bool has_messages, const SearchTuning& tuning);

} // namespace gr::bmpgmdd
