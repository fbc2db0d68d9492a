#include "modem/mapper.h"

namespace gr::bmpgmdd {
namespace {

using namespace waveform;

// Scrambles and maps `count` symbols from bit `first` on. All bits are zero if `bits` is null, and
// the bits beyond the end of the frame are always zero. For 8PSK and 16QAM, `count` must be at most
// half a group.
void map(const FrameShape& shape, const uint8_t* bits, size_t first, size_t count,
         Sample* symbols) {
    const size_t end = first + count * shape.bits_per_symbol();
    const size_t known = bits == nullptr ? 0 : shape.code_bits();
    const float* signs = shape.scrambler();
    const auto for_each_bit = [&](auto write) {
        size_t i = first;
        for (; i < std::min(end, known); ++i) {
            write(i - first, signs[i] * static_cast<float>(2 * (bits[i] & 1) - 1));
        }
        for (; i < end; ++i) {
            write(i - first, -signs[i]);
        }
    };
    if (shape.bits_per_symbol() == 1) {
        for_each_bit([=](size_t i, float value) { symbols[i] = value; });
    } else if (shape.bits_per_symbol() == 2) {
        auto* const axes = reinterpret_cast<float*>(symbols);
        for_each_bit(
            [=](size_t i, float value) { axes[i] = value * static_cast<float>(M_SQRT1_2); });
    } else {
        uint8_t labels[kPilotPlace * 4];
        for_each_bit([&](size_t i, float value) { labels[i] = value > 0 ? 1 : 0; });
        constellation(shape.bits_per_symbol()).modulate(labels, count, symbols);
    }
}

// In format 3 the idle symbols are BPSK, as the header is.
Samples with_idle(const FrameShape& shape, Samples symbols, size_t count) {
    symbols.resize(symbols.size() + count);
    map(shape.version() == 3 ? mode_header_shape() : shape, nullptr, 0, count,
        &symbols[symbols.size() - count]);
    return symbols;
}

} // namespace

void map_frame(const FrameShape& shape, const uint8_t* bits, Sample* symbols) {
    symbols = std::copy(shape.head().begin(), shape.head().end(), symbols);
    if (shape.version() == 1) {
        map(shape, bits, 0, shape.length() - kSyncSymbols, symbols);
        return;
    }
    const size_t bits_per_symbol = shape.bits_per_symbol();
    for (size_t group = shape.head_groups(), first = 0; group < shape.groups();
         ++group, symbols += kGroup) {
        map(shape, bits, first, kPilotPlace, symbols);
        symbols[kPilotPlace] = shape.pilot(group);
        map(shape, bits, first + kPilotPlace * bits_per_symbol, kGroup - kPilotPlace - 1,
            symbols + kPilotPlace + 1);
        first += (kGroup - 1) * bits_per_symbol;
    }
}

Samples map_head(const ModeHeader& header, Encoder& encoder) {
    std::vector<uint8_t> info(mode_header_code().k());
    write_mode_header(header, info.data());
    std::vector<uint8_t> bits(mode_header_shape().code_bits());
    encoder.encode(info.data(), bits.data());
    const size_t n = mode_header_code().n();
    std::copy_n(bits.begin(), bits.size() - n, &bits[n]);
    Samples symbols(mode_header_shape().length());
    map_frame(mode_header_shape(), bits.data(), symbols.data());
    return symbols;
}

Samples burst_head(const FrameShape& first) {
    Samples head = with_idle(first, {}, kIdleSymbols);
    if (first.has_lead_in()) {
        const Samples lead_in =
            with_idle(first, sync_word(Word::kDelimiter), kLeadInSymbols - kSyncSymbols);
        head.insert(head.end(), lead_in.begin(), lead_in.end());
    }
    return head;
}

Samples burst_tail(const FrameShape& last) {
    return with_idle(last, last.version() == 1 ? Samples() : sync_word(Word::kDelimiter),
                     kIdleSymbols);
}

} // namespace gr::bmpgmdd
