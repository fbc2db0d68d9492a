#pragma once

#include "simd/channel/demapping.h"

#include <algorithm>
#include <cmath>

namespace gr::bmpgmdd {

// A view of real or complex symbols, which it does not own.
class SymbolSpan {
public:
    SymbolSpan(const void* symbols, size_t count, bool is_complex)
        : parts_(static_cast<const float*>(symbols)), count_(count), is_complex_(is_complex) {}

    size_t size() const { return count_; }
    bool is_complex() const { return is_complex_; }
    const float* reals() const { return parts_; }
    const simd::Symbol* complexes() const { return reinterpret_cast<const simd::Symbol*>(parts_); }
    simd::Symbol operator[](size_t i) const { return is_complex_ ? complexes()[i] : parts_[i]; }

    // Returns up to `most` symbols, from the index `first` on.
    SymbolSpan part(size_t first, size_t most) const {
        return {parts_ + (is_complex_ ? 2 : 1) * first, std::min(most, count_ - first),
                is_complex_};
    }

private:
    const float* parts_;
    size_t count_;
    bool is_complex_;
};

// Symbols that are exactly zero or not finite are left out of every estimate.
inline bool is_erasure(simd::Symbol symbol) {
    const float size = std::abs(symbol.real()) + std::abs(symbol.imag());
    return !(size > 0 && size < HUGE_VALF);
}

} // namespace gr::bmpgmdd
