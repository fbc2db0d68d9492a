#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/api.h>
#include <gnuradio/bmpgmdd/decoder_options.h>

namespace gr::bmpgmdd {

//! PDUs of 1 byte to 16 MiB on the port "in"; their coded packets on "out", as packed bytes.
class BMPGMDD_API pdu_encoder : public virtual gr::block {
public:
    using sptr = std::shared_ptr<pdu_encoder>;

    static sptr make(const std::string& code);

    //! Messages that were no PDUs of bytes, or of no possible length.
    virtual uint64_t pdus_dropped() const = 0;
};

//! PDUs of soft values on the port "in"; their packets on "out", as bytes. The metadata gains "ok",
//! "iterations", "corrected" and "plausible".
class BMPGMDD_API pdu_decoder : public virtual gr::block {
public:
    using sptr = std::shared_ptr<pdu_decoder>;

    //! \param int8_input signed bytes in place of floats
    //! \param drop_bad give out only the packets that are plausible
    //! \param hard_input bytes of 0 and 1 in place of floats
    static sptr make(const std::string& code, const decoder_options& options = {},
                     bool int8_input = false, bool drop_bad = false, bool hard_input = false);

    virtual uint64_t frames() const = 0;
    virtual uint64_t frames_failed() const = 0;
    //! Frames that `drop_bad` left out.
    virtual uint64_t frames_dropped() const = 0;
    //! Packets that it left out, and messages of another type or of a length that none codes to.
    virtual uint64_t pdus_dropped() const = 0;
};

} // namespace gr::bmpgmdd
