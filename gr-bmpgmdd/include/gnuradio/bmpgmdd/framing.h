#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/api.h>

#include <optional>

namespace gr::bmpgmdd {

//! What a framer sends.
enum class payload_source { stream, pdus, test_pattern };

//! Splits a byte stream, or the PDUs on the port "pdus", into frames, and outputs the information
//! bits of each frame. Each frame has a header with its length and sequence number, and a CRC-32.
class BMPGMDD_API framer : public virtual gr::block {
public:
    using sptr = std::shared_ptr<framer>;

    //! \param test_frames the length of a test pattern in frames; 0 means no limit
    //! \param air the version of the frame format
    //! \param identity the stream ID, below 2^24. Set it for a repeatable signal; the default is
    //! random.
    static sptr make(const std::string& code, payload_source source = payload_source::stream,
                     uint64_t test_frames = 0, int air = 2,
                     std::optional<uint32_t> identity = std::nullopt);

    virtual uint64_t frames() const = 0;
    virtual uint64_t pdus_dropped() const = 0;
};

//! Checks decoded frames and extracts their payload. The input is information bits.
//!
//! Complete packets go to the port "pdus". The bytes of every frame that passes its CRC go to the
//! output, if the output is connected. On the output, each frame starts with the tag "sequence",
//! and the first frame of a new transmission also has the tag "restart". A stream in frame format 2
//! also has the tags "offset" and "identity".
class BMPGMDD_API deframer : public virtual gr::block {
public:
    using sptr = std::shared_ptr<deframer>;

    static sptr make(const std::string& code);

    virtual uint64_t frames_good() const = 0;
    virtual uint64_t frames_lost() const = 0;
    virtual uint64_t packets() const = 0;
    virtual uint64_t bytes_delivered() const = 0;
    //! These return the numbers of test pattern bits that were compared, and that were in error.
    virtual uint64_t pattern_bits() const = 0;
    virtual uint64_t pattern_errors() const = 0;
    //! Returns the length in bytes of the first stream from which any data was received, or -1
    //! until the end of that stream has been received.
    virtual int64_t stream_length() const = 0;
    //! Returns the number of payload bytes in a full frame.
    virtual size_t capacity() const = 0;
    //! Returns the number of packets that are missing between complete packets from the same
    //! sender. Frame format 1 does not number its packets, so its losses are not counted.
    virtual uint64_t packets_lost() const = 0;
};

} // namespace gr::bmpgmdd
