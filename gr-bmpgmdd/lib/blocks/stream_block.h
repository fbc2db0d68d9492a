#pragma once

#include <gnuradio/block.h>
#include <gnuradio/io_signature.h>

#include <chrono>

namespace gr::bmpgmdd {

inline gr::io_signature::sptr one_stream(int item_size) {
    return gr::io_signature::make(1, 1, item_size);
}
inline gr::io_signature::sptr no_stream() { return gr::io_signature::make(0, 0, 0); }

// Returns the key of the tag that an option names. An empty name gives a key that matches no tag.
inline pmt::pmt_t tag_key(const std::string& name) {
    return name.empty() ? pmt::PMT_NIL : pmt::intern(name);
}

inline double steady_seconds() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

// Returns the value of a length tag, or 0 if the value is not a positive integer.
uint64_t length_in(const gr::tag_t& tag);

// The base of the stream blocks. It requests large buffers, detects the end of the input, and
// resets the block whenever the flowgraph starts.
//
// GNU Radio's usual way to get large buffers is an output multiple. An output multiple would make a
// flowgraph hang or fail if its user has asked for small buffers.
class StreamBlock : public virtual gr::block {
public:
    bool check_topology(int inputs, int outputs) override;
    bool start() final;

protected:
    // GNU Radio empties every buffer when a flowgraph restarts or is unlocked. A block must then
    // drop any partial frames that it holds, or all later frames would be misaligned.
    virtual void reset() = 0;

    // Sets the items per frame on each side, and so the rate. Requests buffers of `frames` frames.
    void set_frame(size_t inputs, size_t outputs, size_t frames);

    // Requests room for this many additional frames in the input buffer.
    void enlarge_input_buffer(size_t frames) { frames_ += frames; }

    // Returns the items that remain on the shortest input that has ended, or SIZE_MAX if no input
    // has ended.
    size_t items_left() const;
    bool input_has_ended() const { return items_left() != SIZE_MAX; }
    bool input_ends_after(size_t available) const { return items_left() == available; }

    // Returns the number of items that every input buffer can be relied on to hold.
    size_t input_capacity() const;

    // Returns how many frames of this size a buffer needs to keep the scheduler's overhead small.
    static size_t frames_per_buffer(size_t frame_bytes);

    // Returns the sorted tags of the next `count` items of input 0, except for the tags of the
    // first `known` items.
    std::vector<gr::tag_t> input_tags(size_t count, size_t known = 0);
    static bool has_key(const gr::tag_t& tag, const char* key) {
        return pmt::eqv(tag.key, pmt::intern(key));
    }
    static gr::tag_t make_tag(uint64_t offset, const pmt::pmt_t& key, const pmt::pmt_t& value);

private:
    size_t inputs_ = 1;
    size_t outputs_ = 1;
    size_t frames_ = 1;
    long users_max_buffer_ = -1;
};

// Holds output items and their tags until GNU Radio's buffer has room for them.
class Outbox {
public:
    explicit Outbox(size_t item_size) : item_size_(item_size) {}

    // Appends `count` items, and returns a pointer through which to write them.
    template <class Item> Item* append(size_t count) {
        reserve(count * item_size_);
        end_ += count * item_size_;
        return reinterpret_cast<Item*>(bytes_.data() + end_ - count * item_size_);
    }

    // Removes the last `count` items that were appended.
    void take_back(size_t count) { end_ -= count * item_size_; }

    // The offset counts from the start of the stream.
    void add_tag(const gr::tag_t& tag) { tags_.push_back(tag); }

    // Returns a blank tag to fill in. Unlike `add_tag`, this avoids copying reference-counted PMTs,
    // which matters for short frames.
    gr::tag_t& new_tag() { return tags_.emplace_back(); }

    size_t size() const { return (end_ - begin_) / item_size_; }
    bool empty() const { return begin_ == end_; }
    void clear();

    // Moves as many items as fit to output 0 of the block, after the `written` items that are
    // already there. Returns the number of items moved.
    size_t deliver(gr::block& block, void* output, size_t written, size_t capacity);

private:
    void reserve(size_t bytes);

    size_t item_size_;
    std::vector<uint8_t> bytes_;
    size_t begin_ = 0;
    size_t end_ = 0;
    std::vector<gr::tag_t> tags_;
};

} // namespace gr::bmpgmdd
