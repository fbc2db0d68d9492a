#include "radio/air_signal.h"

#include "codes/require.h"
#include "radio/crc.h"

namespace gr::bmpgmdd::air {

// The low bit of the CRC's register as it runs on from all ones. A sparser polynomial would repeat
// near copies of the sync word.
std::vector<uint8_t> sequence(size_t first, size_t count) {
    std::vector<uint8_t> bits(first + count);
    uint32_t state = ~uint32_t{0};
    for (uint8_t& bit : bits) {
        bit = state & 1;
        state = crc_step(state);
    }
    return {bits.data() + first, bits.data() + first + count};
}

const std::array<float, kSyncSymbols>& sync_signs() {
    static const auto kSigns = [] {
        const std::vector<uint8_t> bits = sequence(0, kSyncSymbols);
        std::array<float, kSyncSymbols> signs{};
        std::transform(bits.begin(), bits.end(), signs.begin(),
                       [](uint8_t bit) { return bit != 0 ? 1.0F : -1.0F; });
        return signs;
    }();
    return kSigns;
}

// At any frequency offset, no word or its mirror image shares more than 0.26 of its energy with
// another.
Sample phase_of(Word word, size_t part) {
    static constexpr int kQuarterTurns[][kWordParts] = {
        {}, {0, 3, 1, 1, 2, 1, 0, 1}, {0, 3, 3, 0, 3, 0, 1, 2}};
    static constexpr Sample kPhases[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    return kPhases[kQuarterTurns[static_cast<int>(word)][part]];
}

Samples sync_word(Word word) {
    Samples symbols(kSyncSymbols);
    for (size_t i = 0; i < kSyncSymbols; ++i) {
        symbols[i] = sync_signs()[i] * phase_of(word, i * kWordParts / kSyncSymbols);
    }
    return symbols;
}

FrameShape::FrameShape(size_t code_bits, int bits_per_symbol, int version)
    : code_bits_(code_bits), bits_per_symbol_(bits_per_symbol), version_(version) {
    require_range("bits_per_symbol", bits_per_symbol, 1, 2);
    require_range("air", version, 1, 2);
    const size_t data = (code_bits + bits_per_symbol - 1) / bits_per_symbol;
    length_ = kSyncSymbols + (version == 1 ? data : (data + kGroup - 2) / (kGroup - 1) * kGroup);
    for (const uint8_t bit : sequence(kSyncSymbols, 2 * std::max(length_, kLeadSymbols))) {
        scrambler_.push_back(bit != 0 ? -1 : 1);
    }
    if (version == 2) {
        const Sample one = bits_per_symbol == 1 ? Sample(1) : Sample(M_SQRT1_2, M_SQRT1_2);
        pilots_.resize(kSyncGroups);
        for (const uint8_t bit : sequence(2048, groups() - kSyncGroups)) {
            pilots_.push_back(bit != 0 ? one : -one);
        }
    }
}

void FrameShape::map(const uint8_t* bits, size_t known, size_t first, size_t count,
                     Sample* symbols) const {
    const size_t end = first + count * bits_per_symbol_;
    const float* signs = scrambler_.data();
    const auto for_each_axis = [&](auto write) {
        size_t i = first;
        for (; i < std::min(end, known); ++i) {
            write(i - first, signs[i] * static_cast<float>(2 * (bits[i] & 1) - 1));
        }
        for (; i < end; ++i) {
            write(i - first, -signs[i]);
        }
    };
    if (bits_per_symbol_ == 1) {
        for_each_axis([=](size_t i, float value) { symbols[i] = value; });
    } else {
        auto* const axes = reinterpret_cast<float*>(symbols);
        for_each_axis(
            [=](size_t i, float value) { axes[i] = value * static_cast<float>(M_SQRT1_2); });
    }
}

void FrameShape::write_frame(const uint8_t* bits, Sample* symbols) const {
    const Samples word = sync_word(version_ == 1 ? Word::kVersion1 : Word::kFrame);
    symbols = std::copy(word.begin(), word.end(), symbols);
    if (version_ == 1) {
        map(bits, code_bits_, 0, length_ - kSyncSymbols, symbols);
        return;
    }
    for (size_t group = kSyncGroups, first = 0; group < groups(); ++group, symbols += kGroup) {
        map(bits, code_bits_, first, kPilotPlace, symbols);
        symbols[kPilotPlace] = pilots_[group];
        map(bits, code_bits_, first + kPilotPlace * bits_per_symbol_, kGroup - kPilotPlace - 1,
            symbols + kPilotPlace + 1);
        first += (kGroup - 1) * bits_per_symbol_;
    }
}

void FrameShape::append_idle(size_t count, Samples& symbols) const {
    symbols.resize(symbols.size() + count);
    map(nullptr, 0, 0, count, &symbols[symbols.size() - count]);
}

Samples FrameShape::before_burst() const {
    Samples symbols;
    append_idle(kIdleSymbols, symbols);
    if (has_lead()) {
        const Samples word = sync_word(Word::kEdge);
        symbols.insert(symbols.end(), word.begin(), word.end());
        append_idle(kLeadSymbols - kSyncSymbols, symbols);
    }
    return symbols;
}

Samples FrameShape::after_burst() const {
    Samples symbols = version_ == 1 ? Samples() : sync_word(Word::kEdge);
    append_idle(kIdleSymbols, symbols);
    return symbols;
}

} // namespace gr::bmpgmdd::air
