#include "codes/side_map.h"

#include "codes/layout.h"

#include <algorithm>

namespace gr::bmpgmdd {
namespace {

class ProductSides : public SideMap {
public:
    explicit ProductSides(const ProductCode& code)
        : kernels_(simd::code_kernels()), has_unsent_bits_(code.layout.unsent_zeros > 0),
          redundancy_(code.matrix_bits() - code.corner_bits()),
          matrix_(code.height(), code.width()), layout_(kernels_, code, matrix_.stride()) {}

    size_t sides() const override { return 2; }
    int redundancy(size_t /*side*/) const override { return redundancy_; }

    simd::Matrix new_words(size_t kind) const override {
        return kind == kRows ? simd::Matrix(matrix_.columns(), matrix_.rows())
                             : simd::Matrix(matrix_.rows(), matrix_.columns());
    }

    void gather(size_t side, const uint8_t* frame, uint8_t unsent, simd::Matrix& words) override {
        simd::Matrix& matrix = side == kRows ? matrix_ : words;
        if (has_unsent_bits_) {
            matrix.fill(unsent);
        }
        layout_.to_matrix(frame, matrix[0]);
        if (side == kRows) {
            kernels_.transpose(matrix_, words);
        }
    }

    void scatter(size_t side, const simd::Matrix& words, uint8_t* frame) override {
        if (side == kRows) {
            kernels_.transpose(words, matrix_);
        }
        layout_.to_frame(side == kRows ? matrix_[0] : words[0], frame);
    }

protected:
    static constexpr size_t kRows = 0;

private:
    const simd::CodeKernels& kernels_;
    bool has_unsent_bits_;
    int redundancy_;
    simd::Matrix matrix_;
    LayoutMap layout_;
};

// The rows are those of the matrix, as in two dimensions. Each position of the columns, or of the
// depth, is a few runs of the matrix, so these sides need no transposition.
class CubeSides : public ProductSides {
public:
    explicit CubeSides(const ProductCode& code)
        : ProductSides(code), across_{{code, code.columns.n(), code.width()},
                                      {code, code.planes(), code.width() * code.columns.n()}} {}

    size_t sides() const override { return 3; }

    simd::Matrix new_words(size_t kind) const override {
        return kind == kRows ? ProductSides::new_words(kind)
                             : simd::Matrix(across_[kind - 1].length, across_[kind - 1].words);
    }

    void gather(size_t side, const uint8_t* frame, uint8_t unsent, simd::Matrix& words) override {
        if (side == kRows) {
            ProductSides::gather(side, frame, unsent, words);
        } else {
            across_[side - 1].from_frame.scatter(frame, words[0]);
        }
    }

    void scatter(size_t side, const simd::Matrix& words, uint8_t* frame) override {
        if (side == kRows) {
            ProductSides::scatter(side, words, frame);
        } else {
            across_[side - 1].from_frame.gather(words[0], frame);
        }
    }

private:
    // A side whose words cross the rows. The bits of a word are `step` places apart in the matrix.
    struct Across {
        Across(const ProductCode& code, int length, int step)
            : length(length), words(code.matrix_bits() / length) {
            const auto stride = static_cast<int>(simd::Matrix::stride_for(words));
            std::vector<int> places = frame_places(code);
            for (int& place : places) {
                const int position = place / step % length;
                const int word = place / (step * length) * step + place % step;
                place = position * stride + word;
            }
            from_frame = Permutation(places);
        }

        size_t length;
        size_t words;
        Permutation from_frame;
    };

    Across across_[2];
};

// The words of side i are block i, above the transpose of block i + 1. A block is as wide as the
// words' matrix, so its rows can be copied in one piece.
class StaircaseSides : public SideMap {
public:
    explicit StaircaseSides(const StaircaseCode& code)
        : kernels_(simd::code_kernels()), code_(code), size_(code.side()), block_(size_, size_),
          transposed_(size_, size_) {}

    size_t sides() const override { return code_.last_block(); }

    int redundancy(size_t side) const override {
        return (side == 0 ? 1 : 2) * code_.side() * code_.parity_width();
    }

    simd::Matrix new_words(size_t /*kind*/) const override { return {2 * size_, size_}; }

    void gather(size_t side, const uint8_t* frame, uint8_t unsent, simd::Matrix& words) override {
        read_block(side, frame, unsent, words);
        read_block(side + 1, frame, unsent, block_);
        kernels_.transpose(block_, transposed_);
        std::memcpy(words[size_], transposed_[0], size_ * words.stride());
    }

    void scatter(size_t side, const simd::Matrix& words, uint8_t* frame) override {
        write_block(side, words, frame);
        std::memcpy(transposed_[0], words[size_], size_ * words.stride());
        kernels_.transpose(transposed_, block_);
        write_block(side + 1, block_, frame);
    }

private:
    void read_block(size_t block, const uint8_t* frame, uint8_t unsent, simd::Matrix& to) const {
        const auto [first, width] = code_.sent_part(static_cast<int>(block));
        for (size_t row = 0; row < size_; ++row) {
            std::copy_n(frame + first + row * width, width,
                        std::fill_n(to[row], size_ - width, unsent));
        }
    }

    void write_block(size_t block, const simd::Matrix& from, uint8_t* frame) const {
        const auto [first, width] = code_.sent_part(static_cast<int>(block));
        for (size_t row = 0; row < size_; ++row) {
            std::copy_n(from[row] + size_ - width, width, frame + first + row * width);
        }
    }

    const simd::CodeKernels& kernels_;
    StaircaseCode code_;
    size_t size_; // of a block's side
    simd::Matrix block_;
    simd::Matrix transposed_;
};

} // namespace

std::unique_ptr<SideMap> SideMap::make(const Code& code) {
    if (const StaircaseCode* chain = code.staircase()) {
        return std::make_unique<StaircaseSides>(*chain);
    }
    if (code.is_three_dimensional()) {
        return std::make_unique<CubeSides>(*code.product());
    }
    return std::make_unique<ProductSides>(*code.product());
}

} // namespace gr::bmpgmdd
