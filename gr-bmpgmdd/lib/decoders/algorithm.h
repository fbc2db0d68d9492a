#pragma once

#include "decoders/grid.h"

#include <numeric>
#include <type_traits>

namespace gr::bmpgmdd {

// The options that an algorithm needs, checked and with the defaults filled in.
struct Schedule {
    int iterations;
    std::vector<int> weights; // in cell units; the iterations after them are the tail
    int test_bits;
};

// One thread's decoder. After each step, the grid holds the components' decisions.
class Algorithm {
public:
    explicit Algorithm(Grid& grid) : grid_(grid), all_(most_components()) {}
    virtual ~Algorithm() = default;

    // The grid holds a new frame. `sent` is null for all but the ideal decoder.
    virtual void start(const uint8_t* /*sent*/) {}

    // Half an iteration: decodes every component of one side.
    virtual void step(Side& side, int iteration) = 0;

    // The last step was taken, and the cells must again show where they differ from the channel.
    virtual void finish() {}

protected:
    size_t most_components() const { return std::max(grid_.rows.count(), grid_.columns.count()); }

    // The list of every component of a side.
    Components& all(const Side& side) {
        std::iota(all_.data(), all_.data() + side.count(), 0);
        all_.resize(side.count());
        return all_;
    }

    Grid& grid_;

private:
    Components all_;
};

template <int N> using Constant = std::integral_constant<int, N>;

// Calls `body` with a code's distance, as a constant where it is small, so that loops unroll.
template <class Body> void with_distance(int d, Body body) {
    switch (d) {
    case 4:
        return body(Constant<4>());
    case 5:
        return body(Constant<5>());
    case 6:
        return body(Constant<6>());
    default:
        return body(d);
    }
}

} // namespace gr::bmpgmdd
