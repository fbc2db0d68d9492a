#pragma once

#include "codes/product_code.h"
#include "codes/staircase_code.h"

#include <variant>

namespace gr::bmpgmdd {

// What a code adds around its structure, to detect the wrong frames that are codewords.
struct Protection {
    int crc_bits = 0; // at the end of each frame's information bits
    bool scrambled = false;
};

// Either structure, as frames of n bits that hold k.
class Code {
public:
    using Structure = std::variant<ProductCode, StaircaseCode>;

    explicit Code(Structure code, Protection protection = {})
        : code_(std::move(code)), protection_(protection) {}

    const Protection& protection() const { return protection_; }

    // The structure alone, whose information bits include the CRC.
    Code unprotected() const { return Code(code_); }

    // One of these is null.
    const ProductCode* product() const { return std::get_if<ProductCode>(&code_); }
    const StaircaseCode* staircase() const { return std::get_if<StaircaseCode>(&code_); }

    int n() const {
        return std::visit([](const auto& code) { return code.n(); }, code_);
    }
    int k() const {
        return std::visit([](const auto& code) { return code.k(); }, code_) - protection_.crc_bits;
    }
    double rate() const { return static_cast<double>(k()) / n(); }

    // The two components that each bit lies in.
    const Bch& rows() const {
        return product() != nullptr ? product()->rows : std::get<StaircaseCode>(code_).component;
    }
    const Bch& columns() const { return product() != nullptr ? product()->columns : rows(); }

private:
    Structure code_;
    Protection protection_;
};

} // namespace gr::bmpgmdd
