#pragma once

#include "link/frame.h"

#include <deque>
#include <limits>
#include <map>
#include <tuple>

namespace gr::bmpgmdd {

// Decides which frames belong to the one stream that a receiver keeps, and how long that stream is.
// This class makes both decisions, because the length of one stream combined with the bytes of
// another could be mistaken for a complete file.
//
// The chosen stream is the first stream from which a byte arrives, or an empty stream that arrives
// complete. The empty frame that ends a stream of full frames does not choose a stream. If
// `Rules::follows` is set, each later stream replaces the previous stream, and its bytes are
// appended to the output.
class FirstStream {
public:
    struct Rules {
        // A frame that ends beyond these limits belongs to no stream.
        uint64_t most_stored_bytes = std::numeric_limits<uint64_t>::max();
        uint64_t most_live_bytes = std::numeric_limits<uint64_t>::max();
        // Whether a sender's packets can be the chosen stream. Such a stream has no end.
        bool takes_packets = false;
        bool follows = false;
    };

    struct State {
        int64_t length = -1;          // in bytes; -1 until the last frame has arrived
        std::optional<uint32_t> hash; // of a stored file
        bool saw_another = false;
        // Whether different data arrived under the same stream ID, so that the output may be mixed.
        bool is_contradicted = false;
        // The largest stream size in bytes that a frame beyond the limits implied.
        uint64_t refused_size = 0;
        // These count the streams that were replaced by a later stream, and those among them that
        // had not ended.
        uint64_t followed = 0;
        uint64_t cut_off = 0;
    };

    // Returns whether the frame belongs to the chosen stream. `key` is the same for all frames of
    // one stream, and `crc_tail` is the frame's link::crc_tail.
    bool accept(const link::Header& header, uint64_t key, uint16_t crc_tail);

    // Returns the output offset of the frame that was just accepted. Packets have no offset of
    // their own, so their `count` bytes are appended to all earlier bytes.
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
    // The key and the length of a stream whose end arrived before any of its bytes.
    std::optional<std::pair<uint64_t, int64_t>> early_end_;
    std::map<FrameId, uint16_t> crc_tails_; // of the stream's first frames
    uint64_t furthest_ = 0;
    uint64_t in_order_ = 0; // the bytes received without a gap from the stream's start
    bool is_closed_ = false;
    bool has_packets_ = false;       // a stream of packets has no end
    uint64_t earlier_bytes_ = 0;     // of the streams that were replaced
    std::deque<uint64_t> left_keys_; // of the latest of those streams
};

} // namespace gr::bmpgmdd
