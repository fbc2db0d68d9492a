#include "radio/pulse_table.h"

namespace gr::bmpgmdd {

PulseTable::PulseTable(const std::vector<float>& pulse, size_t phases)
    : phases_(phases),
      span_(simd::padded((pulse.size() + phases - 1) / phases, simd::Polyphase::kSpanMultiple)) {
    for (size_t phase = 0; phase < phases; ++phase) {
        for (size_t age = span_; age-- > 0;) {
            const size_t at = age * phases + phase;
            taps_.insert(taps_.end(), 2, at < pulse.size() ? pulse[at] : 0);
        }
    }
}

} // namespace gr::bmpgmdd
