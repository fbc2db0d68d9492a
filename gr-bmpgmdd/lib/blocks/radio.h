// The stages inside the transmitter and the receiver. They are not installed as headers.
#pragma once

#include "link/first_stream.h"
#include "modem/rx/frame_observation.h"

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/decoder_options.h>
#include <gnuradio/bmpgmdd/framing.h>

#include <deque>
#include <string_view>

namespace gr::bmpgmdd {

// The modulator puts these on the first and the last symbol of a burst, and the shaper on its first
// and last sample. The first holds the burst's length in those items, or 0 if that is not yet
// known.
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

struct ModeName {
    std::string code;
    std::string modulation;
};

// What `tx` asks of a transmitter's framer of packets, beyond its public methods.
class PacketControls {
public:
    // Any thread may call this. Unlike a PDU, the packet may be empty.
    virtual void post_packet(std::string_view bytes) = 0;

    // Ends the block once the packets that have been posted are sent. Those that are still waiting
    // after so many seconds are dropped. Any thread may call this.
    virtual void end_packets(double seconds) = 0;

    // Drops the packets that would wait longer for the air. Call it before the flowgraph starts.
    virtual void limit_delay(double symbol_rate, double seconds) = 0;

    virtual uint64_t packets_sent() const = 0;

protected:
    ~PacketControls() = default;
};

// What the transmitter and `tx` ask of a modulator to choose its mode.
class ModeControls {
public:
    // What is not given stays as it is. A change selects format 3, or else it throws
    // std::invalid_argument with the cause.
    virtual void set_mode(const std::optional<std::string>& code,
                          const std::optional<std::string>& modulation) = 0;

    // Makes the modes take turns, for so many frames each. Call it before the flowgraph starts.
    virtual void sweep(const std::vector<ModeName>& modes, uint64_t frames_each) = 0;

protected:
    ~ModeControls() = default;
};

// A framer that gives out symbols: each frame after a preamble, and each burst between idle ones.
// Its port "mode" takes a new mode, unless `may_signal` is false.
BMPGMDD_API framer::sptr modulator(const ModeName& mode, int version, bool may_signal,
                                   payload_source source, uint64_t test_frames,
                                   std::optional<uint32_t> identity);
BMPGMDD_API ModeControls& mode_controls(framer& block);
BMPGMDD_API PacketControls& packet_controls(framer& block);

// What the receiver and `rx` ask of a deframer, beyond its public methods.
class DeframerInternals {
public:
    // Returns the observations of the frames since the last call. None are kept before the first
    // call.
    virtual std::deque<FrameObservation> take_observations() = 0;

    // Returns the mode of the last frame, if there has been one.
    virtual std::optional<ModeName> last_mode() const = 0;

    // The margins on the port "status" are for this decoder. Call it before the flowgraph starts.
    virtual void set_decoder(const decoder_options& options) = 0;

    virtual double channel_ber() const = 0;
    virtual uint64_t headers_lost() const = 0;

    // Those that the receiver shows: of frames, lost packets, and errors.
    virtual void reset_counters() = 0;

    // From now on the output has only the first stream, and each of its frames the tag "offset".
    virtual void keep_first_stream(const FirstStream::Rules& rules) = 0;
    virtual FirstStream::State first_stream() const = 0;

    // From now on the output has only complete packets, each behind its length in four bytes, most
    // significant first. Unlike a message port, a stream holds the receiver up if it is not read.
    virtual void give_packets() = 0;

protected:
    ~DeframerInternals() = default;
};

BMPGMDD_API DeframerInternals& internals_of(deframer& block);

// The modulator's symbols in; samples out. `pulse` has `phases` values a symbol.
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

// Symbols in; whole frames of descrambled LLRs out, in the order of format 2's interleaver. The
// port "symbols" has some of each frame.
class BMPGMDD_API frame_synchroniser : public virtual gr::block {
public:
    using sptr = std::shared_ptr<frame_synchroniser>;

    // The mode is that of formats 1 and 2.
    static sptr make(const std::string& code, int bits_per_symbol);

    // Leaves out the frames of the other formats. Call it before the flowgraph starts.
    virtual void take_only(int version) = 0;

    virtual bool locked() const = 0;
    virtual uint64_t preambles() const = 0;
    // The last frame's Es/N0, or 0 once frames have stopped coming.
    virtual double snr() const = 0;
    // The last frame's CFO, in cycles a symbol.
    virtual double cfo() const = 0;
};

// The synchroniser's LLRs in; the bits of each frame's bytes out. `code` is that of formats 1
// and 2.
BMPGMDD_API gr::block_sptr link_decoder(const std::string& code, const decoder_options& options);

} // namespace gr::bmpgmdd
