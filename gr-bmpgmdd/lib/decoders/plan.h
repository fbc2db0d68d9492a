// Which algorithms a decoder tries on a frame, and in what order. A named algorithm is the only one
// in its plan. "auto" puts a cheaper one before the strongest for the code.
#pragma once

#include "codes/code.h"
#include "decoders/registry.h"

namespace gr::bmpgmdd {

// Hard decisions are bytes, of which only bit 0 counts.
enum class Decisions { kSoft, kHard };

struct Attempt {
    const AlgorithmEntry* algorithm;
    Schedule schedule;

    // It is made only on a frame that arrives with this many rows and columns as codewords.
    size_t least_codewords = 0;

    // Its codeword is trusted only if it corrects at most this share of the bits, and shows no sign
    // of having strayed.
    double most_corrected = 1;
};

// The first attempt that gives a codeword ends the work. If none does, the main one's result stays.
struct Plan {
    std::vector<Attempt> attempts;
    size_t main = 0; // 1 if there is a cheaper attempt

    const AlgorithmEntry& main_algorithm() const { return *attempts[main].algorithm; }
};

// The options are those that `resolve` gave.
Plan plan_for(const Code& code, const decoder_options& options, Decisions input);

} // namespace gr::bmpgmdd
