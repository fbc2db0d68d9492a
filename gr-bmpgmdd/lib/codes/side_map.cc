#include "codes/side_map.h"

#include "codes/layout.h"
#include "codes/ofec.h"
#include "codes/zipper_layout.h"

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

// The rows are handled as in two dimensions. For the columns and the depth, the bits at one
// position of all words form a few runs in the matrix, so these two sides need no transposition.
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

// The words of side i are the block of step i, above the transpose of the next block. A block is as
// wide as the words' matrix, so its rows can be copied in one piece.
class StaircaseSides : public SideMap {
public:
    explicit StaircaseSides(const ZipperCode& code)
        : kernels_(simd::code_kernels()), code_(code), size_(code.half()), block_(size_, size_),
          transposed_(size_, size_) {}

    size_t sides() const override { return code_.last_step(); }

    int redundancy(size_t side) const override {
        return (side == 0 ? 1 : 2) * code_.half() * code_.parity_width();
    }

    simd::Matrix new_words(size_t /*kind*/) const override { return {2 * size_, size_}; }

    void gather(size_t side, const uint8_t* frame, uint8_t unsent, simd::Matrix& words) override {
        const auto step = static_cast<Step>(side);
        read_block(kernels_, code_, step, frame, unsent, {words[0], size_, size_, words.stride()});
        read_block(kernels_, code_, step + 1, frame, unsent, block_.view());
        kernels_.transpose(block_, transposed_);
        std::memcpy(words[size_], transposed_[0], size_ * words.stride());
    }

    void scatter(size_t side, const simd::Matrix& words, uint8_t* frame) override {
        const auto step = static_cast<Step>(side);
        std::memcpy(block_[0], words[0], size_ * words.stride());
        write_block(kernels_, code_, step, block_.view(), frame);
        std::memcpy(transposed_[0], words[size_], size_ * words.stride());
        kernels_.transpose(transposed_, block_);
        write_block(kernels_, code_, step + 1, block_.view(), frame);
    }

private:
    const simd::CodeKernels& kernels_;
    ZipperCode code_;
    size_t size_; // a block has size_ by size_ bits
    simd::Matrix block_;
    simd::Matrix transposed_;
};

// A word in an even block row crosses only words in odd block rows, so the even and the odd block
// rows are the two kinds of side. `gather` and `scatter` move all the words of the side's step, and
// use half of them.
class OfecSides : public SideMap {
public:
    explicit OfecSides(const ZipperCode& code)
        : kernels_(simd::code_kernels()), code_(code), step_(ofec::kWords, code.component().n()),
          side_(ofec::kTileWidth, code.component().n()), block_(ofec::kWords, ofec::kHalf) {}

    size_t sides() const override { return 2 * code_.last_step(); }

    int redundancy(size_t side) const override {
        const bool has_front = code_.first_step(step_of(side), ofec::kTiles - 1) != kNoStep;
        return (has_front ? 2 : 1) * ofec::kTileWidth * code_.parity_width();
    }

    simd::Matrix new_words(size_t /*kind*/) const override {
        return {side_.columns(), side_.rows()};
    }

    void gather(size_t side, const uint8_t* frame, uint8_t unsent, simd::Matrix& words) override {
        read_step(step_of(side), frame, unsent);
        std::memcpy(side_[0], rows_of(side), side_.rows() * side_.stride());
        kernels_.transpose(side_, words);
    }

    void scatter(size_t side, const simd::Matrix& words, uint8_t* frame) override {
        const Step step = step_of(side);
        read_step(step, frame, 0);
        kernels_.transpose(words, side_);
        std::memcpy(rows_of(side), side_[0], side_.rows() * side_.stride());
        write_block(kernels_, code_, step, step_.view_from(ofec::kHalf), frame);
        for (int tile = 0; tile < ofec::kTiles; ++tile) {
            const Step first = code_.first_step(step, tile);
            read_block(kernels_, code_, first, frame, 0, block_.view());
            ofec::cross_tile(kernels_, ofec::tile_of(step_.view(), tile),
                             ofec::tile_of(block_.view(), tile));
            write_block(kernels_, code_, first, block_.view(), frame);
        }
    }

private:
    static Step step_of(size_t side) { return static_cast<Step>(side / 2 + 1); }
    uint8_t* rows_of(size_t side) { return step_[side % 2 * side_.rows()]; }

    void read_step(Step step, const uint8_t* frame, uint8_t unsent) {
        read_block(kernels_, code_, step, frame, unsent, step_.view_from(ofec::kHalf));
        ofec::fill_front(kernels_, code_, step, unsent, step_, [&](Step first) {
            read_block(kernels_, code_, first, frame, unsent, block_.view());
            return block_.view();
        });
    }

    const simd::CodeKernels& kernels_;
    ZipperCode code_;
    // Each row of these matrices is one word, or one row of a block.
    simd::Matrix step_;
    simd::Matrix side_;
    simd::Matrix block_;
};

} // namespace

std::unique_ptr<SideMap> SideMap::make(const Code& code) {
    if (const ZipperCode* chain = code.zipper()) {
        if (chain->is_ofec()) {
            return std::make_unique<OfecSides>(*chain);
        }
        return std::make_unique<StaircaseSides>(*chain);
    }
    if (code.is_three_dimensional()) {
        return std::make_unique<CubeSides>(*code.product());
    }
    return std::make_unique<ProductSides>(*code.product());
}

} // namespace gr::bmpgmdd
