#include "codes/encoder.h"
#include "codes/column_map.h"
#include "codes/layout.h"
#include "codes/protection.h"
#include "codes/word_encoder.h"
#include "codes/zipper_encoder.h"

#include <algorithm>

namespace gr::bmpgmdd {
namespace {

// Unpacks the bytes from `ColumnMap::apply` into `count` consecutive rows of bits.
void write_parity_rows(const simd::Matrix& parity, size_t count, uint8_t* to) {
    const size_t width = parity.columns();
    for (size_t bit = 0; bit < count; ++bit, to += width) {
        const uint8_t* bytes = parity[bit / 8];
        const uint8_t mask = 1 << bit % 8;
        for (size_t column = 0; column < width; ++column) {
            to[column] = (bytes[column] & mask) != 0 ? 1 : 0;
        }
    }
}

class ProductEncoder : public Encoder {
public:
    explicit ProductEncoder(const ProductCode& code)
        : kernels_(simd::code_kernels()), code_(code), rows_(code.rows, code.columns.k()),
          column_parity_(code.columns.parities(), code.columns.n() - code.columns.k(),
                         code.rows.n()) {
        if (code.depth) {
            const size_t plane_bits = code.matrix_bits() / code.planes();
            depth_.emplace(
                Depth{{static_cast<size_t>(code.info_planes()), plane_bits},
                      {code.depth->parities(), code.planes() - code.info_planes(), plane_bits}});
        }
        if (!code.layout.is_plain()) {
            layout_.emplace(kernels_, code, code.rows.n());
            corner_.resize(code.corner_bits());
            matrix_.resize(code.matrix_bits());
        }
    }

    void encode(const uint8_t* info, uint8_t* frame) override {
        if (!layout_) {
            encode_matrix(info, frame);
            return;
        }
        layout_->to_corner(info, corner_.data());
        encode_matrix(corner_.data(), matrix_.data());
        std::fill_n(frame, code_.layout.reserved_beside() > 0 ? code_.n() : 0, 0);
        layout_->to_frame(matrix_.data(), frame);
    }

private:
    struct Depth {
        simd::Matrix info_planes; // with a plane in each row
        ColumnMap parity;
    };

    void encode_matrix(const uint8_t* info, uint8_t* matrix) {
        if (!depth_) {
            encode_plane(info, matrix);
            return;
        }
        simd::Matrix& planes = depth_->info_planes;
        for (size_t plane = 0; plane < planes.rows(); ++plane) {
            encode_plane(info + plane * code_.rows.k() * code_.columns.k(), planes[plane]);
            matrix = std::copy_n(planes[plane], planes.columns(), matrix);
        }
        write_parity_rows(depth_->parity.apply(kernels_, planes), code_.planes() - planes.rows(),
                          matrix);
    }

    void encode_plane(const uint8_t* info, uint8_t* plane) {
        const size_t info_rows = code_.columns.k();
        write_parity_rows(column_parity_.apply(kernels_, rows_.encode(info, info_rows, plane)),
                          code_.columns.n() - info_rows, plane + info_rows * code_.width());
    }

    const simd::CodeKernels& kernels_;
    ProductCode code_;
    WordEncoder rows_;
    ColumnMap column_parity_;
    std::optional<Depth> depth_;

    // These members are used only if the layout is not plain.
    std::optional<LayoutMap> layout_;
    std::vector<uint8_t> corner_;
    std::vector<uint8_t> matrix_;
};

// Appends the CRC before another encoder runs, and scrambles that encoder's output.
class ProtectingEncoder : public Encoder {
public:
    explicit ProtectingEncoder(const Code& code)
        : encoder_(Encoder::make(code.unprotected())), crc_(code),
          scrambling_(scrambling_sequence(code)), k_(code.k()), info_(k_ + crc_.width()) {}

    void encode(const uint8_t* info, uint8_t* frame) override {
        std::copy_n(info, k_, info_.data());
        crc_.append(info_.data(), k_);
        encoder_->encode(info_.data(), frame);
        scramble(scrambling_, frame, scrambling_.size());
    }

private:
    std::unique_ptr<Encoder> encoder_;
    FrameCrc crc_;
    std::vector<uint8_t> scrambling_;
    size_t k_;
    std::vector<uint8_t> info_;
};

} // namespace

std::unique_ptr<Encoder> Encoder::make(const Code& code) {
    if (code.protection().crc_bits > 0 || code.protection().scrambled) {
        return std::make_unique<ProtectingEncoder>(code);
    }
    if (const ZipperCode* chain = code.zipper()) {
        return make_zipper_encoder(*chain);
    }
    return std::make_unique<ProductEncoder>(*code.product());
}

} // namespace gr::bmpgmdd
