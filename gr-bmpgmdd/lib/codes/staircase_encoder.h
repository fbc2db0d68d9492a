#pragma once

#include "codes/column_map.h"
#include "codes/encoder.h"

namespace gr::bmpgmdd {

class StaircaseEncoder : public Encoder {
public:
    explicit StaircaseEncoder(const StaircaseCode& code);

    void encode(const uint8_t* message, uint8_t* frame) override;

private:
    void add_parity();

    const simd::Kernels& kernels_;
    StaircaseCode code_;
    simd::Matrix block_;
    simd::Matrix transposed_;
    simd::Matrix
        words_; // a component's message in each column: the block before, then this one's rows
    ColumnMap parity_;
};

} // namespace gr::bmpgmdd
