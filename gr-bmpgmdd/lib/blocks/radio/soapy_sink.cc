#include "blocks/radio/soapy_sink.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <cmath>

// Only headers are needed, so the module also runs where GNU Radio has no gr-soapy.
#if __has_include(<gnuradio/soapy/sink.h>) && __has_include(<SoapySDR/Types.hpp>)
#include <gnuradio/soapy/sink.h>
#define BMPGMDD_HAS_SOAPY
#endif

namespace gr::bmpgmdd {
namespace {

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

// `ratio` is how many samples the block gives for one of the first block's.
std::optional<SoapySink> search(const gr::block& block, double ratio) {
    for (int port = 0; port < block.detail()->noutputs(); ++port) {
        const gr::buffer_sptr buffer = block.detail()->output(port);
        for (size_t i = 0; i < buffer->nreaders(); ++i) {
            const gr::block_sptr next = buffer->reader(i)->link();
            if (next->name() == "sink" && next->has_msg_port(pmt::intern("cmd"))) {
                // As it starts, gr-soapy limits its work to the driver's buffer.
                const double size = std::ceil(std::max(1, next->max_noutput_items()) / ratio);
                return SoapySink{next.get(), sample_rate_of(*next) / ratio,
                                 static_cast<size_t>(size), ratio != 1};
            }
            if (const auto found = search(*next, ratio * next->relative_rate())) {
                return found;
            }
        }
    }
    return std::nullopt;
}

} // namespace

std::optional<SoapySink> find_soapy_sink(const gr::block& upstream) { return search(upstream, 1); }

} // namespace gr::bmpgmdd
