// The stages inside the transmitter and the receiver. They are not installed as headers.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/api.h>

namespace gr::bmpgmdd {

// The framer puts these on the first and the last frame of a burst, and the mapper on its first and
// last symbol. The first holds its length in frames or in symbols, or 0 if that is not yet known.
constexpr const char* kBurstStartTag = "burst_start";
constexpr const char* kBurstEndTag = "burst_end";

// Code bits in; scrambled symbols out, each frame after a sync word, each burst between idle ones.
BMPGMDD_API gr::block_sptr frame_mapper(const std::string& code, int bits_per_symbol);

// The mapper's symbols in; samples out, with the tags by which SDR sinks start and end a burst. If
// it feeds a gr-soapy sink, it adds the silence that gets each burst, and the last one, on the air.
class BMPGMDD_API burst_shaper : public virtual gr::block {
public:
    using sptr = std::shared_ptr<burst_shaper>;

    // `pulse` has `phases` values a symbol.
    static sptr make(const std::vector<float>& pulse, size_t phases, double sps);

    // How often that sink's device must have run out of samples.
    virtual uint64_t underflows() const = 0;
};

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
