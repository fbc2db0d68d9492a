#pragma once

#include <gnuradio/tags.h>

#include <deque>
#include <vector>

namespace gr::bmpgmdd {

// Presents a block's input as one continuous stream, however the scheduler divides it. Positions
// count items from the start of the stream.
//
// Items are normally read in place from GNU Radio's buffer. They are copied only when the block
// waits for more items than that buffer can hold, so any buffer size works. If there are several
// input ports, all of them are read at the same position.
class Inbox {
public:
    explicit Inbox(size_t item_size) : item_size_(item_size) {}

    void reset(uint64_t first);

    // Begins a call of the work function. `is_the_rest` says that the input ends after these items.
    void open(const std::vector<const void*>& items, size_t count, bool is_the_rest);

    // Ends the call of the work function, and returns the number of items to consume. `capacity` is
    // the number of items that GNU Radio's buffer can be relied on to hold.
    size_t close(bool is_waiting, size_t capacity);

    // Between calls of the work function, these return how many items in GNU Radio's buffer have
    // already been seen, and how many items the block needs there.
    size_t known() const { return end_ - read_; }
    size_t required() const { return wanted_ - read_; }

    uint64_t first() const { return first_; }
    uint64_t end() const { return end_; }
    bool has_ended() const { return has_ended_; }

    // Returns whether all items before `end` have arrived. If not, the block will wait for them.
    bool reaches(uint64_t end);

    // Returns how many items from `first` on can be read without copying.
    size_t at_hand(uint64_t first) const { return first < read_ ? 0 : end_ - first; }

    // Returns a pointer to `count` items from position `first` on. The pointer is valid until
    // another method is called, or until this method is called for other items.
    const uint8_t* at(uint64_t first, size_t count, size_t port = 0);

    // Discards the items before `end`, and their tags.
    void release(uint64_t end);

    std::deque<gr::tag_t> tags;

private:
    void hold(uint64_t end);

    size_t item_size_;
    std::vector<const void*> items_; // for each port
    uint64_t read_ = 0;              // the position of the first of `items_`
    uint64_t first_ = 0;
    uint64_t end_ = 0;
    uint64_t wanted_ = 0;
    bool has_ended_ = false;
    std::vector<std::vector<uint8_t>> held_;
    uint64_t held_first_ = 0;
};

} // namespace gr::bmpgmdd
