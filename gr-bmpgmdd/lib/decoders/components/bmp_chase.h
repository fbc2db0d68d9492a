// BMP-Chase: each component sends its hard decisions and one 4-bit confidence w, and the crossing
// components form mu = w * decision + L themselves.
//
// w is the log-odds that the best word of a Chase search is the sent one. Its rivals are the second
// best and the words that the search cannot see. Those enter through an estimate of their
// likelihood, as in soft-output GRAND and in "Soft-Output from Covered Space Decoding of Product
// Codes".
#pragma once

#include "codes/bch.h"
#include "simd/kernels.h"

namespace gr::bmpgmdd {

class ConfidenceJudge {
public:
    explicit ConfidenceJudge(const Bch& code);

    // Writes w for each lane in use. It may write zeros for the others.
    void find(const simd::Kernels& kernels, const simd::Search& search,
              uint8_t* confidences) const {
        kernels.find_confidences(search, unseen_metrics_.data(), confidences);
    }

private:
    std::vector<int16_t> unseen_metrics_;
};

} // namespace gr::bmpgmdd
