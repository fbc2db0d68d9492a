// Each component of a side has a *word* of packed bits, with 16 bytes for each *window* of 128
// positions. Position 16 k + j of a window is bit k of the window's byte j. One shift therefore
// extracts a run of 16 positions, and a run is packed or unpacked in one or two instructions.
#pragma once

#include "simd/matrix.h"
#include "simd/tables.h"

#include <algorithm>
#include <vector>

namespace gr::bmpgmdd::simd {

constexpr size_t kMaxLength = 1024; // of a component
constexpr size_t kWindow = 8 * kRun;

constexpr size_t byte_of(size_t position) { return position / kWindow * kRun + position % kRun; }
constexpr int bit_of(size_t position) { return static_cast<int>(position / kRun % 8); }
constexpr uint16_t position_at(size_t byte, size_t bit) {
    return static_cast<uint16_t>(byte / kRun * kWindow + bit * kRun + byte % kRun);
}

// The words of a side. The bits beyond `length` and the words beyond `count` stay zero.
class Words {
public:
    Words(size_t count, size_t length)
        : count_(count), length_(length), pitch_(padded(length, kWindow) / 8),
          bytes_(aligned_array<uint8_t>(padded(count, kWindow) * pitch_ + kBlock)) {}

    size_t count() const { return count_; }
    size_t length() const { return length_; }
    size_t windows() const { return pitch_ / kRun; }
    size_t pitch() const { return pitch_; }
    uint8_t* operator[](size_t component) { return bytes_.get() + component * pitch_; }
    const uint8_t* operator[](size_t component) const { return bytes_.get() + component * pitch_; }

    // `is_wanted` spares a caller a branch that would be hard to predict.
    void flip(size_t component, size_t position, bool is_wanted = true) {
        (*this)[component][byte_of(position)] ^= static_cast<int>(is_wanted) << bit_of(position);
    }
    void clear() { std::memset(bytes_.get(), 0, count_ * pitch_); }

private:
    size_t count_;
    size_t length_;
    size_t pitch_;
    AlignedArray<uint8_t> bytes_;
};

// The linear map from a word to its syndrome. Each byte of a syndrome is a *plane*, and a side's
// syndromes are a matrix with a row for each plane.
class SyndromeMap {
public:
    // `error_syndromes` has the syndrome of an error at each position. If the code checks parity,
    // that check is the highest bit.
    SyndromeMap(const std::vector<uint64_t>& error_syndromes, int bits, bool checks_parity)
        : planes((bits + 7) / 8), has_parity_plane(checks_parity && bits % 8 == 1 && bits > 1),
          word_bytes_(padded(error_syndromes.size(), kWindow) / 8),
          maps_(mapped_planes() * word_bytes_) {
        for (size_t plane = 0; plane < mapped_planes(); ++plane) {
            for (size_t position = 0; position < error_syndromes.size(); ++position) {
                maps_[plane * word_bytes_ + byte_of(position)].add(
                    bit_of(position), static_cast<uint8_t>(error_syndromes[position] >> 8 * plane));
            }
        }
    }

    size_t mapped_planes() const { return planes - (has_parity_plane ? 1 : 0); }
    const LinearMap* by_byte(size_t plane) const { return &maps_[plane * word_bytes_]; }

    size_t planes;
    // If this is true, the last plane has only the parity, which is cheaper to compute than a map.
    bool has_parity_plane;

private:
    size_t word_bytes_;
    std::vector<LinearMap> maps_;
};

constexpr size_t kMaxPlanes = 8;

} // namespace gr::bmpgmdd::simd
