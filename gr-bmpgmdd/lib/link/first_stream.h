#pragma once

#include "link/frame.h"

#include <limits>
#include <unordered_map>

namespace gr::bmpgmdd {

// Decides which frames belong to the one stream that a receiver keeps, and how long that is. No
// other part does: a length from one stream with bytes from another would pass for a whole file.
//
// It is the first stream of which a byte comes, or an empty one that comes whole. The empty frame
// that ends a stream of full frames chooses nothing.
class FirstStream {
public:
    struct Rules {
        // A frame that ends beyond these belongs to no stream.
        uint64_t most_stored_bytes = std::numeric_limits<uint64_t>::max();
        uint64_t most_live_bytes = std::numeric_limits<uint64_t>::max();
        bool takes_packets = false; // a sender's packets can be the stream, which then has no end
    };

    struct State {
        int64_t length = -1;          // until its last frame has come
        std::optional<uint32_t> hash; // of a stored file
        bool saw_another = false;
        bool is_contradicted = false; // by other data under its stream ID, so it may be mixed
        uint64_t refused_size = 0;    // the largest that a frame beyond the limit claimed
    };

    // Returns whether the frame is of the stream. `key` is the same for all frames of one stream,
    // and `crc_tail` is the frame's link::crc_tail.
    bool accept(const link::Header& header, uint64_t key, uint16_t crc_tail);

    const State& state() const { return state_; }

    Rules rules;

private:
    bool contradicts(const link::Header& header, uint16_t crc_tail);

    State state_;
    std::optional<uint64_t> key_;
    std::optional<std::pair<uint64_t, int64_t>> early_end_; // a key and a length, with no byte yet
    std::unordered_map<uint64_t, uint16_t> crc_tails_;      // of its first frames, by their offsets
    uint64_t furthest_ = 0;
    uint64_t in_order_ = 0; // the bytes that came one after another, from the first
    bool is_closed_ = false;
};

} // namespace gr::bmpgmdd
