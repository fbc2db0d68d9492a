#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/api.h>

namespace gr::bmpgmdd {

//! k information bits in, n code bits out. A last frame that is not full is filled with zeros.
class BMPGMDD_API product_encoder : public virtual gr::block {
public:
    using sptr = std::shared_ptr<product_encoder>;

    //! \param code such as "256,239"
    //! \param packed_input, packed_output eight bits a byte, most significant first
    //! \param length_tag the key of a tagged stream's length tag, or empty. Each packet, of any
    //! number of bytes, is then coded by itself, with its last frame shortened.
    static sptr make(const std::string& code, bool packed_input = false, bool packed_output = false,
                     const std::string& length_tag = "");

    //! Packets that were cut short, or were not from 1 byte to 16 MiB in whole bytes.
    virtual uint64_t packets_dropped() const = 0;
};

} // namespace gr::bmpgmdd
