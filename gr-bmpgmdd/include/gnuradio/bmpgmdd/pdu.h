#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/api.h>
#include <gnuradio/bmpgmdd/decoder_options.h>

namespace gr::bmpgmdd {

//! Encodes each PDU on the port "in", which must have from 1 byte to 16 MiB. The coded packet goes
//! to the port "out" as packed bytes.
class BMPGMDD_API pdu_encoder : public virtual gr::block {
public:
    using sptr = std::shared_ptr<pdu_encoder>;

    static sptr make(const std::string& code);

    //! Returns the number of messages that were not PDUs of bytes, or had an invalid length.
    virtual uint64_t pdus_dropped() const = 0;
};

//! Decodes each PDU of soft values on the port "in", and sends the packet's bytes to the port
//! "out". The block adds "ok", "iterations", "corrected" and "plausible" to the metadata.
class BMPGMDD_API pdu_decoder : public virtual gr::block {
public:
    using sptr = std::shared_ptr<pdu_decoder>;

    //! \param int8_input whether the soft values are signed bytes instead of floats
    //! \param drop_bad whether to output only the packets that are plausible
    //! \param hard_input whether the input is hard decisions, as bytes of 0 and 1
    static sptr make(const std::string& code, const decoder_options& options = {},
                     bool int8_input = false, bool drop_bad = false, bool hard_input = false);

    virtual uint64_t frames() const = 0;
    virtual uint64_t frames_failed() const = 0;
    //! Returns the number of frames that `drop_bad` removed.
    virtual uint64_t frames_dropped() const = 0;
    //! Returns the number of packets that `drop_bad` removed, plus the messages that had the wrong
    //! type or a length that no coded packet has.
    virtual uint64_t pdus_dropped() const = 0;
};

} // namespace gr::bmpgmdd
