// Turns symbols into LLRs, given their channel. The demapper estimates nothing and keeps no state.
#pragma once

#include "channel/differential.h"
#include "channel/symbol_span.h"

#include <optional>

namespace gr::bmpgmdd {

struct DemapperOptions {
    bool differential = false;
    std::vector<int> pre_diff_code = {}; // only with `differential`
    bool gains = false;
    bool remove_dc = false; // only for real symbols
};

struct ReceivedSymbols {
    // Returns up to `most` symbols, from the index `first` on.
    ReceivedSymbols part(size_t first, size_t most) const {
        return {symbols.part(first, most), gains != nullptr ? gains + first : nullptr,
                first > 0 ? symbols[first - 1] : previous};
    }

    SymbolSpan symbols;
    const simd::Symbol* gains = nullptr; // one for each symbol, if the options have gains
    simd::Symbol previous = 0;           // the symbol that a differential step starts from
};

class Demapper {
public:
    // Throws std::invalid_argument if the options conflict.
    Demapper(Constellation constellation, const DemapperOptions& options);

    const Constellation& constellation() const { return constellation_; }

    void demap(const ReceivedSymbols& received, Channel channel, float* llrs) const;

    // Writes each LLR as a byte, rounded to units of 1/8.
    void demap(const ReceivedSymbols& received, Channel channel, int8_t* bytes) const;

private:
    void demap_real(const ReceivedSymbols& received, Channel channel, float* llrs) const;

    Constellation constellation_;
    std::optional<Differential> differential_;
    bool removes_dc_;
};

} // namespace gr::bmpgmdd
