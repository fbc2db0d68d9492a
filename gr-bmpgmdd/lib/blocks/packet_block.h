#pragma once

#include "blocks/span_block.h"

namespace gr::bmpgmdd {

// The base of blocks that convert each packet of a tagged stream as soon as the packet has arrived.
//
// GNU Radio's tagged_stream_block needs a complete packet to fit in each buffer, and ends the
// flowgraph on an invalid length tag. This class drops the packet, and resumes at the next tag.
class PacketBlock : public SpanBlock {
protected:
    // The `frame` of both ports must be 1.
    PacketBlock(Port input, Port output, const std::string& length_tag);

    // Begins a packet of `items` items. Returns the reason to drop it, or an empty string.
    virtual std::string begin_packet(uint64_t items) = 0;

    // Is called when more of the packet has arrived, but not all of it. Returns how many items from
    // `in_.first()` on have been processed and can be discarded.
    virtual size_t take_part() { return 0; }

    // Is called when the rest of the packet has arrived. Returns how many of the values reserved in
    // `out_` are to be output. A result of 0 drops the packet.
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
    gr::tag_t mark_;      // the length tag of the current packet
    uint64_t length_ = 0; // in items, or 0 between packets
    std::vector<gr::tag_t> tags_;
    bool expects_no_gap_ = true;
    bool has_logged_ = false;
};

} // namespace gr::bmpgmdd
