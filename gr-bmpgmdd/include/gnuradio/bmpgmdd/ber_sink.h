#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/api.h>

namespace gr::bmpgmdd {

//! Compares the sent information bits on input 0 with the decoded ones on input 1, by whole frames.
class BMPGMDD_API ber_sink : public virtual gr::block {
public:
    using sptr = std::shared_ptr<ber_sink>;

    //! \param max_frame_errors, max_frames end the flowgraph there; 0 is no limit
    static sptr make(const std::string& code, uint64_t max_frame_errors = 0,
                     uint64_t max_frames = 0);

    virtual uint64_t frames() const = 0;
    virtual uint64_t frame_errors() const = 0;
    virtual uint64_t bit_errors() const = 0;
    //! The sum over frames of the square of their bit errors, for confidence intervals.
    virtual double bit_errors_squared() const = 0;
    //! 0 until a frame has been counted.
    virtual double ber() const = 0;
    virtual double fer() const = 0;
    virtual void reset_counters() = 0;
};

} // namespace gr::bmpgmdd
