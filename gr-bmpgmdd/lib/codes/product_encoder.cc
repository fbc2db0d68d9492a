#include "codes/product_encoder.h"

namespace gr::bmpgmdd {

ProductEncoder::ProductEncoder(const ProductCode& code)
    : kernels_(simd::kernels()), code_(code), message_(code.columns.k(), code.rows.n()),
      transposed_(code.rows.n(), code.columns.k()),
      row_parity_(code.rows.parities(), code.rows.n() - code.rows.k(), code.columns.k()),
      column_parity_(code.columns.parities(), code.columns.n() - code.columns.k(), code.rows.n()) {
    if (!code.layout.is_plain()) {
        wiring_.emplace(kernels_, code, code.rows.n());
        corner_.resize(static_cast<size_t>(code.rows.k()) * code.columns.k());
        matrix_.resize(static_cast<size_t>(code.rows.n()) * code.columns.n());
    }
}

void ProductEncoder::encode(const uint8_t* message, uint8_t* frame) {
    if (!wiring_) {
        encode_matrix(message, frame);
        return;
    }
    wiring_->to_corner(message, corner_.data());
    encode_matrix(corner_.data(), matrix_.data());
    std::fill_n(frame, code_.layout.reserved_beside() > 0 ? code_.n() : 0, 0);
    wiring_->to_frame(matrix_.data(), frame);
}

void ProductEncoder::encode_matrix(const uint8_t* message, uint8_t* frame) {
    const size_t width = code_.rows.n();
    const size_t message_width = code_.rows.k();
    const size_t message_rows = code_.columns.k();
    kernels_.copy_bits(message, message_width, message_rows, message_width, message_[0],
                       message_.stride());

    kernels_.transpose(message_, transposed_);
    write_as_rows(row_parity_.apply(kernels_, transposed_), width - message_width, message_,
                  message_width);
    kernels_.copy_bits(message_[0], message_.stride(), message_rows, width, frame, width);

    const simd::Matrix& down = column_parity_.apply(kernels_, message_);
    for (size_t bit = 0; bit < code_.columns.n() - message_rows; ++bit) {
        const uint8_t* bytes = down[bit / 8];
        uint8_t* to = frame + (message_rows + bit) * width;
        const uint8_t mask = 1 << bit % 8;
        for (size_t column = 0; column < width; ++column) {
            to[column] = (bytes[column] & mask) != 0 ? 1 : 0;
        }
    }
}

} // namespace gr::bmpgmdd
