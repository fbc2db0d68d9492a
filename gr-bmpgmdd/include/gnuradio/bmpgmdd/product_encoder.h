#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/api.h>

namespace gr::bmpgmdd {

//! Encodes a turbo product code (TPC) or a zipper code, from k information bits to n code bits per
//! frame. An incomplete last frame is padded with zeros.
class BMPGMDD_API product_encoder : public virtual gr::block {
public:
    using sptr = std::shared_ptr<product_encoder>;

    //! \param code the code's name, such as "256,239"
    //! \param packed_input, packed_output whether each byte has eight bits, most significant first
    //! \param length_tag the key of a tagged stream's length tag, or an empty string. With a key,
    //! each packet is encoded separately and may have up to 16 MiB. The last frame of the
    //! packet is shortened to fit.
    static sptr make(const std::string& code, bool packed_input = false, bool packed_output = false,
                     const std::string& length_tag = "");

    //! Returns the number of packets that were truncated, or whose length was not a whole number of
    //! bytes from 1 byte to 16 MiB.
    virtual uint64_t packets_dropped() const = 0;
};

} // namespace gr::bmpgmdd
