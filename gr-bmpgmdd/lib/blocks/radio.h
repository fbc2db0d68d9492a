// This header declares the blocks inside the transmitter and the receiver. It is not installed.
#pragma once

#include "link/first_stream.h"
#include "modem/rx/frame_observation.h"

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/decoder_options.h>
#include <gnuradio/bmpgmdd/framing.h>

#include <deque>
#include <string_view>
#include <utility>

namespace gr::bmpgmdd {

// The modulator puts these tags on the first and the last symbol of a burst, and the pulse shaper
// puts them on the first and the last sample. The start tag's value is the burst's length in
// symbols or samples, or 0 if the length is not yet known.
constexpr const char* kBurstStartTag = "burst_start";
constexpr const char* kBurstEndTag = "burst_end";
// This tag marks the start of each frame of packets. Any other tag inside the transmitter comes
// from a PDU's metadata, and is passed on.
constexpr const char* kFrameTag = "bmpgmdd_frame";

// These tags are on the framer's input. The flush tag marks the last byte that is available, and
// makes the framer send it immediately. The repetition tag marks the first byte of each repetition
// of a file, and its value is the file's stream ID.
constexpr const char* kFlushTag = "bmpgmdd_flush";
constexpr const char* kRepetitionTag = "bmpgmdd_repetition";

// The front end puts these tags on its symbols. Their values are fractions of the symbol rate.
constexpr const char* kCoarseCfoTag = "coarse_cfo";
constexpr const char* kClockOffsetTag = "clock_offset";

// The names of a code and of a modulation, in that order. Python sees the pair as a tuple.
using ModeName = std::pair<std::string, std::string>;

// The private interface through which `bmpgmdd tx` sends packets to a transmitter's framer.
class PacketControls {
public:
    // Queues a packet, which unlike a PDU may be empty. Any thread may call this method.
    virtual void post_packet(std::string_view bytes) = 0;

    // Ends the block once the posted packets have been sent. Packets that are still waiting after
    // `seconds` are dropped. Any thread may call this method.
    virtual void end_packets(double seconds) = 0;

    // Makes the framer drop each packet that would wait longer than `seconds` to be transmitted.
    // Call this method before the flowgraph starts.
    virtual void limit_delay(double symbol_rate, double seconds) = 0;

    virtual uint64_t packets_sent() const = 0;

protected:
    ~PacketControls() = default;
};

// The private interface through which the transmitter and `bmpgmdd tx` choose a modulator's mode.
class ModeControls {
public:
    // Changes the code, the modulation, or both. A change selects frame format 3. If the change is
    // not possible, the method throws std::invalid_argument with the cause.
    virtual void set_mode(const std::optional<std::string>& code,
                          const std::optional<std::string>& modulation) = 0;

    // Cycles through the modes, and sends `frames_each` frames in each mode. Call this method
    // before the flowgraph starts.
    virtual void sweep(const std::vector<ModeName>& modes, uint64_t frames_each) = 0;

protected:
    ~ModeControls() = default;
};

// Returns a framer that outputs symbols. Each frame starts with a preamble, and each burst starts
// and ends with idle symbols. The port "mode" accepts a new mode, unless `may_signal` is false.
BMPGMDD_API framer::sptr modulator(const ModeName& mode, int version, bool may_signal,
                                   payload_source source, uint64_t test_frames,
                                   std::optional<uint32_t> identity);
BMPGMDD_API ModeControls& mode_controls(framer& block);
BMPGMDD_API PacketControls& packet_controls(framer& block);

// The private interface through which the receiver and `bmpgmdd rx` use a deframer.
class DeframerInternals {
public:
    // Returns the observations of the frames since the previous call. The deframer only starts to
    // keep observations at the first call.
    virtual std::deque<FrameObservation> take_observations() = 0;

    // Returns the mode of the last frame, if there has been one.
    virtual std::optional<ModeName> last_mode() const = 0;

    // Sets the decoder for which the margins on the port "status" are computed. Call this method
    // before the flowgraph starts.
    virtual void set_decoder(const decoder_options& options) = 0;

    virtual double channel_ber() const = 0;
    virtual uint64_t headers_lost() const = 0;

    // Resets the receiver's counts of frames, lost packets and bit errors.
    virtual void reset_counters() = 0;

    // Restricts the output to the first stream, and gives each output frame the tag "offset".
    virtual void keep_first_stream(const FirstStream::Rules& rules) = 0;
    virtual FirstStream::State first_stream() const = 0;

    // Restricts the output to complete packets. Each packet follows its length, which has four
    // bytes, most significant first. Unlike a message port, a stream applies back-pressure to the
    // receiver.
    virtual void give_packets() = 0;

protected:
    ~DeframerInternals() = default;
};

BMPGMDD_API DeframerInternals& internals_of(deframer& block);

// Converts the modulator's symbols to samples. `pulse` has `phases` values per symbol.
BMPGMDD_API gr::block_sptr pulse_shaper(const std::vector<float>& pulse, size_t phases, double sps);

// Passes on the pulse shaper's samples, and adds the tags with which SDR sinks start and end a
// burst. The block also adds the silence that pushes each burst through the buffers of the sinks
// and out of the device's queue.
class BMPGMDD_API device_drain : public virtual gr::block {
public:
    using sptr = std::shared_ptr<device_drain>;

    // Each burst is padded with silence to a multiple of `pad_to` samples.
    static sptr make(uint64_t pad_to);

    // Makes this block tell the framer of PDUs when each frame passes, and limits the block's
    // buffer to little more than one frame.
    virtual void set_pace_of(const framer::sptr& source, size_t samples_per_frame) = 0;

    // Returns how often the device of a gr-soapy sink must have run out of samples.
    virtual uint64_t underflows() const = 0;
};

// Converts a signal with 2 to 8 samples per symbol to symbols. `pulse` has `phases` values per
// sample.
BMPGMDD_API gr::block_sptr front_end(const std::vector<float>& pulse, size_t phases, double sps,
                                     double rolloff);

// Converts symbols to complete frames of descrambled LLRs, in the order of format 2's interleaver.
// The port "symbols" sends some symbols of each frame for display.
class BMPGMDD_API frame_synchroniser : public virtual gr::block {
public:
    using sptr = std::shared_ptr<frame_synchroniser>;

    // The arguments give the mode for frame formats 1 and 2, which do not signal their mode.
    static sptr make(const std::string& code, int bits_per_symbol);

    // Discards the frames of all other formats. Call this method before the flowgraph starts.
    virtual void take_only(int version) = 0;

    virtual bool locked() const = 0;
    virtual uint64_t preambles() const = 0;
    // Returns the Es/N0 of the last frame as a ratio, or 0 once frames have stopped arriving.
    virtual double snr() const = 0;
    // Returns the CFO of the last frame, in cycles per symbol.
    virtual double cfo() const = 0;
};

// Decodes the synchroniser's LLRs, and outputs the bytes of each frame as unpacked bits. `code`
// applies to frame formats 1 and 2, which do not signal their code.
BMPGMDD_API gr::block_sptr link_decoder(const std::string& code, const decoder_options& options);

} // namespace gr::bmpgmdd
