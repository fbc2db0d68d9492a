// Encodes packets of any length by shortening. docs/reference/code-formats.md defines the format,
// as version 1.
//
// A packet consists of complete frames, followed by one shortened frame. The shortened frame is
// encoded with zeros after its information bits. These zeros are not sent, and neither is the
// parity of the rows that contain only zeros.
#pragma once

#include "codes/code.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace gr::bmpgmdd {

constexpr size_t kMaxPacketBytes = size_t{16} << 20;

class PacketFormat {
public:
    // Throws std::invalid_argument for a zipper code, and for the layout of another system.
    explicit PacketFormat(const Code& code);

    // Returns the length of a coded packet in bits, which is a multiple of 8.
    size_t coded_bits(size_t bytes) const;

    // Returns the length in bytes of the packet that is coded in this many soft values, if there is
    // such a packet. Up to seven extra values may follow the packet.
    std::optional<size_t> bytes_in(size_t values) const;

    // Returns the error message for a number of values that `bytes_in` rejects.
    std::string refusal(size_t values) const;

    // These return the number of rows that contain a shortened frame's information bits, and the
    // number of bits that the frame sends. Here and below, the information bits include the CRC.
    int rows_used(int info_bits) const;
    int sent_bits(int info_bits) const;

    // These convert between a complete frame and the part that is sent, with a byte per bit. Both
    // may access one byte beyond the end of `sent`.
    void shorten(const uint8_t* frame, int info_bits, uint8_t* sent) const;
    void lengthen(const uint8_t* sent, int info_bits, uint8_t unsent, uint8_t* frame) const;

private:
    int plane_info_bits() const { return code_.rows.k() * code_.columns.k(); }
    int sent_in_plane(int info_bits) const;
    template <class Copy> void for_each_plain_run(int info_bits, Copy copy) const;
    size_t most_bytes_in(size_t values) const;

    ProductCode code_;
    Protection protection_;
    // A bit of a frame is sent if the number of information bits exceeds the bit's entry here. The
    // vector is empty for a plain two-dimensional code, whose sent bits form three runs.
    std::vector<int> needs_;
};

} // namespace gr::bmpgmdd
