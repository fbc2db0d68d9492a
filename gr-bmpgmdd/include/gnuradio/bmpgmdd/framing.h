#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/api.h>

#include <optional>

namespace gr::bmpgmdd {

//! What a framer sends.
enum class payload_source { stream, pdus, test_pattern };

//! Bytes, or PDUs on the port "pdus", in; the information bits of frames out. Each frame has a
//! header with its length and sequence number, and a CRC-32.
class BMPGMDD_API framer : public virtual gr::block {
public:
    using sptr = std::shared_ptr<framer>;

    //! \param test_frames the length of a test pattern; 0 is endless
    //! \param air the version of the frame format
    //! \param identity the stream ID, below 2^24, for a repeatable signal; the default is random
    static sptr make(const std::string& code, payload_source source = payload_source::stream,
                     uint64_t test_frames = 0, int air = 2,
                     std::optional<uint32_t> identity = std::nullopt);

    virtual uint64_t frames() const = 0;
    virtual uint64_t pdus_dropped() const = 0;
};

//! Information bits in. Whole packets go to the port "pdus", and the bytes of every good frame to
//! the output, if it is connected. There each frame starts with the tag "sequence", and the first
//! of another transmission also with "restart". A stream in frame format 2 also has "offset" and
//! "identity".
class BMPGMDD_API deframer : public virtual gr::block {
public:
    using sptr = std::shared_ptr<deframer>;

    static sptr make(const std::string& code);

    virtual uint64_t frames_good() const = 0;
    virtual uint64_t frames_lost() const = 0;
    virtual uint64_t packets() const = 0;
    virtual uint64_t bytes_delivered() const = 0;
    //! The bits of a test pattern that were compared, and those that were wrong.
    virtual uint64_t pattern_bits() const = 0;
    virtual uint64_t pattern_errors() const = 0;
    //! The length of the first stream of which a byte was heard, or -1 until its end has come.
    virtual int64_t stream_length() const = 0;
    //! The payload bytes of a full frame.
    virtual size_t capacity() const = 0;
    //! Packets that are missing between whole ones of the same sender, in frame format 2.
    virtual uint64_t packets_lost() const = 0;
};

} // namespace gr::bmpgmdd
