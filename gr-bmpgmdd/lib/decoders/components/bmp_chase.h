// BMP-Chase: each component sends its hard decisions and one 4-bit confidence w, and the crossing
// components form mu = w * decision + L themselves.
//
// w is the log-odds that the best word of a Chase search is the sent one. Its rivals are the second
// best and the words that the search cannot see. Those enter through an estimate of their
// likelihood, as in soft-output GRAND and in "Soft-Output from Covered Space Decoding of Product
// Codes".
#pragma once

#include "codes/bch.h"

namespace gr::bmpgmdd {

// The table that the kernel `find_confidences` takes.
std::vector<int16_t> unseen_metrics(const Bch& code);

} // namespace gr::bmpgmdd
