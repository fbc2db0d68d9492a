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
    static sptr make(const std::string& code, bool packed_input = false,
                     bool packed_output = false);
};

} // namespace gr::bmpgmdd
