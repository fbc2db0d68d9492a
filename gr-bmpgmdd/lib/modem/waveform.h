// The waveform: the symbols of a frame and of a burst, in both frame formats. docs/formats.md
// describes them.
#pragma once

#include "codes/code.h"
#include "modem/samples.h"

#include <array>
#include <cstdint>

namespace gr::bmpgmdd::waveform {

constexpr size_t kSyncSymbols = 128;
constexpr size_t kIdleSymbols = 768; // before and after a burst

// In format 2, symbols come in groups with a pilot in the middle. The sync word is whole groups.
constexpr size_t kGroup = 32;
constexpr size_t kPilotPlace = 16;
constexpr size_t kSyncGroups = kSyncSymbols / kGroup;

// Before a burst of long frames, from the start of its delimiter to that of its first frame.
constexpr size_t kLeadInSymbols = 1536;

// The sync words: a preamble starts each frame, and the delimiter marks the ends of a burst. They
// differ only in the phase of each eighth, so one search finds them all.
enum class Word { kFormat1Preamble, kPreamble, kDelimiter };
constexpr size_t kWordParts = 8;

// Format 1's preamble, as -1 and +1.
const std::array<float, kSyncSymbols>& sync_signs();
Sample phase_of(Word word, size_t part);
Samples sync_word(Word word);

// The code whose frames a version sends. A staircase has no interleaver.
Code transmitted_code(const Code& code, int version);

// Where the symbols of a frame lie, and which of them are known.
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

    // Whether a burst of these has a delimiter in front.
    bool has_lead_in() const { return version_ == 2 && length_ > 8192; }

    // By group, and zero in the sync word.
    const Samples& pilots() const { return pilots_; }

    // For each code bit, -1 where the scrambler flips it and otherwise +1.
    const std::vector<float>& scrambler() const { return scrambler_; }

private:
    size_t code_bits_;
    int bits_per_symbol_;
    int version_;
    size_t length_;
    std::vector<float> scrambler_;
    Samples pilots_;
};

} // namespace gr::bmpgmdd::waveform
