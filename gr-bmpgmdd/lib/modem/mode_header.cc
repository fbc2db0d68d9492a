#include "modem/mode_header.h"

#include "codes/code_string.h"
#include "codes/require.h"

namespace gr::bmpgmdd {
namespace {

constexpr size_t kHeaderGroups = 16;

// The widths of the header's fields in bits, in the order of sending.
constexpr int kModulationWidth = 2;
constexpr int kLengthWidth = 18;
constexpr int kComponentWidth = 28;
constexpr int kReservedWidth = 1;

// A component's field has n - 1, n - k, whether the code is extended, and its primitive polynomial.
constexpr int kLengthShift = 18;
constexpr int kParityShift = 12;
constexpr uint32_t kIsExtended = 1 << 11;

uint32_t field_of(const Bch& component) {
    return (component.n() - 1) << kLengthShift | (component.n() - component.k()) << kParityShift |
           (component.kind() == Bch::Kind::kExtended ? kIsExtended : 0) |
           (component.t() > 0 ? component.field().polynomial() : 0);
}

// Throws std::invalid_argument if there is no such code.
Bch component_with(uint32_t field) {
    const auto n = static_cast<int>(field >> kLengthShift) + 1;
    const auto parity = static_cast<int>(field % (1 << kLengthShift) >> kParityShift);
    const unsigned polynomial = field % kIsExtended;
    if (polynomial == 0) {
        return {n, n - 1};
    }
    int full_length = 1;
    while (2U * full_length <= polynomial) {
        full_length *= 2;
    }
    full_length -= (field & kIsExtended) != 0 ? 0 : 1;
    return Bch(full_length, full_length - parity, polynomial).shorten(full_length - n);
}

} // namespace

ModeHeader::CodeFields fields_of(const Code& code) {
    const ProductCode* product = code.product();
    require(product != nullptr && product->layout.system == Layout::System::kOwn &&
                product->layout.known_zeros() == 0 && code.protection().crc_bits == 0 &&
                !code.protection().scrambled,
            "the header of frame format 3 can signal only a plain product code, not ",
            code_string(code),
            ". The link has its own CRC, scrambler and interleaver, so the code does not need "
            "them. Frame format 2 carries other codes, on BPSK or QPSK");
    return {field_of(product->rows), field_of(product->columns),
            product->depth ? field_of(*product->depth) : 0};
}

std::optional<Code> code_with(const ModeHeader::CodeFields& fields) {
    try {
        ProductCode product{component_with(fields[0]), component_with(fields[1])};
        if (fields[2] != 0) {
            product.depth = component_with(fields[2]);
        }
        const Code code(product);
        const bool is_valid = code.n() <= ProductCode::kMaxBits && fields_of(code) == fields;
        return is_valid ? std::optional(code) : std::nullopt;
    } catch (const std::invalid_argument&) {
        return std::nullopt;
    }
}

const Code& mode_header_code() {
    static const Code kCode = parse_code("16,11:interleaved:crc16");
    return kCode;
}

const waveform::FrameShape& mode_header_shape() {
    static const waveform::FrameShape kShape(kHeaderGroups * (waveform::kGroup - 1), 1, 3);
    return kShape;
}

void write_mode_header(const ModeHeader& header, uint8_t* bits) {
    const auto put = [&](size_t value, int width) {
        while (width-- > 0) {
            *bits++ = value >> width & 1;
        }
    };
    put(header.bits_per_symbol - 1, kModulationWidth);
    put(header.frame_bytes, kLengthWidth);
    for (const uint32_t field : header.code) {
        put(field, kComponentWidth);
    }
    put(0, kReservedWidth);
}

std::optional<ModeHeader> read_mode_header(const uint8_t* bits) {
    const auto get = [&](int width) {
        uint32_t value = 0;
        while (width-- > 0) {
            value = value << 1 | *bits++;
        }
        return value;
    };
    ModeHeader header{};
    header.bits_per_symbol = static_cast<int>(get(kModulationWidth)) + 1;
    header.frame_bytes = get(kLengthWidth);
    for (uint32_t& field : header.code) {
        field = get(kComponentWidth);
    }
    return get(kReservedWidth) == 0 ? std::optional(header) : std::nullopt;
}

} // namespace gr::bmpgmdd
