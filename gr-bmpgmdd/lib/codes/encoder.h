#pragma once

#include "codes/column_map.h"
#include "codes/wiring.h"

namespace gr::bmpgmdd {

// The systematic encoder of a product code. One object serves one thread.
class Encoder {
public:
    explicit Encoder(const ProductCode& code);

    // k bits in and n bits out, a bit a byte. Only bit 0 of each input byte counts.
    void encode(const uint8_t* message, uint8_t* frame);

private:
    void encode_matrix(const uint8_t* message, uint8_t* frame);

    const simd::Kernels& kernels_;
    ProductCode code_;
    simd::Matrix message_;
    simd::Matrix transposed_;
    ColumnMap row_parity_;
    ColumnMap column_parity_;

    // For a layout that is not plain.
    std::optional<Wiring> wiring_;
    std::vector<uint8_t> corner_;
    std::vector<uint8_t> matrix_;
};

} // namespace gr::bmpgmdd
