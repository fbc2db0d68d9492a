#include "codes/packet_format.h"

#include "codes/code_string.h"
#include "codes/layout.h"
#include "codes/require.h"

#include <algorithm>
#include <cstdlib>

namespace gr::bmpgmdd {
namespace {

const ProductCode& for_packets(const Code& code) {
    const ProductCode* product = code.product();
    require(product != nullptr && product->layout.system == Layout::System::kOwn &&
                product->layout.known_zeros() == 0,
            "packets of any length need a product code with the default layout, :interleaved or "
            ":columns, but ",
            code_string(code),
            product != nullptr ? " has the fixed frames of another system (DMR, AFF3CT or gr-fec)"
            : code.is_continuous()     ? " is one endless stream, whose blocks cannot be decoded "
                                         "separately"
            : code.zipper()->is_ofec() ? " is an oFEC chain of fixed length"
                                       : " is a staircase code");
    return *product;
}

} // namespace

PacketFormat::PacketFormat(const Code& code)
    : code_(for_packets(code)), protection_(code.protection()) {
    if (code_.layout.is_plain() && !code_.depth) {
        return;
    }
    for (const int place : frame_places(code_)) {
        const auto [matrix_row, column] = std::div(place, code_.width());
        const auto [plane, row] = std::div(matrix_row, code_.columns.n());
        const int in_earlier_planes = plane < code_.info_planes() ? plane * plane_info_bits() : 0;
        const int in_plane = row >= code_.columns.k()
                                 ? 0
                                 : row * code_.rows.k() + (column < code_.rows.k() ? column : 0);
        needs_.push_back(in_earlier_planes + in_plane);
    }
}

int PacketFormat::rows_used(int info_bits) const {
    return (info_bits + code_.rows.k() - 1) / code_.rows.k();
}

// A parity plane is the sum of some information planes, so it sends as many bits as the first
// information plane does.
int PacketFormat::sent_bits(int info_bits) const {
    const int full_planes = (info_bits - 1) / plane_info_bits();
    return full_planes * sent_in_plane(plane_info_bits()) +
           sent_in_plane(info_bits - full_planes * plane_info_bits()) +
           (code_.planes() - code_.info_planes()) *
               sent_in_plane(std::min(info_bits, plane_info_bits()));
}

int PacketFormat::sent_in_plane(int info_bits) const {
    const int row_parity = rows_used(info_bits) * (code_.rows.n() - code_.rows.k());
    const int column_parity = (code_.columns.n() - code_.columns.k()) * code_.rows.n();
    return info_bits + row_parity + column_parity;
}

size_t PacketFormat::coded_bits(size_t bytes) const {
    const size_t k = code_.k() - protection_.crc_bits;
    const auto rest = static_cast<int>(8 * bytes % k);
    const int shortened = rest > 0 ? sent_bits(rest + protection_.crc_bits) : 0;
    return simd::padded(8 * bytes / k * code_.n() + shortened, 8);
}

// Each byte lengthens the coded packet by at least one byte, so bisection finds the length.
size_t PacketFormat::most_bytes_in(size_t values) const {
    size_t low = 0;
    for (size_t high = std::min(values / 8, kMaxPacketBytes); low < high;) {
        const size_t middle = (low + high + 1) / 2;
        if (coded_bits(middle) <= values) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

std::optional<size_t> PacketFormat::bytes_in(size_t values) const {
    const size_t bytes = most_bytes_in(values);
    return bytes > 0 && values - coded_bits(bytes) < 8 ? std::optional(bytes) : std::nullopt;
}

std::string PacketFormat::refusal(size_t values) const {
    const size_t nearest = std::clamp<size_t>(most_bytes_in(values), 1, kMaxPacketBytes - 1);
    return text("no packet of ", code_string(Code(code_, protection_)), " has ", values,
                " code bits; the nearest valid lengths are ", coded_bits(nearest), " and ",
                coded_bits(nearest + 1), " bits");
}

// Calls copy(offset in the frame, offset among the sent bits, length) for each run of sent bits.
template <class Copy> void PacketFormat::for_each_plain_run(int info_bits, Copy copy) const {
    const int width = code_.rows.n();
    const int row_parity = width - code_.rows.k();
    const int rows = rows_used(info_bits);
    const int head = info_bits + (rows - 1) * row_parity;
    copy(0, 0, head);
    copy(rows * width - row_parity, head, row_parity);
    copy(code_.columns.k() * width, head + row_parity, code_.n() - code_.columns.k() * width);
}

void PacketFormat::shorten(const uint8_t* frame, int info_bits, uint8_t* sent) const {
    if (needs_.empty()) {
        for_each_plain_run(info_bits, [=](int in_frame, int in_sent, int length) {
            std::copy_n(frame + in_frame, length, sent + in_sent);
        });
    }
    for (const int need : needs_) {
        *sent = *frame++;
        sent += need < info_bits ? 1 : 0;
    }
}

void PacketFormat::lengthen(const uint8_t* sent, int info_bits, uint8_t unsent,
                            uint8_t* frame) const {
    if (needs_.empty()) {
        std::fill_n(frame, code_.n(), unsent);
        for_each_plain_run(info_bits, [=](int in_frame, int in_sent, int length) {
            std::copy_n(sent + in_sent, length, frame + in_frame);
        });
    }
    for (const int need : needs_) {
        const uint8_t next = *sent;
        *frame++ = need < info_bits ? next : unsent;
        sent += need < info_bits ? 1 : 0;
    }
}

} // namespace gr::bmpgmdd
