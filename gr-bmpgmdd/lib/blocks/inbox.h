#pragma once

#include <gnuradio/tags.h>

#include <deque>
#include <vector>

namespace gr::bmpgmdd {

// A block's input, as if the scheduler never cut it. Places count items from the stream's start.
//
// Items are read where they lie in GNU Radio's buffer. Only when the block waits for more than that
// can hold are they copied, so no buffer is too small. Several ports are read in step.
class Inbox {
public:
    explicit Inbox(size_t item_size) : item_size_(item_size) {}

    void reset(uint64_t first);

    // A call of the work function begins with these items.
    void open(const std::vector<const void*>& items, size_t count, bool is_the_rest);

    // It ends. Returns how many of them to consume. The buffer can be relied on to hold `capacity`.
    size_t close(bool is_waiting, size_t capacity);

    // Between calls: the items in the buffer that it has seen, and those that it waits for.
    size_t known() const { return end_ - read_; }
    size_t required() const { return wanted_ - read_; }

    uint64_t first() const { return first_; }
    uint64_t end() const { return end_; }
    bool has_ended() const { return has_ended_; }

    // Whether the items before `end` have come. If not, the block will wait for them.
    bool reaches(uint64_t end);

    // How many items from `first` on can be had without copying any.
    size_t at_hand(uint64_t first) const { return first < read_ ? 0 : end_ - first; }

    // Valid until the next call of any other function, or of this one for other items.
    const uint8_t* at(uint64_t first, size_t count, size_t port = 0);

    // The items before `end` are done with, and so are their tags.
    void release(uint64_t end);

    std::deque<gr::tag_t> tags;

private:
    void hold(uint64_t end);

    size_t item_size_;
    std::vector<const void*> items_; // for each port
    uint64_t read_ = 0;              // the place of those
    uint64_t first_ = 0;
    uint64_t end_ = 0;
    uint64_t wanted_ = 0;
    bool has_ended_ = false;
    std::vector<std::vector<uint8_t>> held_;
    uint64_t held_first_ = 0;
};

} // namespace gr::bmpgmdd
