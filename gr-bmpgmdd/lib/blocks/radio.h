// The stages inside the transmitter and the receiver. They are not installed as headers.
#pragma once

#include "link/first_stream.h"
#include "modem/rx/frame_observation.h"

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/framing.h>

#include <deque>
#include <functional>

namespace gr::bmpgmdd {

// The framer puts these on the first and the last frame of a burst, the mapper on its first and
// last symbol, and the shaper on its first and last sample. The first holds the burst's length in
// those items, or 0 if that is not yet known.
constexpr const char* kBurstStartTag = "burst_start";
constexpr const char* kBurstEndTag = "burst_end";
// At the start of each frame of packets. Any other tag is a PDU's metadata, and is passed on.
constexpr const char* kFrameTag = "bmpgmdd_frame";

// On the framer's input. One marks the last byte that is at hand, which then goes out at once. The
// other marks the first byte of each repetition of a file, and holds the file's stream ID.
constexpr const char* kFlushTag = "bmpgmdd_flush";
constexpr const char* kRepetitionTag = "bmpgmdd_repetition";

// On the front end's symbols, as shares of the symbol rate.
constexpr const char* kCoarseCfoTag = "coarse_cfo";
constexpr const char* kClockOffsetTag = "clock_offset";
// On a frame's first LLR, with the bytes of a FrameObservation.
constexpr const char* kObservationTag = "bmpgmdd_observation";

// Tells a framer, from any thread, that a frame has reached the transmitter's output, and whether
// the sinks there can take a burst whose length is not known at its start.
using FrameNotice = std::function<void(bool bursts_may_stay_open)>;

// Makes a framer of PDUs wait for that notice of each of its frames.
FrameNotice pace(const framer::sptr& block);

// What the receiver and `rx` ask of a deframer, beyond its public methods.
class DeframerInternals {
public:
    // Returns the observations of the frames since the last call.
    virtual std::deque<FrameObservation> take_observations() = 0;

    virtual double channel_ber() const = 0;

    // Those that the receiver shows: of frames, lost packets, and errors.
    virtual void reset_counters() = 0;

    // From now on the output has only the first stream, and each of its frames the tag "offset".
    virtual void keep_first_stream(const FirstStream::Rules& rules) = 0;
    virtual FirstStream::State first_stream() const = 0;

protected:
    ~DeframerInternals() = default;
};

BMPGMDD_API DeframerInternals& internals_of(deframer& block);

// The code that goes between the framer and the mapper, or the synchroniser and the deframer.
BMPGMDD_API std::string transmitted_code(const std::string& code, int format);

// Code bits in; scrambled symbols out, each frame after a preamble, each burst between idle ones.
BMPGMDD_API gr::block_sptr frame_mapper(const std::string& code, int bits_per_symbol, int format);

// The mapper's symbols in; samples out. `pulse` has `phases` values a symbol.
BMPGMDD_API gr::block_sptr pulse_shaper(const std::vector<float>& pulse, size_t phases, double sps);

// The shaper's samples in; the same out, with the tags by which SDR sinks start and end a burst,
// and the silence that gets each burst through the sinks that it feeds and out of a device's queue.
class BMPGMDD_API device_drain : public virtual gr::block {
public:
    using sptr = std::shared_ptr<device_drain>;

    // Silence fills each burst up to a multiple of `pad_to` samples.
    static sptr make(uint64_t pad_to);

    // For PDUs: tells their framer of each frame, and keeps little more than one in its buffer.
    virtual void set_pace_of(const framer::sptr& source, size_t samples_a_frame) = 0;

    // How often a gr-soapy sink's device must have run out of samples.
    virtual uint64_t underflows() const = 0;
};

// From 2 to 8 samples a symbol in; symbols out. `pulse` has `phases` values a sample.
BMPGMDD_API gr::block_sptr front_end(const std::vector<float>& pulse, size_t phases, double sps,
                                     double rolloff);

// Symbols in; whole frames of descrambled LLRs out, in the order of the newest frame format. The
// port "symbols" has some of each frame.
class BMPGMDD_API frame_synchroniser : public virtual gr::block {
public:
    using sptr = std::shared_ptr<frame_synchroniser>;

    static sptr make(const std::string& code, int bits_per_symbol);

    virtual bool locked() const = 0;
    virtual uint64_t preambles() const = 0;
    // The last frame's Es/N0, or 0 once frames have stopped coming.
    virtual double snr() const = 0;
    // The last frame's CFO, in cycles a symbol.
    virtual double cfo() const = 0;
};

} // namespace gr::bmpgmdd
