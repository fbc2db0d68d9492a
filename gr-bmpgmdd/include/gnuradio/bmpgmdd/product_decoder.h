#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/api.h>
#include <gnuradio/bmpgmdd/decoder_options.h>

namespace gr::bmpgmdd {

//! n soft values in, k information bits out. Each frame's first bit has the tags "ok", "iterations"
//! and "corrected", and the port "status" gives the same as a dictionary.
class BMPGMDD_API product_decoder : public virtual gr::block {
public:
    using sptr = std::shared_ptr<product_decoder>;

    //! \param code such as "256,239"
    //! \param frame_tag the key of a tag that marks where frames start, or empty
    //! \param int8_input signed bytes in place of floats
    //! \param packed_output eight bits a byte, most significant first
    static sptr make(const std::string& code, const decoder_options& options = {},
                     const std::string& frame_tag = "", bool int8_input = false,
                     bool packed_output = false);

    virtual uint64_t frames() const = 0;
    virtual uint64_t frames_failed() const = 0;
    virtual uint64_t total_iterations() const = 0;
    virtual uint64_t total_corrected() const = 0;
    //! Soft values that belonged to no whole frame.
    virtual uint64_t items_dropped() const = 0;
    //! The time spent decoding.
    virtual double seconds() const = 0;
    virtual void reset_counters() = 0;
    virtual std::string simd_target() const = 0;
};

} // namespace gr::bmpgmdd
