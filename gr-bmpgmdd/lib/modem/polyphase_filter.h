#pragma once

#include "modem/samples.h"
#include "simd/modem/kernels.h"

namespace gr::bmpgmdd {

// A polyphase FIR filter for complex values. The output can be evaluated at any time between two
// input values, and uses the taps of the nearest phase.
class PolyphaseFilter {
public:
    // `pulse` has `phases` taps per input value.
    PolyphaseFilter(const std::vector<float>& pulse, size_t phases)
        : phases_(phases), span_(simd::padded((pulse.size() + phases - 1) / phases,
                                              simd::Polyphase::kSpanMultiple)) {
        for (size_t phase = 0; phase < phases; ++phase) {
            for (size_t age = span_; age-- > 0;) {
                const size_t at = age * phases + phase;
                taps_.insert(taps_.end(), 2, at < pulse.size() ? pulse[at] : 0);
            }
        }
    }

    size_t span() const { return span_; }

    // Writes `count` outputs, at the times `first` + i * `step`. Times are in input values, and
    // time 0 is the newest of the first `span()` values.
    void filter(const Sample* values, double first, double step, size_t count, Sample* out) const {
        simd::modem_kernels().filter({taps_.data(), span_, phases_}, values, first, step, count,
                                     out);
    }

private:
    size_t phases_;
    size_t span_;
    std::vector<float> taps_;
};

} // namespace gr::bmpgmdd
