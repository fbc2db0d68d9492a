#pragma once

#include <gnuradio/bmpgmdd/api.h>

#include <string>

namespace gr::bmpgmdd {

// A decoder block that can log advice for its user when decoding fails. The advice comes from the
// block's creator, because only the creator knows whether the user chose the algorithm.
class BMPGMDD_API Advisable {
public:
    // Sets the text that the block logs at its first failed frame. Call this method before the
    // flowgraph starts.
    virtual void advise_on_failure(const std::string& advice) = 0;

protected:
    ~Advisable() = default;
};

} // namespace gr::bmpgmdd
