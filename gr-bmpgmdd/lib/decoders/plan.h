// The *plan* lists the attempts that a decoder makes on a frame, in order. An *attempt* is one run
// of one algorithm from the channel's values. docs/explanations/decoders.md describes the plans.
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

    // `gain` multiplies the automatic scale. With `clips`, all magnitudes are limited to the
    // typical magnitude.
    float gain = 1;
    bool clips = false;

    // This is the index of the attempt's decoder in the result of `Plan::make_decoders`. Attempts
    // that differ only in their scale share a decoder.
    size_t decoder = 0;

    // The attempt is made only if the number of rows and columns that arrive as codewords is in
    // this range.
    size_t least_codewords = 0;
    size_t most_codewords = SIZE_MAX;

    // A positive caution makes the weights smaller, through `SearchTuning::with_caution`.
    double caution = 0;

    // The attempt gives up once the fraction of the components that are codewords is less than this
    // value times the number of iterations after the first.
    double least_progress = 0;

    bool is_behind(int iteration, double fraction_of_codewords) const {
        return iteration >= decoder_tuning::kIterationsWithoutProgress &&
               fraction_of_codewords < least_progress * iteration;
    }
};

// Decoding ends with the first attempt whose frame is ok. If auto's thorough attempt gives up, only
// the attempts with a `gain` above 1 are still made. An endless code has exactly one attempt.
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
    double gap_db = 0; // the gap to the Shannon limit that the automatic scale assumes
};

// Throws std::invalid_argument, naming the option that is wrong.
Plan plan_for(const Code& code, const decoder_options& options, Decisions input,
              const SearchTuning& tuning = {});

} // namespace gr::bmpgmdd
