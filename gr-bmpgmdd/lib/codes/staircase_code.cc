#include "codes/staircase_code.h"

#include "codes/require.h"

#include <algorithm>

namespace gr::bmpgmdd {

StaircaseCode::StaircaseCode(const Bch& component, int blocks)
    : component(component), blocks(blocks) {
    const std::string name = text("(", component.n(), ",", component.k(), ")");
    require(component.n() % 2 == 0, "a staircase needs a component of even length, which ", name,
            " is not; shorten it by one");
    require(info_width() > 0, "a staircase needs a component with k above n/2, which ", name,
            " is not");
    const int most = (kMostBits / side() - kClosingBlocks * parity_width()) / side();
    require(1 <= blocks && blocks <= most, "a staircase of ", name, " has from 1 to ", most,
            " blocks, for at most ", kMostBits, " bits, not ", blocks);
}

StaircaseCode::SentPart StaircaseCode::sent_part(int block) const {
    if (block == 0) {
        return {0, 0};
    }
    const size_t size = side();
    const size_t parity = parity_width();
    const size_t whole_before = std::min(block - 1, blocks);
    const size_t closing_before = block - 1 - whole_before;
    return {size * (whole_before * size + closing_before * parity),
            block <= blocks ? size : parity};
}

} // namespace gr::bmpgmdd
