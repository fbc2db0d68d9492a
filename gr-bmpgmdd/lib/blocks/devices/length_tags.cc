#include "blocks/devices/length_tags.h"

namespace gr::bmpgmdd {

void LengthTags::begin_burst(uint64_t end) {
    covered_ = buffer_->nitems_written();
    burst_end_ = end;
}

void LengthTags::cover(uint64_t end) {
    while (covered_ < std::min(end, burst_end_)) {
        const uint64_t steps =
            std::min((burst_end_ - covered_) / scale_.step, kLongest / scale_.items);
        gr::tag_t tag;
        tag.offset = covered_;
        tag.key = pmt::intern(kLengthTag);
        tag.value = pmt::from_long(static_cast<long>(steps * scale_.items));
        buffer_->add_item_tag(tag);
        covered_ += steps * scale_.step;
    }
}

} // namespace gr::bmpgmdd
