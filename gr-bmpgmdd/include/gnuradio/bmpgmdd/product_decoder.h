#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/api.h>
#include <gnuradio/bmpgmdd/decoder_config.h>

namespace gr::bmpgmdd {

//! n soft values in, k information bits out. The first bit of each frame, or of each packet, has
//! the tags "ok", "iterations", "corrected" and "plausible", and the port "status" gives the same
//! as a dictionary.
class BMPGMDD_API product_decoder : public virtual gr::block {
public:
    using sptr = std::shared_ptr<product_decoder>;

    //! Throws std::invalid_argument, naming the settings that are wrong or do not go together.
    static sptr make(const decoder_config& config);

    //! The same with the settings as arguments.
    //! \param code such as "256,239"
    //! \param frame_tag the key of a tag that marks where frames start, or empty
    //! \param int8_input signed bytes in place of floats
    //! \param packed_output eight bits a byte, most significant first
    //! \param frames_per_tag how many frames follow each `frame_tag`; 0 is no limit
    //! \param length_tag the key of a tagged stream's length tag, or empty
    //! \param drop_bad give out only the frames, or the packets, that are plausible
    //! \param hard_input bytes of 0 and 1 in place of floats
    static sptr make(const std::string& code, const decoder_options& options = {},
                     const std::string& frame_tag = "", bool int8_input = false,
                     bool packed_output = false, uint64_t frames_per_tag = 0,
                     const std::string& length_tag = "", bool drop_bad = false,
                     bool hard_input = false);

    virtual uint64_t frames() const = 0;
    virtual uint64_t frames_failed() const = 0;
    virtual uint64_t total_iterations() const = 0;
    virtual uint64_t total_corrected() const = 0;
    //! Soft values that belonged to no whole frame or packet.
    virtual uint64_t items_dropped() const = 0;
    //! Frames that `drop_bad` left out.
    virtual uint64_t frames_dropped() const = 0;
    //! Packets that it left out, that were cut short, or that had a length that none codes to.
    virtual uint64_t packets_dropped() const = 0;
    //! The time spent decoding.
    virtual double seconds() const = 0;
    virtual void reset_counters() = 0;
    virtual std::string simd_target() const = 0;
};

} // namespace gr::bmpgmdd
