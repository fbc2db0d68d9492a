#pragma once

#include "link/frame.h"

#include <deque>
#include <limits>
#include <map>
#include <tuple>

namespace gr::bmpgmdd {

// Decides which frames belong to the one stream that a receiver keeps, and how long that is. No
// other part does: a length from one stream with bytes from another would pass for a whole file.
//
// It is the first stream of which a byte comes, or an empty one that comes whole. The empty frame
// that ends a stream of full frames chooses nothing. If the rules say to follow, each stream that
// begins later takes the place of the one before, and its bytes go behind that one's.
class FirstStream {
public:
    struct Rules {
        // A frame that ends beyond these belongs to no stream.
        uint64_t most_stored_bytes = std::numeric_limits<uint64_t>::max();
        uint64_t most_live_bytes = std::numeric_limits<uint64_t>::max();
        bool takes_packets = false; // a sender's packets can be the stream, which then has no end
        bool follows = false;
    };

    struct State {
        int64_t length = -1;          // until its last frame has come
        std::optional<uint32_t> hash; // of a stored file
        bool saw_another = false;
        bool is_contradicted = false; // by other data under its stream ID, so it may be mixed
        uint64_t refused_size = 0;    // the largest that a frame beyond the limit claimed
        // These count the streams that another has followed, and those of them that had not ended.
        uint64_t followed = 0;
        uint64_t cut_off = 0;
    };

    // Returns whether the frame is of the stream. `key` is the same for all frames of one stream,
    // and `crc_tail` is the frame's link::crc_tail.
    bool accept(const link::Header& header, uint64_t key, uint16_t crc_tail);

    // Returns the place in the output of the frame that was just accepted. Packets have no offset,
    // so the `count` bytes of theirs go behind all that came before.
    uint64_t place(const link::Header& header, size_t count);

    State state() const;

    Rules rules;

private:
    // Two frames that have the same FrameId and different contents come from different streams.
    using FrameId = std::tuple<uint64_t, uint32_t, uint32_t>;

    bool is_restart(const link::Header& header, uint64_t key) const;
    void leave_stream();
    bool contradicts(const link::Header& header, uint16_t crc_tail);

    State state_;
    std::optional<uint64_t> key_;
    std::optional<std::pair<uint64_t, int64_t>> early_end_; // a key and a length, with no byte yet
    std::map<FrameId, uint16_t> crc_tails_;                 // of its first frames
    uint64_t furthest_ = 0;
    uint64_t in_order_ = 0; // the bytes that came one after another, from the first
    bool is_closed_ = false;
    bool has_packets_ = false;       // A stream of packets has no end.
    uint64_t earlier_bytes_ = 0;     // of the streams that were followed
    std::deque<uint64_t> left_keys_; // of the latest of those streams
};

} // namespace gr::bmpgmdd
