#include "blocks/inbox.h"

#include <algorithm>

namespace gr::bmpgmdd {

void Inbox::reset(uint64_t first) {
    read_ = first_ = end_ = held_first_ = first;
    wanted_ = first + 1;
    held_.clear();
    tags.clear();
}

void Inbox::open(const std::vector<const void*>& items, size_t count, bool is_the_rest) {
    items_ = items;
    held_.resize(items.size());
    end_ = read_ + count;
    wanted_ = end_ + 1;
    has_ended_ = is_the_rest;
}

size_t Inbox::close(bool is_waiting, size_t capacity) {
    const uint64_t before = read_;
    if (is_waiting && (first_ < read_ || wanted_ - first_ > capacity)) {
        hold(end_);
        read_ = end_;
        wanted_ = std::min(wanted_, read_ + std::max<size_t>(capacity, 1));
    } else {
        read_ = std::max(read_, first_);
    }
    return read_ - before;
}

bool Inbox::reaches(uint64_t end) {
    wanted_ = std::max(end, end_ + 1);
    return end <= end_;
}

const uint8_t* Inbox::at(uint64_t first, size_t count, size_t port) {
    if (first >= read_) {
        return static_cast<const uint8_t*>(items_[port]) + (first - read_) * item_size_;
    }
    hold(first + count);
    return held_[port].data() + (first - held_first_) * item_size_;
}

void Inbox::release(uint64_t end) {
    first_ = std::clamp(end, first_, end_);
    while (!tags.empty() && tags.front().offset < first_) {
        tags.pop_front();
    }
}

void Inbox::hold(uint64_t end) {
    const size_t done = (first_ - held_first_) * item_size_;
    const bool drops_done = 2 * done >= held_[0].size();
    held_first_ = drops_done ? first_ : held_first_;
    for (size_t port = 0; port < held_.size(); ++port) {
        std::vector<uint8_t>& held = held_[port];
        if (drops_done) {
            held.erase(held.begin(),
                       held.begin() + static_cast<ptrdiff_t>(std::min(done, held.size())));
        }
        if (const uint64_t held_end = held_first_ + held.size() / item_size_; held_end < end) {
            const auto* items = static_cast<const uint8_t*>(items_[port]);
            held.insert(held.end(), items + (held_end - read_) * item_size_,
                        items + (end - read_) * item_size_);
        }
    }
}

} // namespace gr::bmpgmdd
