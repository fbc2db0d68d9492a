#pragma once

#include "modem/samples.h"

namespace gr::bmpgmdd {

// Fits a sum of some columns of complex values to a last one, by the normal equations and
// Cholesky's method. Any run of neighbouring columns can be fitted from the same products.
class LeastSquares {
public:
    struct Fit {
        Samples taps; // the sum is of each column times the conjugate of its tap
        double error; // the power of what is left, summed over the rows
    };

    // Takes `rows` values of each column. The columns begin `pitch` apart, and the target is the
    // one after them.
    LeastSquares(const Sample* values, size_t pitch, size_t columns, size_t rows);

    // Adds the rows of another problem with the same columns.
    LeastSquares& operator+=(const LeastSquares& other);

    Fit solve(size_t first, size_t count) const;

    size_t rows() const { return rows_; }

private:
    Sample product(size_t i, size_t j) const { return products_[i * (i + 1) / 2 + j]; }

    size_t columns_;
    size_t rows_;
    Samples products_; // of column i with the conjugate of each column j up to it
};

} // namespace gr::bmpgmdd
