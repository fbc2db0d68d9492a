#pragma once

#include <cstdint>
#include <vector>

namespace gr::bmpgmdd {

// Moves bytes between two arrays by a fixed map. Most maps are a few long runs, forwards or
// backwards, and it copies those whole.
class Copies {
public:
    Copies() = default;

    // Byte i of one array belongs at places[i] of the other, or nowhere if that is negative.
    explicit Copies(const std::vector<int>& places);

    void scatter(const uint8_t* ordered, uint8_t* placed) const { copy<true>(ordered, placed); }
    void gather(const uint8_t* placed, uint8_t* ordered) const { copy<false>(placed, ordered); }

private:
    // Both ends are given by their lowest byte.
    struct Run {
        uint32_t index;
        uint32_t place;
        uint32_t length;
    };

    template <bool Scatters> void copy(const uint8_t* from, uint8_t* to) const;

    std::vector<Run> forwards_;
    std::vector<Run> backwards_;
    std::vector<Run> single_bytes_;
};

} // namespace gr::bmpgmdd
