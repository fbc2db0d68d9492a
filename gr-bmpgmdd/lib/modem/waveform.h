// This header defines the symbols of a frame and of a burst, in all frame formats.
// docs/reference/waveform.md describes them.
#pragma once

#include "channel/llr.h"
#include "codes/code.h"
#include "modem/samples.h"

#include <array>
#include <cstdint>
#include <memory>

namespace gr::bmpgmdd::waveform {

constexpr size_t kSyncSymbols = 128;
constexpr size_t kIdleSymbols = 768; // before and after a burst

// From format 2 on, the symbols form groups with a pilot in the middle of each group. A sync word
// is a whole number of groups.
constexpr size_t kGroup = 32;
constexpr size_t kPilotPlace = 16;
constexpr size_t kSyncGroups = kSyncSymbols / kGroup;

// Returns the mean power of each group. A `floor` keeps the powers of silence from being zero.
inline std::vector<float> group_powers(const Samples& frame, float floor = 0) {
    std::vector<float> powers(frame.size() / kGroup);
    for (size_t group = 0; group < powers.size(); ++group) {
        powers[group] = sum_of_powers(&frame[group * kGroup], kGroup) / kGroup + floor;
    }
    return powers;
}

// A burst of long frames has a lead-in. This is the number of symbols from the start of the burst
// delimiter to the start of the first frame.
constexpr size_t kLeadInSymbols = 1536;

// The sync words are the preambles, which start each frame, and the delimiter, which marks both
// ends of a burst. The words differ only in the phase of each eighth, so one search finds them all.
enum class Word { kFormat1Preamble, kFormat2Preamble, kDelimiter, kFormat3Preamble };
constexpr size_t kWordParts = 8;

Word preamble_of(int version);

// Returns format 1's preamble, as values of -1 and +1.
const std::array<float, kSyncSymbols>& sync_signs();
Sample phase_of(Word word, size_t part);
Samples sync_word(Word word);

// The modulations are in the order of their bits per symbol. Only format 3 has 8PSK and 16QAM.
inline constexpr std::array kModulations{"bpsk", "qpsk", "8psk", "16qam"};

// Throws std::invalid_argument if there is no such modulation.
int bits_per_symbol(const std::string& modulation);

// The points have a mean energy of 1.
const Constellation& constellation(int bits_per_symbol);

// Returns the code as a frame format transmits it. From format 2 on, a product code is interleaved.
// A staircase code has no interleaver.
Code transmitted_code(const Code& code, int version);

// Describes where the symbols of a frame lie, and which symbols are known to the receiver.
class FrameShape {
public:
    // The code bits follow `head`, which defaults to the preamble of the frame format.
    FrameShape(size_t code_bits, int bits_per_symbol, int version, Samples head = {});

    size_t code_bits() const { return code_bits_; }
    int bits_per_symbol() const { return bits_per_symbol_; }
    int version() const { return version_; }

    // These are the known symbols at the start: the preamble, and in format 3 the mode header.
    const Samples& head() const { return head_; }
    size_t head_groups() const { return head_.size() / kGroup; }

    // The length in symbols and the number of groups both include the head.
    size_t length() const { return length_; }
    size_t groups() const { return length_ / kGroup; }

    // Returns whether a burst that starts with this frame has a delimiter before the frame.
    bool has_lead_in() const { return version_ > 1 && length_ > 8192; }

    // Each group after the preamble has a pilot.
    Sample pilot(size_t group) const {
        return -(*signs_)[kFirstPilotBit + group - kSyncGroups] * pilot_of_one_;
    }

    // Returns a sign for each code bit: -1 where the scrambler flips the bit, and otherwise +1.
    const float* scrambler() const { return signs_->data() + kSyncSymbols; }

private:
    static constexpr size_t kFirstPilotBit = 2048;

    size_t code_bits_;
    int bits_per_symbol_;
    int version_;
    Samples head_;
    size_t length_;
    Sample pilot_of_one_;
    std::shared_ptr<const std::vector<float>> signs_; // -1 for each 1 of the PRBS
};

} // namespace gr::bmpgmdd::waveform
