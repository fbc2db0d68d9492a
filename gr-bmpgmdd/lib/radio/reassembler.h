#pragma once

#include "radio/air_format.h"

namespace gr::bmpgmdd {

// Checks decoded frames, counts the lost ones, and joins the frames of each packet.
class Reassembler {
public:
    struct Counts {
        uint64_t good = 0;
        uint64_t lost = 0; // missing between good frames, or failing their CRC since the last
        uint64_t packets = 0;
        uint64_t bytes = 0;
        int64_t stream_length = -1; // of the first transmission with data, once its end has come
        uint64_t pattern_bits = 0;  // of a test, in every frame that was found
        uint64_t pattern_errors = 0;
    };

    explicit Reassembler(size_t capacity);

    // Returns the header of a good frame.
    std::optional<air::Header> accept(const uint8_t* frame);

    // Whether the last frame completed a packet.
    bool has_packet() const { return packet_is_whole_; }
    const std::vector<uint8_t>& packet() const { return packet_; }

    // How often a transmission with data has followed another.
    uint64_t restarts() const { return restarts_; }

    const Counts& counts() const { return counts_; }

private:
    void count_pattern_errors(const uint8_t* payload);
    void count_data(const air::Header& header);
    void join(const air::Header& header, const uint8_t* payload, bool follows);

    size_t capacity_;
    std::vector<uint8_t> pattern_;
    Counts counts_;
    std::optional<uint32_t> expected_;
    uint16_t seal_ = 0; // of the last good frame
    uint64_t failed_since_good_ = 0;
    bool has_data_ = false;
    bool restarted_ = false; // since the last frame with data
    uint64_t restarts_ = 0;
    bool in_test_ = false;
    std::vector<uint8_t> packet_;
    bool packet_is_open_ = false;
    bool packet_is_whole_ = false;
};

} // namespace gr::bmpgmdd
