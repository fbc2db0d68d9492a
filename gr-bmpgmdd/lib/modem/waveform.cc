#include "modem/waveform.h"

#include "codes/crc.h"
#include "codes/require.h"

#include <mutex>

namespace gr::bmpgmdd::waveform {
namespace {

// Returns at least `count` bits of the PRBS, with -1 for a 1. In format 3 each frame can have a new
// shape, so all shapes share one table, which is replaced when a longer one is needed.
std::shared_ptr<const std::vector<float>> prbs_signs(size_t count) {
    static std::mutex mutex;
    static std::shared_ptr<std::vector<float>> table;
    const std::lock_guard lock(mutex);
    if (!table || table->size() < count) {
        const std::vector<uint8_t> bits = prbs(0, count + count / 4);
        table = std::make_shared<std::vector<float>>(bits.size());
        std::transform(bits.begin(), bits.end(), table->begin(),
                       [](uint8_t bit) { return bit != 0 ? -1.0F : 1.0F; });
    }
    return table;
}

size_t gray(size_t rank) { return rank ^ rank >> 1; }

Samples gray_8psk() {
    Samples points(8);
    for (size_t rank = 0; rank < points.size(); ++rank) {
        points[gray(rank)] = turn(static_cast<double>(rank) / 8);
    }
    return points;
}

// The first half of a label picks one of `levels` on the real axis, and the second half one on the
// imaginary axis.
Samples gray_qam(size_t levels) {
    const auto count = static_cast<float>(levels);
    const auto level = [=](size_t rank) {
        return (2 * static_cast<float>(rank) + 1 - count) / std::sqrt(2 * (count * count - 1) / 3);
    };
    Samples points(levels * levels);
    for (size_t i = 0; i < levels; ++i) {
        for (size_t q = 0; q < levels; ++q) {
            points[gray(i) * levels + gray(q)] = {level(i), level(q)};
        }
    }
    return points;
}

} // namespace

Word preamble_of(int version) {
    require_range("air", version, 1, 3);
    return std::array{Word::kFormat1Preamble, Word::kFormat2Preamble,
                      Word::kFormat3Preamble}[version - 1];
}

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

// At any frequency offset, no sync word or its conjugate shares more than 0.3 of its energy with
// another sync word.
Sample phase_of(Word word, size_t part) {
    static constexpr int kQuarterTurns[][kWordParts] = {
        {}, {0, 3, 1, 1, 2, 1, 0, 1}, {0, 3, 3, 0, 3, 0, 1, 2}, {0, 1, 0, 3, 2, 2, 3, 0}};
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

int bits_per_symbol(const std::string& modulation) {
    const auto* found = std::find(kModulations.begin(), kModulations.end(), modulation);
    require(found != kModulations.end(), "modulation must be bpsk, qpsk, 8psk or 16qam, not '",
            modulation, "'");
    return static_cast<int>(found - kModulations.begin()) + 1;
}

const Constellation& constellation(int bits_per_symbol) {
    static const std::array kAll{Constellation({-1, 1}), Constellation(gray_qam(2)),
                                 Constellation(gray_8psk()), Constellation(gray_qam(4))};
    return kAll.at(bits_per_symbol - 1);
}

Code transmitted_code(const Code& code, int version) {
    if (version == 1 || code.product() == nullptr) {
        return code;
    }
    ProductCode interleaved = *code.product();
    interleaved.layout.order = Layout::Order::kInterleaved;
    return Code(interleaved, code.protection());
}

FrameShape::FrameShape(size_t code_bits, int bits_per_symbol, int version, Samples head)
    : code_bits_(code_bits), bits_per_symbol_(bits_per_symbol), version_(version),
      head_(head.empty() ? sync_word(preamble_of(version)) : std::move(head)),
      pilot_of_one_(version == 2 && bits_per_symbol == 2 ? Sample(M_SQRT1_2, M_SQRT1_2) : 1) {
    require_range("bits_per_symbol", bits_per_symbol, 1, version == 3 ? 4 : 2);
    const size_t data = (code_bits + bits_per_symbol - 1) / bits_per_symbol;
    length_ = head_.size() + (version == 1 ? data : (data + kGroup - 2) / (kGroup - 1) * kGroup);
    signs_ = prbs_signs(kFirstPilotBit + bits_per_symbol * std::max(length_, kLeadInSymbols));
}

} // namespace gr::bmpgmdd::waveform
