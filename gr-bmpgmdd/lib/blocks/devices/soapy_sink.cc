#include "blocks/devices/soapy_sink.h"

#include "blocks/devices/length_tags.h"

#include <cmath>
#include <cstring>

// Only headers are needed, so the module also runs where GNU Radio has no gr-soapy.
#if __has_include(<gnuradio/soapy/sink.h>) && __has_include(<SoapySDR/Types.hpp>)
#include <gnuradio/soapy/sink.h>
#define BMPGMDD_HAS_SOAPY
#endif

namespace gr::bmpgmdd {

double sample_rate_of([[maybe_unused]] gr::block& sink) {
#ifdef BMPGMDD_HAS_SOAPY
    try {
        const auto* device = dynamic_cast<gr::soapy::sink*>(&sink);
        const double rate = device != nullptr ? device->get_sample_rate(0) : 0;
        return std::isfinite(rate) ? std::max(0.0, rate) : 0;
    } catch (const std::exception&) { // a driver may throw from any call
    }
#endif
    return 0;
}

// gr-soapy never initialises sink_impl::d_burst_remaining. If that count happens to be positive,
// the sink drops its first input. If the count is negative, the sink reads beyond its input and
// never ends, and no tag or call can correct that. So this function zeroes the count in the sink's
// own memory. The manual advises against the length tag, and this workaround remains only for
// programs that were written for release 1.2.
//
// The tag's key and the count are the sink's last members, and the sink's virtual base gr::block
// follows them. Nothing is written unless the key is found at exactly that address.
bool prepare_length_tag(gr::block& sink) {
    const pmt::pmt_t key = pmt::intern(kLengthTag);
    const auto* object = static_cast<const char*>(dynamic_cast<const void*>(&sink));
    auto* base = reinterpret_cast<char*>(&sink);
    constexpr ptrdiff_t kMembers = sizeof(key) + sizeof(long);
    if (base - object < kMembers || std::memcmp(base - kMembers, &key, sizeof(key)) != 0) {
        return false;
    }
    std::memset(base - sizeof(long), 0, sizeof(long));
    return true;
}

} // namespace gr::bmpgmdd
