#include "codes/product_encoder.h"
#include "codes/staircase_encoder.h"

namespace gr::bmpgmdd {

std::unique_ptr<Encoder> Encoder::make(const Code& code) {
    if (const StaircaseCode* chain = code.staircase()) {
        return std::make_unique<StaircaseEncoder>(*chain);
    }
    return std::make_unique<ProductEncoder>(*code.product());
}

} // namespace gr::bmpgmdd
