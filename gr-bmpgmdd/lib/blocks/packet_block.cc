#include "blocks/packet_block.h"

#include "codes/require.h"

namespace gr::bmpgmdd {

PacketBlock::PacketBlock(Port input, Port output, const std::string& length_tag)
    : SpanBlock(input, output, length_tag), length_tag_(length_tag) {
    // A stock block needs a complete packet to fit in half of its output buffer, and in all of its
    // input buffer. Still larger buffers would accumulate many tags if the packets are small.
    constexpr size_t kLargestPacket = size_t{1} << 18;
    set_frame(1, 1, 2 * kLargestPacket);
    set_min_output_buffer(0, (output.packed ? 1 : 2) * kLargestPacket + 1);
}

void PacketBlock::reset() {
    SpanBlock::reset();
    length_ = 0;
}

bool PacketBlock::step() {
    if (length_ == 0) {
        return find_packet();
    }
    const uint64_t end = mark_.offset + length_;
    if (!marks_.empty() && marks_.front().offset < end) {
        drop_packet(text("the next length tag came after only ",
                         marks_.front().offset - mark_.offset, " of the packet's ", length_,
                         " items"),
                    marks_.front().offset);
    } else if (end <= in_.end()) {
        keep_tags(end);
        const size_t rest = end - in_.first();
        send(end_packet(in_.at(in_.first(), rest), rest));
        in_.release(end);
        length_ = 0;
    } else if (in_.has_ended()) {
        drop_packet("the stream ended before the packet was complete", in_.end());
    } else {
        const uint64_t done = in_.first() + take_part();
        keep_tags(done);
        in_.release(done);
        // The block waits for only one more item, because any item may have a length tag that
        // truncates this packet and starts a complete packet.
        return in_.reaches(in_.end() + 1);
    }
    return true;
}

bool PacketBlock::find_packet() {
    const uint64_t start = marks_.empty() ? in_.end() : marks_.front().offset;
    if (start > in_.first()) {
        on_dropped(start - in_.first(), false);
        in_.release(start);
        if (std::exchange(expects_no_gap_, false)) {
            d_logger->warn("dropping input until a length tag with the key '{}' arrives. If none "
                           "arrives, check that length_tag matches the key used upstream",
                           length_tag_);
        }
    }
    if (marks_.empty()) {
        return in_.reaches(in_.end() + 1);
    }
    // If one item has several length tags, the last tag applies, as in GNU Radio's own blocks.
    for (; !marks_.empty() && marks_.front().offset == start; marks_.pop_front()) {
        mark_ = marks_.front();
    }
    expects_no_gap_ = false;
    tags_.clear();
    length_ = length_in(mark_);
    const std::string refusal = length_ > 0 ? begin_packet(length_)
                                            : "the length tag must be a positive integer, not " +
                                                  pmt::write_string(mark_.value);
    if (!refusal.empty()) {
        drop_packet(refusal, start);
    }
    return true;
}

void PacketBlock::drop_packet(const std::string& reason, uint64_t end) {
    on_dropped(end - mark_.offset, true);
    in_.release(end);
    length_ = 0;
    if (!std::exchange(has_logged_, true)) {
        d_logger->warn("dropped a packet: {}. Further drops are counted by packets_dropped(), and "
                       "are not logged",
                       reason);
    }
}

void PacketBlock::keep_tags(uint64_t end) {
    for (; !in_.tags.empty() && in_.tags.front().offset < end; in_.tags.pop_front()) {
        tags_.push_back(std::move(in_.tags.front()));
    }
}

void PacketBlock::send(size_t values) {
    if (values > 0) {
        out_.tag(0, mark_.key, pmt::from_long(static_cast<long>(out_.items_for(values))));
        for (const gr::tag_t& tag : tags_) {
            // A tag on the last item, such as tx_eob, must stay on the last item.
            const uint64_t at = tag.offset - mark_.offset;
            out_.tag(at > 0 && at == length_ - 1 ? values - 1 : at * values / length_, tag);
        }
    }
    out_.commit(values);
}

} // namespace gr::bmpgmdd
