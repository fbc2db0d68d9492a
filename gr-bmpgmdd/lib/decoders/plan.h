// Which attempts a decoder makes on a frame, and in what order. docs/decoders.md has the list.
#pragma once

#include "codes/code.h"
#include "decoders/registry.h"

namespace gr::bmpgmdd {

// Hard decisions are bytes, of which only bit 0 counts.
enum class Decisions { kSoft, kHard };

struct Attempt {
    const AlgorithmEntry* algorithm;
    Schedule schedule;

    // If every attempt fails, the frame gets the result of the last main attempt that was made.
    bool is_main = false;

    // The factor on the automatic scale, and whether no value counts for more than a typical one.
    float gain = 1;
    bool clips = false;

    // The index of its decoder in the result of `Plan::make_decoders`. Attempts that differ only
    // in their scale share one.
    size_t decoder = 0;

    // It is made only on a frame that arrives with so many rows and columns as codewords.
    size_t least_codewords = 0;
    size_t most_codewords = SIZE_MAX;

    // It makes the weights smaller, through `SearchTuning::with_caution`.
    double caution = 0;

    // It gives up once the share of the components that are codewords is less than this times the
    // number of iterations after the first.
    double least_progress = 0;

    bool is_behind(int iteration, double share_of_codewords) const {
        return iteration >= decoder_tuning::kIterationsWithoutProgress &&
               share_of_codewords < least_progress * iteration;
    }
};

// The first attempt whose frame is ok ends the work. If auto's thorough attempt gives up, only the
// attempts with a `gain` above 1 are still made. An endless code has exactly one attempt.
struct Plan {
    // `make` takes an attempt, and returns a pointer to a decoder for it.
    template <class Make> auto make_decoders(Make make) const {
        std::vector<decltype(make(attempts.front()))> decoders;
        for (const Attempt& attempt : attempts) {
            decoders.resize(std::max(decoders.size(), attempt.decoder + 1));
            if (!decoders[attempt.decoder]) {
                decoders[attempt.decoder] = make(attempt);
            }
        }
        return decoders;
    }

    std::vector<Attempt> attempts;
    double gap_db = 0; // of the algorithm that the frames are scaled for
};

// Throws std::invalid_argument, naming the option that is wrong.
Plan plan_for(const Code& code, const decoder_options& options, Decisions input,
              const SearchTuning& tuning = {});

} // namespace gr::bmpgmdd
