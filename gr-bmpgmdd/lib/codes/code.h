#pragma once

#include "codes/product_code.h"
#include "codes/zipper_code.h"

#include <variant>

namespace gr::bmpgmdd {

// The CRC and the scrambler that a code can add. They expose incorrect frames that are codewords.
struct Protection {
    int crc_bits = 0; // at the end of each frame's information bits
    bool scrambled = false;
};

// A product code or a zipper code, seen as frames of n bits with k information bits. The frames of
// an endless stream are its blocks, which depend on each other.
class Code {
public:
    using Structure = std::variant<ProductCode, ZipperCode>;

    explicit Code(Structure code, Protection protection = {})
        : code_(std::move(code)), protection_(protection) {}

    const Protection& protection() const { return protection_; }

    // Returns the code without its CRC and scrambler. The CRC's bits then count as information
    // bits.
    Code unprotected() const { return Code(code_); }

    // Exactly one of these two functions returns null.
    const ProductCode* product() const { return std::get_if<ProductCode>(&code_); }
    const ZipperCode* zipper() const { return std::get_if<ZipperCode>(&code_); }

    int n() const {
        return std::visit([](const auto& code) { return code.n(); }, code_);
    }
    int k() const {
        return std::visit([](const auto& code) { return code.k(); }, code_) - protection_.crc_bits;
    }
    double rate() const { return static_cast<double>(k()) / n(); }

    bool is_continuous() const { return zipper() != nullptr && zipper()->is_continuous(); }
    bool is_three_dimensional() const { return product() != nullptr && product()->depth; }

    // In a zipper code, the rows and the columns have the same code.
    const Bch& rows() const {
        return product() != nullptr ? product()->rows : std::get<ZipperCode>(code_).component();
    }
    const Bch& columns() const { return product() != nullptr ? product()->columns : rows(); }

    size_t dimensions() const { return is_three_dimensional() ? 3 : 2; }

    // Returns the component codes: the rows, the columns and, in three dimensions, the depth.
    std::vector<Bch> components() const {
        std::vector<Bch> all{rows(), columns()};
        if (is_three_dimensional()) {
            all.push_back(*product()->depth);
        }
        return all;
    }

    // Returns the product of the components' designed distances.
    int distance() const {
        return rows().d() * columns().d() * (is_three_dimensional() ? product()->depth->d() : 1);
    }

    // Returns how many words of this component a frame of a product code has.
    int words_of(const Bch& component) const {
        return rows().n() * columns().n() * (product() != nullptr ? product()->planes() : 1) /
               component.n();
    }

private:
    Structure code_;
    Protection protection_;
};

} // namespace gr::bmpgmdd
