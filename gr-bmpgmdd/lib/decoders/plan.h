// Which attempts a decoder makes on a frame, and in what order. There is the user's algorithm, or
// for "auto" the strongest for the code with a cheaper one before it. The attempts after that are
// for the frames that it fails on.
#pragma once

#include "codes/code.h"
#include "decoders/registry.h"

namespace gr::bmpgmdd {

// Hard decisions are bytes, of which only bit 0 counts.
enum class Decisions { kSoft, kHard };

struct Attempt {
    const AlgorithmEntry* algorithm;
    Schedule schedule;

    // The factor on the automatic scale, and whether no value counts for more than a typical one.
    float gain = 1;
    bool clips = false;

    // It is made only on a frame that arrives with so many rows and columns as codewords.
    size_t least_codewords = 0;
    size_t most_codewords = SIZE_MAX;

    // A cheap attempt's codeword counts only if it corrects at most this share of the bits, and
    // shows no sign of a miscorrection.
    double most_corrected = 1;

    bool is_cheap() const { return most_corrected < 1; }
};

// The first attempt whose frame is ok ends the work. If there is none, the main one's result stays.
struct Plan {
    std::vector<Attempt> attempts;
    size_t main = 0;
    double gap_db = 0; // of the algorithm that the frames are scaled for
};

// Throws std::invalid_argument, naming the option that is wrong.
Plan plan_for(const Code& code, const decoder_options& options, Decisions input);

} // namespace gr::bmpgmdd
