#include "modem/waveform.h"

#include "codes/crc.h"
#include "codes/require.h"

namespace gr::bmpgmdd::waveform {

const std::array<float, kSyncSymbols>& sync_signs() {
    static const auto kSigns = [] {
        const std::vector<uint8_t> bits = prbs(0, kSyncSymbols);
        std::array<float, kSyncSymbols> signs{};
        std::transform(bits.begin(), bits.end(), signs.begin(),
                       [](uint8_t bit) { return bit != 0 ? 1.0F : -1.0F; });
        return signs;
    }();
    return kSigns;
}

// At any frequency offset, no word or its conjugate shares more than 0.26 of its energy with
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

Code transmitted_code(const Code& code, int version) {
    if (version == 1 || code.product() == nullptr) {
        return code;
    }
    ProductCode interleaved = *code.product();
    interleaved.layout.order = Layout::Order::kInterleaved;
    return Code(interleaved, code.protection());
}

FrameShape::FrameShape(size_t code_bits, int bits_per_symbol, int version)
    : code_bits_(code_bits), bits_per_symbol_(bits_per_symbol), version_(version) {
    require_range("bits_per_symbol", bits_per_symbol, 1, 2);
    require_range("air", version, 1, 2);
    const size_t data = (code_bits + bits_per_symbol - 1) / bits_per_symbol;
    length_ = kSyncSymbols + (version == 1 ? data : (data + kGroup - 2) / (kGroup - 1) * kGroup);
    for (const uint8_t bit : prbs(kSyncSymbols, 2 * std::max(length_, kLeadInSymbols))) {
        scrambler_.push_back(bit != 0 ? -1 : 1);
    }
    if (version == 2) {
        const Sample one = bits_per_symbol == 1 ? Sample(1) : Sample(M_SQRT1_2, M_SQRT1_2);
        pilots_.resize(kSyncGroups);
        for (const uint8_t bit : prbs(2048, groups() - kSyncGroups)) {
            pilots_.push_back(bit != 0 ? one : -one);
        }
    }
}

} // namespace gr::bmpgmdd::waveform
