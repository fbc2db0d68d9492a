#pragma once

#include "codes/column_map.h"
#include "codes/encoder.h"
#include "codes/wiring.h"

namespace gr::bmpgmdd {

class ProductEncoder : public Encoder {
public:
    explicit ProductEncoder(const ProductCode& code);

    void encode(const uint8_t* message, uint8_t* frame) override;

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
