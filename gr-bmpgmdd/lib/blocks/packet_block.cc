#include "blocks/packet_block.h"

#include "codes/require.h"

namespace gr::bmpgmdd {

PacketBlock::PacketBlock(Port input, Port output, const std::string& length_tag)
    : SpanBlock(input, output, length_tag), length_tag_(length_tag) {
    // A stock block needs a whole packet in half of its output's buffer, and in all of its input's.
    // Larger ones would hold many tags of small packets.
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
        drop_packet(text("the next tag came after ", marks_.front().offset - mark_.offset,
                         " of its ", length_, " items"),
                    marks_.front().offset);
    } else if (end <= in_.end()) {
        keep_tags(end);
        const size_t rest = end - in_.first();
        send(end_packet(in_.at(in_.first(), rest), rest));
        in_.release(end);
        length_ = 0;
    } else if (in_.has_ended()) {
        drop_packet("the stream ended inside it", in_.end());
    } else {
        const uint64_t done = in_.first() + take_part();
        keep_tags(done);
        in_.release(done);
        // Any item may bring a tag that cuts the packet short, with a whole one behind it.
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
            d_logger->warn("dropping input until a length tag comes, with the key '{}'",
                           length_tag_);
        }
    }
    if (marks_.empty()) {
        return in_.reaches(in_.end() + 1);
    }
    // Of several on one item the last counts, as in GNU Radio's blocks.
    for (; !marks_.empty() && marks_.front().offset == start; marks_.pop_front()) {
        mark_ = marks_.front();
    }
    expects_no_gap_ = false;
    tags_.clear();
    length_ = length_in(mark_);
    const std::string refusal = length_ > 0
                                    ? begin_packet(length_)
                                    : "its length tag holds " + pmt::write_string(mark_.value);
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
        d_logger->warn("dropped a packet, and will only count any others: {}", reason);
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
            // One on the last item, such as tx_eob, must stay there.
            const uint64_t at = tag.offset - mark_.offset;
            out_.tag(at > 0 && at == length_ - 1 ? values - 1 : at * values / length_, tag);
        }
    }
    out_.commit(values);
}

} // namespace gr::bmpgmdd
