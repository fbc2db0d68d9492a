// In frame format 3, a mode header follows the preamble and says how the rest of the frame is sent.
// docs/reference/waveform.md defines the header.
#pragma once

#include "modem/waveform.h"

#include <optional>

namespace gr::bmpgmdd {

struct ModeHeader {
    // The header's fields for the row, column and depth components. Comparing the fields is far
    // cheaper than comparing the codes that they name.
    using CodeFields = std::array<uint32_t, 3>;

    // A frame with no payload has this many bytes, and a code must have room for more.
    static constexpr size_t kLeastBytes = 15;

    int bits_per_symbol;
    size_t frame_bytes;
    CodeFields code;
};

// Throws std::invalid_argument, naming the cause, unless the header can name this code.
ModeHeader::CodeFields fields_of(const Code& code);

// Returns the plain product code that has exactly these fields, if there is one.
std::optional<Code> code_with(const ModeHeader::CodeFields& fields);

// The header is one frame of this code. The code bits are repeated until they fill the shape.
const Code& mode_header_code();
const waveform::FrameShape& mode_header_shape();

// These convert between a header and the k information bits of its code, with one bit per byte.
void write_mode_header(const ModeHeader& header, uint8_t* bits);
std::optional<ModeHeader> read_mode_header(const uint8_t* bits);

} // namespace gr::bmpgmdd
