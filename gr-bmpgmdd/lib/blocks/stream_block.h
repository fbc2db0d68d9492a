#pragma once

#include <gnuradio/block.h>
#include <gnuradio/io_signature.h>

#include <chrono>

namespace gr::bmpgmdd {

inline gr::io_signature::sptr one_stream(int item_size) {
    return gr::io_signature::make(1, 1, item_size);
}
inline gr::io_signature::sptr no_stream() { return gr::io_signature::make(0, 0, 0); }

// The key of a tag that an option names. No tag has the key of an empty name.
inline pmt::pmt_t tag_key(const std::string& name) {
    return name.empty() ? pmt::PMT_NIL : pmt::intern(name);
}

inline double steady_seconds() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

// What a length tag says, or 0 if that is no count.
uint64_t length_in(const gr::tag_t& tag);

// The base of every block: it gets large buffers, word of the end of the input, and a reset.
//
// GNU Radio's own way to large buffers, an output multiple, would hang or fail a flowgraph whose
// user has asked for small ones.
class StreamBlock : public virtual gr::block {
public:
    bool check_topology(int inputs, int outputs) override;
    bool start() final;

protected:
    // GNU Radio empties every buffer when a flowgraph starts again or is unlocked. A block must
    // then drop the parts of frames that it holds, or all later frames would be out of step.
    virtual void reset() = 0;

    // `inputs` and `outputs` give the rate. Buffers are asked to hold `frames` times as many.
    void set_frame(size_t inputs, size_t outputs, size_t frames);

    // Asks the input's buffer to hold this many frames more.
    void enlarge_input_buffer(size_t frames) { frames_ += frames; }

    // The items that remain on the shortest input that has ended, or SIZE_MAX if none has.
    size_t items_left() const;
    bool input_has_ended() const { return items_left() != SIZE_MAX; }
    bool input_ends_after(size_t available) const { return items_left() == available; }

    // The most items that every input's buffer can be relied on to hold.
    size_t input_capacity() const;

    // Enough frames of this many bytes to keep the scheduler's share of the time small.
    static size_t frames_per_buffer(size_t frame_bytes);

    // The tags of the next `count` items of input 0, in order, but for the first `known` items.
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

// Output that waits for room, with its tags.
class Outbox {
public:
    explicit Outbox(size_t item_size) : item_size_(item_size) {}

    // Room for `count` more items.
    template <class Item> Item* append(size_t count) {
        reserve(count * item_size_);
        end_ += count * item_size_;
        return reinterpret_cast<Item*>(bytes_.data() + end_ - count * item_size_);
    }

    // Gives up the last `count` of them.
    void take_back(size_t count) { end_ -= count * item_size_; }

    // The offset counts from the start of the stream.
    void add_tag(const gr::tag_t& tag) { tags_.push_back(tag); }

    // A blank tag to fill in, which spares short frames the counted copies of its parts.
    gr::tag_t& new_tag() { return tags_.emplace_back(); }

    size_t size() const { return (end_ - begin_) / item_size_; }
    bool empty() const { return begin_ == end_; }
    void clear();

    // Moves what fits to output 0 of the block, after `written` items, and returns how many.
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
