#include "codes/staircase_code.h"

#include "codes/require.h"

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

} // namespace gr::bmpgmdd
