#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/api.h>

namespace gr::bmpgmdd {

//! Measures error rates by comparing the sent information bits on input 0 with the decoded bits on
//! input 1. Only complete frames are counted.
class BMPGMDD_API ber_sink : public virtual gr::block {
public:
    using sptr = std::shared_ptr<ber_sink>;

    //! \param max_frame_errors, max_frames the counts that end the flowgraph; 0 means no limit
    static sptr make(const std::string& code, uint64_t max_frame_errors = 0,
                     uint64_t max_frames = 0);

    virtual uint64_t frames() const = 0;
    virtual uint64_t frame_errors() const = 0;
    virtual uint64_t bit_errors() const = 0;
    //! Returns the sum over all frames of the squared number of bit errors, from which a confidence
    //! interval can be computed.
    virtual double bit_errors_squared() const = 0;
    //! Returns the bit error rate, or 0 until a frame has been counted.
    virtual double ber() const = 0;
    virtual double fer() const = 0;
    virtual void reset_counters() = 0;
};

} // namespace gr::bmpgmdd
