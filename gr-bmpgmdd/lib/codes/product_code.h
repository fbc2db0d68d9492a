// A code is a matrix and a layout. The matrix holds the information bits in its top left corner,
// and the layout says how the two go on the wire.
#pragma once

#include "codes/bch.h"

#include <optional>

namespace gr::bmpgmdd {

// The default is row by row, for the frame and for the information bits.
struct Layout {
    enum class System { kOwn, kAff3ct, kDmr, kDmrEmbeddedLc, kDmrShortLc, kDmrSingleBurst };

    // The order of the frame. Any but the usual one replaces the order of the system.
    enum class Order { kUsual, kColumns, kInterleaved };

    bool is_plain() const {
        return system == System::kOwn && order == Order::kUsual && known_zeros() == 0;
    }

    // The corner starts with this many bits that are always zero.
    int known_zeros() const { return unsent_zeros + sent_zeros; }

    // DMR's corner starts with three reserved bits, and its frame has one more. They are sent as
    // zeros, but may arrive set.
    int reserved_in_corner() const { return system == System::kDmr ? 3 : 0; }
    int reserved_beside() const { return system == System::kDmr ? 1 : 0; }

    System system = System::kOwn;
    Order order = Order::kUsual;
    int unsent_zeros = 0; // gr-fec's B
    int sent_zeros = 0;   // and its Q
};

// A three-dimensional code is a stack of planes, each of which is a word of the two-dimensional
// one. Its matrix has these planes one below the other, and so has its corner.
struct ProductCode {
    static constexpr int kMaxBits = 1 << 21;

    Bch rows;    // the code of each row
    Bch columns; // the code of each column of a plane
    Layout layout{};
    std::optional<Bch> depth{}; // the code of the bits that have the same place in all planes

    int planes() const { return depth ? depth->n() : 1; }
    int info_planes() const { return depth ? depth->k() : 1; }

    // The size of the matrix.
    int width() const { return rows.n(); }
    int height() const { return columns.n() * planes(); }
    int matrix_bits() const { return width() * height(); }
    int corner_bits() const { return rows.k() * columns.k() * info_planes(); }

    // On the wire.
    int n() const { return matrix_bits() - layout.unsent_zeros + layout.reserved_beside(); }
    int k() const { return corner_bits() - layout.known_zeros() - layout.reserved_in_corner(); }
};

} // namespace gr::bmpgmdd
