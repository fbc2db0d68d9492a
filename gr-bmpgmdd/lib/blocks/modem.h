// The stages inside the transmitter and the receiver. They are not installed as headers.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/api.h>

namespace gr::bmpgmdd {

// The framer puts these on the first and the last frame of a burst.
constexpr const char* kBurstStartTag = "burst_start";
constexpr const char* kBurstEndTag = "burst_end";

// Code bits in; scrambled symbols out, each frame after a sync word, each burst between idle ones.
BMPGMDD_API gr::block_sptr frame_mapper(const std::string& code, int bits_per_symbol);

// Passes samples on, and adds zeros at their end.
BMPGMDD_API gr::block_sptr trailing_silence(size_t samples);

// The matched filter's output at four samples a symbol in; one sample a symbol out.
BMPGMDD_API gr::block_sptr symbol_timing();

// Symbols in; whole frames of descrambled LLRs out. The port "symbols" has some of each frame.
class BMPGMDD_API frame_synchroniser : public virtual gr::block {
public:
    using sptr = std::shared_ptr<frame_synchroniser>;

    static sptr make(const std::string& code, int bits_per_symbol);

    virtual bool locked() const = 0;
    // Of the last frame: Es/N0, and the carrier offset in cycles a symbol.
    virtual double snr() const = 0;
    virtual double frequency() const = 0;
    // The mean over the frames of the error rate that their Es/N0 gives.
    virtual double expected_ber() const = 0;
};

} // namespace gr::bmpgmdd
