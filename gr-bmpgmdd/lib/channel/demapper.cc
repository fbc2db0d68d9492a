#include "channel/demapper.h"

#include "channel/known_gains.h"
#include "codes/require.h"
#include "simd/channel/kernels.h"

#include <cfloat>

namespace gr::bmpgmdd {
namespace {

// Intermediate values are computed for this many symbols at a time, so that they stay in the cache.
constexpr size_t kCachedSymbols = 768;

} // namespace

Demapper::Demapper(Constellation constellation, const DemapperOptions& options)
    : constellation_(std::move(constellation)), removes_dc_(options.remove_dc) {
    require(!options.differential || !options.gains,
            "differential cannot be combined with gains, because known gains leave no phase "
            "ambiguity to resolve");
    require(options.differential || options.pre_diff_code.empty(),
            "pre_diff_code needs differential; without differential, list the constellation's "
            "points in the order of their labels");
    if (options.differential) {
        differential_.emplace(constellation_, options.pre_diff_code);
    }
}

void Demapper::demap(const ReceivedSymbols& received, Channel channel, float* llrs) const {
    const SymbolSpan& symbols = received.symbols;
    if (!symbols.is_complex()) {
        demap_real(received, channel, llrs);
    } else if (differential_) {
        differential_->llrs(received.previous, symbols.complexes(), symbols.size(), channel, llrs);
    } else if (received.gains != nullptr) {
        llrs_with_gains(constellation_, symbols.complexes(), received.gains, symbols.size(),
                        channel.noise_variance, llrs);
    } else {
        constellation_.llrs(symbols.complexes(), symbols.size(), channel, llrs);
    }
}

void Demapper::demap_real(const ReceivedSymbols& received, Channel channel, float* llrs) const {
    const std::vector<simd::Symbol>& points = constellation_.points();
    if (points.size() == 2 && points[0] == -points[1] && !differential_ && !removes_dc_) {
        const double factor = 4 * channel.amplitude * points[1].real() / channel.noise_variance;
        const double size = std::clamp<double>(std::abs(factor), FLT_MIN, FLT_MAX);
        simd::channel_kernels().multiply(received.symbols.reals(), received.symbols.size(),
                                         static_cast<float>(std::copysign(size, factor)), llrs);
        return;
    }
    // An exact zero is a missing sample, which has no offset. The kernels erase a NaN.
    const auto centred = [&, offset = static_cast<float>(channel.offset)](float symbol) {
        return removes_dc_ && symbol == 0 ? NAN : symbol - offset;
    };
    simd::Symbol symbols[kCachedSymbols];
    for (size_t first = 0; first < received.symbols.size(); first += kCachedSymbols) {
        const ReceivedSymbols part = received.part(first, kCachedSymbols);
        const size_t count = part.symbols.size();
        std::transform(part.symbols.reals(), part.symbols.reals() + count, symbols, centred);
        demap({{symbols, count, true}, nullptr, centred(part.previous.real())}, channel,
              llrs + first * constellation_.bits_per_symbol());
    }
}

void Demapper::demap(const ReceivedSymbols& received, Channel channel, int8_t* bytes) const {
    const size_t bits = constellation_.bits_per_symbol();
    alignas(simd::kBlock) float llrs[kCachedSymbols * simd::kMaxBitsPerSymbol];
    for (size_t first = 0; first < received.symbols.size(); first += kCachedSymbols) {
        const ReceivedSymbols part = received.part(first, kCachedSymbols);
        demap(part, channel, llrs);
        simd::channel_kernels().round_llrs(llrs, part.symbols.size() * bits, bytes + first * bits);
    }
}

} // namespace gr::bmpgmdd
