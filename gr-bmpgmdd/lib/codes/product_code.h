// A product code consists of a matrix and a layout. The information bits fill the matrix's top left
// *corner*. The layout sets the order of the transmitted bits and of the information bits.
#pragma once

#include "codes/bch.h"

#include <optional>

namespace gr::bmpgmdd {

// The default layout orders both the frame and the information bits row by row.
struct Layout {
    enum class System { kOwn, kAff3ct, kDmr, kDmrEmbeddedLc, kDmrShortLc, kDmrSingleBurst };

    // The order of the frame's bits. Any value other than kUsual overrides the system's own order.
    enum class Order { kUsual, kColumns, kInterleaved };

    bool is_plain() const {
        return system == System::kOwn && order == Order::kUsual && known_zeros() == 0;
    }

    // The corner starts with this many bits that are always zero.
    int known_zeros() const { return unsent_zeros + sent_zeros; }

    // DMR's corner starts with three reserved bits, and its frame has a fourth outside the matrix.
    // These bits are sent as zeros, but may be received as ones.
    int reserved_in_corner() const { return system == System::kDmr ? 3 : 0; }
    int reserved_beside() const { return system == System::kDmr ? 1 : 0; }

    System system = System::kOwn;
    Order order = Order::kUsual;
    int unsent_zeros = 0; // gr-fec's B
    int sent_zeros = 0;   // gr-fec's Q
};

// A three-dimensional code is a stack of planes, each of which is a word of the two-dimensional
// code. The planes lie one below the other, both in the matrix and in the corner.
struct ProductCode {
    static constexpr int kMaxBits = 1 << 21;

    Bch rows;    // the code of each row
    Bch columns; // the code of each column of a plane
    Layout layout{};
    std::optional<Bch> depth{}; // the code of the bits that have the same place in all planes

    int planes() const { return depth ? depth->n() : 1; }
    int info_planes() const { return depth ? depth->k() : 1; }

    // These give the size of the matrix.
    int width() const { return rows.n(); }
    int height() const { return columns.n() * planes(); }
    int matrix_bits() const { return width() * height(); }
    int corner_bits() const { return rows.k() * columns.k() * info_planes(); }

    // These give the numbers of transmitted bits and of information bits.
    int n() const { return matrix_bits() - layout.unsent_zeros + layout.reserved_beside(); }
    int k() const { return corner_bits() - layout.known_zeros() - layout.reserved_in_corner(); }
};

} // namespace gr::bmpgmdd
