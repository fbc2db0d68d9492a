#pragma once

#include "blocks/span_block.h"

namespace gr::bmpgmdd {

// The base of blocks that turn each packet of a tagged stream into another, as soon as it is in.
//
// GNU Radio's own base needs a whole packet in each buffer, and ends the flowgraph on a bad tag.
// This one drops the packet, and goes on at the next tag.
class PacketBlock : public SpanBlock {
protected:
    // The ports' frames are 1.
    PacketBlock(Port input, Port output, const std::string& length_tag);

    // A packet of so many items begins. Returns why there can be none, or an empty string.
    virtual std::string begin_packet(uint64_t items) = 0;

    // More of it has come, but not all. Returns how many items from `in_.first()` on are done with.
    virtual size_t take_part() { return 0; }

    // The rest of it is in. Returns how many of the values that it reserved are to go out, and so
    // 0 to drop it.
    virtual size_t end_packet(const uint8_t* rest, size_t items) = 0;

    virtual void on_dropped(uint64_t items, bool is_a_packet) = 0;

private:
    void reset() override;
    bool step() override;
    bool find_packet();
    void drop_packet(const std::string& reason, uint64_t end);
    void keep_tags(uint64_t end);
    void send(size_t values);

    std::string length_tag_;
    gr::tag_t mark_;      // of the packet in hand
    uint64_t length_ = 0; // and 0 if there is none
    std::vector<gr::tag_t> tags_;
    bool expects_no_gap_ = true;
    bool has_logged_ = false;
};

} // namespace gr::bmpgmdd
