#pragma once

#include <gnuradio/bmpgmdd/api.h>

#include <string>

namespace gr::bmpgmdd {

// A decoder block that can be given advice for its user. Only its caller knows whether the user
// chose the algorithm.
class BMPGMDD_API Advisable {
public:
    // The block logs this at its first failed frame. Call it before the flowgraph starts.
    virtual void advise_on_failure(const std::string& advice) = 0;

protected:
    ~Advisable() = default;
};

} // namespace gr::bmpgmdd
