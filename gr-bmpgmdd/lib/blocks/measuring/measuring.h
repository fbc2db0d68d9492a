// This header declares the blocks that the command line uses for measurements. It is not installed.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/api.h>

namespace gr::bmpgmdd {

// Maps bits to symbols and adds Gaussian noise. The symbols are real BPSK if `points` is empty, and
// otherwise complex. GNU Radio's own channel model draws from a pool of noise samples that is too
// small for measuring error rates.
class BMPGMDD_API gaussian_channel : public virtual gr::block {
public:
    using sptr = std::shared_ptr<gaussian_channel>;

    // Each frame gets the same noise as in FrameSource. Its last symbol is padded with zero bits.
    static sptr make(size_t frame, const std::vector<gr_complex>& points, double noise_variance,
                     uint64_t seed, uint64_t first_frame);

    // Returns the number of BPSK symbols whose sign the noise reversed.
    virtual uint64_t errors() const = 0;
};

// Converts bits to the LLRs that FrameSource produces for them under Rayleigh fading.
BMPGMDD_API gr::block_sptr fading_channel(size_t frame, const std::vector<gr_complex>& points,
                                          double noise_variance, uint64_t seed,
                                          uint64_t first_frame);

// Outputs the information bits that FrameSource produces for these frames.
BMPGMDD_API gr::block_sptr random_frames(size_t frame, uint64_t seed, uint64_t first_frame,
                                         uint64_t frames);

// Unpacks bytes to bits, and pads the last frame with zeros.
BMPGMDD_API gr::block_sptr whole_frames(size_t frame);

// Repeats the given items until `total` items have been output, as fast as memory allows. With a
// `packet_length`, the output is a tagged stream whose key is "packet_len".
BMPGMDD_API gr::block_sptr replay(std::vector<uint8_t> bytes, size_t item_size, uint64_t total,
                                  size_t packet_length);

// A sink that keeps `count` items from item `first` on, and discards the others without copying.
class BMPGMDD_API capture : public virtual gr::block {
public:
    using sptr = std::shared_ptr<capture>;

    static sptr make(size_t item_size, uint64_t first, size_t count);

    virtual const std::vector<uint8_t>& bytes() const = 0;
    // Returns the number of items that have arrived, including the discarded items.
    virtual uint64_t total() const = 0;
};

} // namespace gr::bmpgmdd
