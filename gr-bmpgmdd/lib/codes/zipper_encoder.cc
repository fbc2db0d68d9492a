#include "codes/zipper_encoder.h"

#include "codes/column_map.h"
#include "codes/ofec.h"
#include "codes/zipper_layout.h"

#include <algorithm>

namespace gr::bmpgmdd {
namespace {

class ZipperEncoder : public Encoder {
public:
    explicit ZipperEncoder(const ZipperCode& code)
        : kernels_(simd::code_kernels()), code_(code),
          parity_(code.component().parities(), code.parity_width(), code.words()) {}

    void encode(const uint8_t* info, uint8_t* frame) final {
        if (code_.is_continuous()) {
            encode_step(++latest_, info, frame);
            return;
        }
        for (Step step = 1; step <= code_.last_step(); ++step) {
            encode_step(step, info, frame);
        }
    }

protected:
    // Returns the storage for a step's block.
    virtual simd::Rows block(Step step) = 0;

    // Adds the parity to a block whose information bits are in place. It is called for the steps in
    // order.
    virtual void add_parity(Step step) = 0;

    const simd::CodeKernels& kernels_;
    const ZipperCode code_;
    ColumnMap parity_;

private:
    void encode_step(Step step, const uint8_t* info, uint8_t* frame) {
        const simd::Rows back = block(step);
        if (const std::optional<size_t> first = first_info_bit(code_, step)) {
            read_info(kernels_, code_, info + *first, back);
        } else {
            back.fill(0);
        }
        add_parity(step);
        write_block(kernels_, code_, step, back, frame);
    }

    Step latest_ = 0; // the last step encoded in an endless stream
};

class StaircaseEncoder : public ZipperEncoder {
public:
    explicit StaircaseEncoder(const ZipperCode& code)
        : ZipperEncoder(code), block_(code.half(), code.half()),
          transposed_(code.half(), code.half()), words_(code.component().k(), code.half()) {}

private:
    simd::Rows block(Step /*step*/) override { return block_.view(); }

    // The three matrices have the same width, so their rows can be copied in one piece.
    void add_parity(Step step) override {
        if (step == 1) {
            words_.fill(0);
        }
        kernels_.transpose(block_, transposed_);
        std::memcpy(words_[code_.half()], transposed_[0], code_.info_width() * words_.stride());
        write_as_rows(parity_.apply(kernels_, words_), code_.parity_width(), block_,
                      code_.info_width());
        std::memcpy(words_[0], block_[0], code_.half() * words_.stride());
    }

    simd::Matrix block_;
    simd::Matrix transposed_;
    // Each column has the information bits of one word: a column of the previous block, and then a
    // row of the current block.
    simd::Matrix words_;
};

class OfecEncoder : public ZipperEncoder {
public:
    explicit OfecEncoder(const ZipperCode& code)
        : ZipperEncoder(code), by_position_(code.component().n(), code.words()) {
        for (int i = 0; i <= code.longest_link(); ++i) {
            ring_.emplace_back(code.words(), code.component().n());
        }
    }

private:
    simd::Matrix& words(Step step) { return ring_[step % ring_.size()]; }

    simd::Rows block(Step step) override { return words(step).view_from(ofec::kHalf); }

    void add_parity(Step step) override {
        simd::Matrix& own = words(step);
        ofec::fill_front(kernels_, code_, step, 0, own, [&](Step first) { return block(first); });
        kernels_.transpose(own, by_position_);
        write_as_rows(parity_.apply(kernels_, by_position_), code_.parity_width(), own,
                      code_.component().k());
    }

    std::vector<simd::Matrix> ring_; // the words of the latest steps, with one in each row
    simd::Matrix by_position_;
};

} // namespace

std::unique_ptr<Encoder> make_zipper_encoder(const ZipperCode& code) {
    if (code.is_ofec()) {
        return std::make_unique<OfecEncoder>(code);
    }
    return std::make_unique<StaircaseEncoder>(code);
}

} // namespace gr::bmpgmdd
