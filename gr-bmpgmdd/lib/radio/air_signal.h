// The symbols on the air, in both versions of the format. docs/formats.md describes them.
#pragma once

#include "radio/samples.h"

#include <array>
#include <cstdint>

namespace gr::bmpgmdd::air {

constexpr size_t kSyncSymbols = 128;
constexpr size_t kIdleSymbols = 768; // before and after a burst

// In version 2, symbols come in groups with a pilot in the middle. The sync word is whole groups.
constexpr size_t kGroup = 32;
constexpr size_t kPilotPlace = 16;
constexpr size_t kSyncGroups = kSyncSymbols / kGroup;

// Before a burst of long frames, from the start of its edge word to that of its first frame.
constexpr size_t kLeadSymbols = 1536;

// The sync words differ only in the phase of each eighth, so one search finds them all.
enum class Word { kVersion1, kFrame, kEdge };
constexpr size_t kWordParts = 8;

// Version 1's word, as -1 and +1.
const std::array<float, kSyncSymbols>& sync_signs();
Sample phase_of(Word word, size_t part);
Samples sync_word(Word word);

// Bits of the one sequence that the sync word, the scrambler and all else come from.
std::vector<uint8_t> sequence(size_t first, size_t count);

// What a frame of a code looks like, and how it is made.
class FrameShape {
public:
    // BPSK has 1 bit a symbol and QPSK 2, the first on the real axis.
    FrameShape(size_t code_bits, int bits_per_symbol, int version);

    size_t code_bits() const { return code_bits_; }
    int bits_per_symbol() const { return bits_per_symbol_; }
    int version() const { return version_; }

    // Both include the sync word.
    size_t length() const { return length_; }
    size_t groups() const { return length_ / kGroup; }

    // Whether a burst of these has an edge word in front.
    bool has_lead() const { return version_ == 2 && length_ > 8192; }

    // By group, and zero in the sync word.
    const Samples& pilots() const { return pilots_; }

    // For each code bit, -1 where the scrambler flips it and otherwise +1.
    const std::vector<float>& scrambler() const { return scrambler_; }

    void write_frame(const uint8_t* bits, Sample* symbols) const;
    Samples before_burst() const;
    Samples after_burst() const;

private:
    // Maps `count` symbols from bit `first` on. Zeros follow the `known` bits.
    void map(const uint8_t* bits, size_t known, size_t first, size_t count, Sample* symbols) const;
    void append_idle(size_t count, Samples& symbols) const;

    size_t code_bits_;
    int bits_per_symbol_;
    int version_;
    size_t length_;
    std::vector<float> scrambler_;
    Samples pilots_;
};

} // namespace gr::bmpgmdd::air
