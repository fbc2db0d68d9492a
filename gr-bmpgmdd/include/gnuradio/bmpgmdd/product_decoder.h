#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/api.h>
#include <gnuradio/bmpgmdd/decoder_config.h>

namespace gr::bmpgmdd {

//! Decodes a turbo product code (TPC) or a zipper code, from n soft values to k information bits
//! per frame. The first bit of each frame, or of each packet, has the tags "ok", "iterations",
//! "corrected" and "plausible". The port "status" sends the same values as a dictionary.
class BMPGMDD_API product_decoder : public virtual gr::block {
public:
    using sptr = std::shared_ptr<product_decoder>;

    //! Throws std::invalid_argument, naming the settings that are invalid or in conflict.
    static sptr make(const decoder_config& config);

    //! This overload accepts the settings as separate arguments.
    //! \param code the code's name, such as "256,239"
    //! \param frame_tag the key of a tag that marks where frames start, or an empty string
    //! \param int8_input whether the soft values are signed bytes instead of floats
    //! \param packed_output whether to output eight bits per byte, most significant first
    //! \param frames_per_tag the number of frames that follow each `frame_tag`; 0 means no limit
    //! \param length_tag the key of a tagged stream's length tag, or an empty string
    //! \param drop_bad whether to output only the frames, or the packets, that are plausible
    //! \param hard_input whether the input is hard decisions, as bytes of 0 and 1
    static sptr make(const std::string& code, const decoder_options& options = {},
                     const std::string& frame_tag = "", bool int8_input = false,
                     bool packed_output = false, uint64_t frames_per_tag = 0,
                     const std::string& length_tag = "", bool drop_bad = false,
                     bool hard_input = false);

    virtual uint64_t frames() const = 0;
    virtual uint64_t frames_failed() const = 0;
    virtual uint64_t total_iterations() const = 0;
    virtual uint64_t total_corrected() const = 0;
    //! Returns the number of soft values that belonged to no complete frame or packet.
    virtual uint64_t items_dropped() const = 0;
    //! Returns the number of frames that `drop_bad` removed.
    virtual uint64_t frames_dropped() const = 0;
    //! Returns the number of packets that `drop_bad` removed, that were truncated, or that had a
    //! length that no coded packet has.
    virtual uint64_t packets_dropped() const = 0;
    //! Returns the time spent decoding, in seconds.
    virtual double seconds() const = 0;
    virtual void reset_counters() = 0;
    virtual std::string simd_target() const = 0;
};

} // namespace gr::bmpgmdd
