#include "modem/tx/mapper.h"

namespace gr::bmpgmdd {
namespace {

using namespace waveform;

// Scrambles and maps `count` symbols from bit `first` on. Null `bits` are zeros, and so are those
// beyond the frame's.
void map(const FrameShape& shape, const uint8_t* bits, size_t first, size_t count,
         Sample* symbols) {
    const size_t end = first + count * shape.bits_per_symbol();
    const size_t known = bits == nullptr ? 0 : shape.code_bits();
    const float* signs = shape.scrambler().data();
    const auto for_each_axis = [&](auto write) {
        size_t i = first;
        for (; i < std::min(end, known); ++i) {
            write(i - first, signs[i] * static_cast<float>(2 * (bits[i] & 1) - 1));
        }
        for (; i < end; ++i) {
            write(i - first, -signs[i]);
        }
    };
    if (shape.bits_per_symbol() == 1) {
        for_each_axis([=](size_t i, float value) { symbols[i] = value; });
    } else {
        auto* const axes = reinterpret_cast<float*>(symbols);
        for_each_axis(
            [=](size_t i, float value) { axes[i] = value * static_cast<float>(M_SQRT1_2); });
    }
}

Samples with_idle(const FrameShape& shape, Samples symbols, size_t count) {
    symbols.resize(symbols.size() + count);
    map(shape, nullptr, 0, count, &symbols[symbols.size() - count]);
    return symbols;
}

} // namespace

void map_frame(const FrameShape& shape, const uint8_t* bits, Sample* symbols) {
    const Samples word = sync_word(shape.version() == 1 ? Word::kFormat1Preamble : Word::kPreamble);
    symbols = std::copy(word.begin(), word.end(), symbols);
    if (shape.version() == 1) {
        map(shape, bits, 0, shape.length() - kSyncSymbols, symbols);
        return;
    }
    const size_t bits_per_symbol = shape.bits_per_symbol();
    for (size_t group = kSyncGroups, first = 0; group < shape.groups();
         ++group, symbols += kGroup) {
        map(shape, bits, first, kPilotPlace, symbols);
        symbols[kPilotPlace] = shape.pilots()[group];
        map(shape, bits, first + kPilotPlace * bits_per_symbol, kGroup - kPilotPlace - 1,
            symbols + kPilotPlace + 1);
        first += (kGroup - 1) * bits_per_symbol;
    }
}

Samples burst_head(const FrameShape& shape) {
    Samples head = with_idle(shape, {}, kIdleSymbols);
    if (shape.has_lead_in()) {
        const Samples lead_in =
            with_idle(shape, sync_word(Word::kDelimiter), kLeadInSymbols - kSyncSymbols);
        head.insert(head.end(), lead_in.begin(), lead_in.end());
    }
    return head;
}

Samples burst_tail(const FrameShape& shape) {
    return with_idle(shape, shape.version() == 1 ? Samples() : sync_word(Word::kDelimiter),
                     kIdleSymbols);
}

} // namespace gr::bmpgmdd
