#pragma once

#include "modem/samples.h"

namespace gr::bmpgmdd {

// Fits a weighted sum of complex columns to a target column, by the normal equations and Cholesky
// factorisation. Any run of adjacent columns can be fitted from the same inner products.
class LeastSquares {
public:
    struct Fit {
        Samples taps; // each column is multiplied by the conjugate of its tap
        double error; // the power of the residual, summed over the rows
    };

    // Reads `rows` values of each column. The columns begin `pitch` values apart, and the target
    // follows the last column.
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
