#include "modem/rx/least_squares.h"

#include "simd/modem/kernels.h"

namespace gr::bmpgmdd {

LeastSquares::LeastSquares(const Sample* values, size_t pitch, size_t columns, size_t rows)
    : columns_(columns), rows_(rows) {
    const auto correlate = simd::modem_kernels().correlate;
    products_.reserve((columns + 1) * (columns + 2) / 2);
    for (size_t i = 0; i <= columns; ++i) {
        for (size_t j = 0; j <= i; ++j) {
            products_.push_back(correlate(values + i * pitch, values + j * pitch, rows));
        }
    }
}

LeastSquares& LeastSquares::operator+=(const LeastSquares& other) {
    std::transform(products_.begin(), products_.end(), other.products_.begin(), products_.begin(),
                   std::plus<>());
    rows_ += other.rows_;
    return *this;
}

// The target is factored along with the columns. The target's row of the factor is then the result
// of forward substitution, and the remainder on its diagonal is the error.
LeastSquares::Fit LeastSquares::solve(size_t first, size_t count) const {
    using Wide = std::complex<double>;
    // Diagonal loading keeps the taps small where the columns are nearly dependent, as in a
    // spectral null.
    constexpr double kDiagonalLoading = 1e-4;

    std::vector<Wide> factor((count + 1) * count);
    std::vector<double> reciprocals(count); // of the factor's diagonal
    double left = 0;
    for (size_t i = 0; i <= count; ++i) {
        const size_t column = i < count ? first + i : columns_;
        Wide* const row = &factor[i * count];
        left = product(column, column).real() * (1 + kDiagonalLoading);
        for (size_t j = 0; j < i; ++j) {
            Wide sum = product(column, first + j);
            for (size_t k = 0; k < j; ++k) {
                sum -= row[k] * std::conj(factor[j * count + k]);
            }
            row[j] = sum * reciprocals[j];
            left -= std::norm(row[j]);
        }
        if (i < count) {
            reciprocals[i] = left > 0 ? 1 / std::sqrt(left) : 0;
        }
    }

    Fit fit{Samples(count), std::max(0.0, left)};
    Wide* const target = &factor[count * count];
    for (size_t i = count; i-- > 0;) {
        const Wide weight = target[i] * reciprocals[i];
        for (size_t j = 0; j < i; ++j) {
            target[j] -= weight * factor[i * count + j];
        }
        fit.taps[i] = Sample(std::conj(weight));
    }
    return fit;
}

} // namespace gr::bmpgmdd
