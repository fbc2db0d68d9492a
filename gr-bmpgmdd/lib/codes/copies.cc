#include "codes/copies.h"

#include <algorithm>
#include <cstring>

namespace gr::bmpgmdd {
namespace {

constexpr size_t kWord = sizeof(uint64_t);

// These take at least a word. The last one overlaps those before it.
void copy_backwards(const uint8_t* from, size_t length, uint8_t* to) {
    const auto copy_word = [=](size_t at) {
        uint64_t word = 0;
        std::memcpy(&word, from + length - kWord - at, kWord);
        word = __builtin_bswap64(word);
        std::memcpy(to + at, &word, kWord);
    };
#pragma GCC unroll 4
    for (size_t at = 0; at < length - kWord; at += kWord) {
        copy_word(at);
    }
    copy_word(length - kWord);
}

void copy_forwards(const uint8_t* from, size_t length, uint8_t* to) {
    if (length > 4 * kWord) {
        std::memcpy(to, from, length);
        return;
    }
    for (size_t word = 0; word < 4; ++word) {
        const size_t at = std::min(word * kWord, length - kWord);
        std::memcpy(to + at, from + at, kWord);
    }
}

} // namespace

Copies::Copies(const std::vector<int>& places) {
    for (uint32_t first = 0; first < places.size();) {
        const auto run_by = [&](int step) {
            uint32_t end = first + 1;
            while (end < places.size() && places[end] >= 0 &&
                   places[end] == places[end - 1] + step) {
                ++end;
            }
            return end - first;
        };
        const auto place = static_cast<uint32_t>(places[first]);
        if (places[first] < 0) {
            ++first;
        } else if (const uint32_t rising = run_by(1); rising >= kWord) {
            forwards_.push_back({first, place, rising});
            first += rising;
        } else if (const uint32_t falling = run_by(-1); falling >= kWord) {
            backwards_.push_back({first, place + 1 - falling, falling});
            first += falling;
        } else {
            single_bytes_.push_back({first++, place, 1});
        }
    }
}

template <bool Scatters> void Copies::copy(const uint8_t* from, uint8_t* to) const {
    const auto source = [=](const Run& run) { return from + (Scatters ? run.index : run.place); };
    const auto target = [=](const Run& run) { return to + (Scatters ? run.place : run.index); };
    for (const Run& run : forwards_) {
        copy_forwards(source(run), run.length, target(run));
    }
    for (const Run& run : backwards_) {
        copy_backwards(source(run), run.length, target(run));
    }
    for (const Run& run : single_bytes_) {
        *target(run) = *source(run);
    }
}

template void Copies::copy<true>(const uint8_t*, uint8_t*) const;
template void Copies::copy<false>(const uint8_t*, uint8_t*) const;

} // namespace gr::bmpgmdd
