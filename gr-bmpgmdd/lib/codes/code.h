#pragma once

#include "codes/product_code.h"
#include "codes/staircase_code.h"

#include <variant>

namespace gr::bmpgmdd {

// Either structure, as frames of n bits that hold k.
class Code {
public:
    explicit Code(ProductCode code) : code_(std::move(code)) {}
    explicit Code(StaircaseCode code) : code_(std::move(code)) {}

    // One of these is null.
    const ProductCode* product() const { return std::get_if<ProductCode>(&code_); }
    const StaircaseCode* staircase() const { return std::get_if<StaircaseCode>(&code_); }

    int n() const {
        return std::visit([](const auto& code) { return code.n(); }, code_);
    }
    int k() const {
        return std::visit([](const auto& code) { return code.k(); }, code_);
    }
    double rate() const { return static_cast<double>(k()) / n(); }

    // The two components that each bit lies in.
    const Bch& rows() const {
        return product() != nullptr ? product()->rows : std::get<StaircaseCode>(code_).component;
    }
    const Bch& columns() const { return product() != nullptr ? product()->columns : rows(); }

private:
    std::variant<ProductCode, StaircaseCode> code_;
};

} // namespace gr::bmpgmdd
