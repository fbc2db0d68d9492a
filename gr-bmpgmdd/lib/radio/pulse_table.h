#pragma once

#include "radio/samples.h"
#include "simd/kernels.h"

namespace gr::bmpgmdd {

// A filter for complex values, tabulated at some phases between two of them.
class PulseTable {
public:
    // `pulse` has `phases` taps for each value that it spans.
    PulseTable(const std::vector<float>& pulse, size_t phases);

    size_t span() const { return span_; }

    // As the kernel of that name. Time 0 is that of the newest of the first `span()` values.
    void filter(const Sample* values, double first, double step, size_t count, Sample* out) const {
        simd::kernels().filter({taps_.data(), span_, phases_}, values, first, step, count, out);
    }

private:
    size_t phases_;
    size_t span_;
    std::vector<float> taps_;
};

} // namespace gr::bmpgmdd
