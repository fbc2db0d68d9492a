#include "modem/rx/mode_reader.h"

#include "codes/code_string.h"
#include "modem/mapper.h"
#include "modem/rx/demodulator.h"

namespace gr::bmpgmdd {
namespace {

// Any sender can name any code in a header, so the table of codes is cleared at this size.
constexpr size_t kMostKnownCodes = 16;

decoder_options header_decoder_options() {
    decoder_options options;
    options.algorithm = "tpd";
    return options;
}

} // namespace

ModeReader::ModeReader()
    : decoder_(mode_header_code(), header_decoder_options()),
      encoder_(Encoder::make(mode_header_code())) {}

std::optional<SignalledMode> ModeReader::read(Samples symbols, double cfo) {
    std::vector<float> soft_bits(mode_header_shape().code_bits());
    demodulate_steadily(mode_header_shape(), symbols, cfo, soft_bits.data());
    std::optional<ModeHeader> header = decode(soft_bits);
    if (!header) {
        demodulate_by_pilots(mode_header_shape(), std::move(symbols), cfo, CfoPlace::kStart,
                             soft_bits.data());
        header = decode(soft_bits);
    }
    const KnownCode* code = header ? find(header->code) : nullptr;
    if (!header || code == nullptr || header->frame_bytes < ModeHeader::kLeastBytes ||
        header->frame_bytes > code->lengths.full_bytes()) {
        return std::nullopt;
    }
    return SignalledMode{{code->lengths.code_bits(header->frame_bytes), header->bits_per_symbol, 3,
                          map_head(*header, *encoder_)},
                         code->name,
                         header->frame_bytes};
}

std::optional<ModeHeader> ModeReader::decode(std::vector<float> soft_bits) const {
    const size_t n = mode_header_code().n();
    for (size_t i = n; i < soft_bits.size(); ++i) {
        soft_bits[i - n] += soft_bits[i];
    }
    std::vector<uint8_t> bits(mode_header_code().k());
    FrameReport report{};
    decoder_.decode(soft_bits.data(), 1, bits.data(), &report);
    return report.ok ? read_mode_header(bits.data()) : std::nullopt;
}

auto ModeReader::find(const ModeHeader::CodeFields& fields) -> const KnownCode* {
    if (const auto known = codes_.find(fields); known != codes_.end()) {
        return &known->second;
    }
    const std::optional<Code> code = code_with(fields);
    if (!code || static_cast<size_t>(code->k()) / 8 <= ModeHeader::kLeastBytes) {
        return nullptr;
    }
    if (codes_.size() == kMostKnownCodes) {
        codes_.clear();
    }
    // The order of the bits does not change their number, so the plain code gives the lengths.
    return &codes_.emplace(fields, KnownCode{code_string(*code), {*code, 3}}).first->second;
}

} // namespace gr::bmpgmdd
