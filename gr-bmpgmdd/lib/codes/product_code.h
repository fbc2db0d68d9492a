#pragma once

#include "codes/bch.h"

namespace gr::bmpgmdd {

// Frames go row by row, and the message is their top left corner.
struct ProductCode {
    Bch rows;    // the code of each row
    Bch columns; // the code of each column

    int n() const { return rows.n() * columns.n(); }
    int k() const { return rows.k() * columns.k(); }
    double rate() const { return static_cast<double>(k()) / n(); }
    std::string str() const {
        return rows == columns ? rows.str() : rows.str() + "x" + columns.str();
    }
};

} // namespace gr::bmpgmdd
