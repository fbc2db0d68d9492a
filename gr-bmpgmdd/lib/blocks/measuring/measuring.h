// Blocks that the command line measures with. They are not installed as headers.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/api.h>

namespace gr::bmpgmdd {

// Bits in; real BPSK symbols out, or complex ones if there are points; with Gaussian noise.
// GNU Radio's channel model draws from too small a pool of noise for error rates.
class BMPGMDD_API gaussian_channel : public virtual gr::block {
public:
    using sptr = std::shared_ptr<gaussian_channel>;

    // Each frame gets the noise that FrameSource gives it. Zeros fill its last symbol.
    static sptr make(size_t frame, const std::vector<gr_complex>& points, double noise_variance,
                     uint64_t seed, uint64_t first_frame);

    // BPSK symbols that the noise gave the wrong sign.
    virtual uint64_t errors() const = 0;
};

// Bits in; the LLRs that FrameSource gives them under Rayleigh fading out.
BMPGMDD_API gr::block_sptr fading_channel(size_t frame, const std::vector<gr_complex>& points,
                                          double noise_variance, uint64_t seed,
                                          uint64_t first_frame);

// The information bits that FrameSource gives these frames.
BMPGMDD_API gr::block_sptr random_frames(size_t frame, uint64_t seed, uint64_t first_frame,
                                         uint64_t frames);

// Bytes in; their bits out, with zeros to fill the last frame.
BMPGMDD_API gr::block_sptr whole_frames(size_t frame);

// Plays some items over and over, for `total` items, as fast as memory allows. With a
// `packet_length`, they are a tagged stream, whose key is "packet_len".
BMPGMDD_API gr::block_sptr replay(std::vector<uint8_t> bytes, size_t item_size, uint64_t total,
                                  size_t packet_length);

// A sink that keeps `count` items, from item `first` on, and costs nothing for the others.
class BMPGMDD_API capture : public virtual gr::block {
public:
    using sptr = std::shared_ptr<capture>;

    static sptr make(size_t item_size, uint64_t first, size_t count);

    virtual const std::vector<uint8_t>& bytes() const = 0;
    // All the items that have come.
    virtual uint64_t total() const = 0;
};

} // namespace gr::bmpgmdd
