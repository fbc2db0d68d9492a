// Packets of any length, by shortening. docs/formats.md defines the format, as version 1.
//
// A packet is whole frames and then a shortened one. That is coded with zeros after its information
// bits, and neither those nor the parity of the rows that hold nothing else are sent.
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

    // The length of a coded packet, which is whole bytes.
    size_t coded_bits(size_t bytes) const;

    // The length of the packet that these values hold, with up to seven after it.
    std::optional<size_t> bytes_in(size_t values) const;

    // Why `bytes_in` gave nothing.
    std::string refusal(size_t values) const;

    // Of a shortened frame: the rows that hold its information bits, and the bits that are sent.
    // Here and below, the information bits include the CRC.
    int rows_used(int info_bits) const;
    int sent_bits(int info_bits) const;

    // Between a whole frame and the bytes of it that are sent. Both may touch one byte after those.
    void shorten(const uint8_t* frame, int info_bits, uint8_t* sent) const;
    void lengthen(const uint8_t* sent, int info_bits, uint8_t unsent, uint8_t* frame) const;

private:
    int plane_info_bits() const { return code_.rows.k() * code_.columns.k(); }
    int sent_in_plane(int info_bits) const;
    template <class Copy> void for_each_plain_run(int info_bits, Copy copy) const;
    size_t most_bytes_in(size_t values) const;

    ProductCode code_;
    Protection protection_;
    // A bit of a frame is sent if there are more information bits than its entry here. The vector
    // is empty for a plain code of two dimensions, whose sent bits are three runs.
    std::vector<int> needs_;
};

} // namespace gr::bmpgmdd
