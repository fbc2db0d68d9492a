// A code is a matrix and a layout. The matrix holds the information bits in its top left corner,
// and the layout says how the two go on the wire.
#pragma once

#include "codes/bch.h"

namespace gr::bmpgmdd {

// The default is row by row, for the frame and for the information bits.
struct Layout {
    enum class System { kOwn, kAff3ct, kDmr };

    bool is_plain() const { return system == System::kOwn && !interleaved && known_zeros() == 0; }

    // The corner starts with this many bits that are always zero.
    int known_zeros() const { return unsent_zeros + sent_zeros; }

    // DMR's corner starts with three reserved bits, and its frame has one more. They are sent as
    // zeros, but may arrive set.
    int reserved_in_corner() const { return system == System::kDmr ? 3 : 0; }
    int reserved_beside() const { return system == System::kDmr ? 1 : 0; }

    System system = System::kOwn;
    bool interleaved = false;
    int unsent_zeros = 0; // gr-fec's B
    int sent_zeros = 0;   // and its Q
};

struct ProductCode {
    Bch rows;    // the code of each row
    Bch columns; // the code of each column
    Layout layout{};

    // On the wire.
    int n() const {
        return rows.n() * columns.n() - layout.unsent_zeros + layout.reserved_beside();
    }
    int k() const {
        return rows.k() * columns.k() - layout.known_zeros() - layout.reserved_in_corner();
    }
};

} // namespace gr::bmpgmdd
