#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <new>

namespace gr::bmpgmdd::simd {

// The size of the widest vector, in bytes. Kernels read and write matrix rows in multiples of it.
constexpr size_t kBlock = 64;

constexpr size_t padded(size_t size, size_t multiple = kBlock) {
    return (size + multiple - 1) / multiple * multiple;
}

struct AlignedDelete {
    void operator()(void* items) const { operator delete[](items, std::align_val_t{kBlock}); }
};
template <class T> using AlignedArray = std::unique_ptr<T[], AlignedDelete>;

// Returns an array of zeros that starts on a cache line.
template <class T> AlignedArray<T> aligned_array(size_t count) {
    return AlignedArray<T>(new (std::align_val_t{kBlock}) T[count]());
}

// A view of rows of bytes, which does not own them.
struct Rows {
    uint8_t* operator[](size_t row) const { return first + row * stride; }
    Rows every(size_t step) const {
        return {first, (count + step - 1) / step, length, step * stride};
    }
    void fill(uint8_t byte) const {
        for (size_t row = 0; row < count; ++row) {
            std::memset((*this)[row], byte, length);
        }
    }

    uint8_t* first;
    size_t count;
    size_t length;
    size_t stride;
};

// A byte matrix that is aligned, and padded to a multiple of kBlock in both directions. It is safe
// to read kBlock bytes starting at any of its bytes.
class Matrix {
public:
    // A smaller `row_multiple` saves memory, but suits only the kernels that process one row at a
    // time.
    Matrix(size_t rows, size_t columns, uint8_t byte = 0, size_t row_multiple = kBlock)
        : rows_(rows), padded_rows_(padded(rows, row_multiple)), columns_(columns),
          stride_(stride_for(columns)), bytes_(aligned_array<uint8_t>(size() + kBlock)) {
        fill(byte);
    }

    // Rows that are a large power of two apart would compete for a few cache sets.
    static constexpr size_t stride_for(size_t columns) {
        return padded(columns) + (padded(columns) % 256 == 0 ? kBlock : 0);
    }

    size_t rows() const { return rows_; }
    size_t columns() const { return columns_; }
    size_t stride() const { return stride_; }
    uint8_t* operator[](size_t row) { return bytes_.get() + row * stride_; }
    const uint8_t* operator[](size_t row) const { return bytes_.get() + row * stride_; }

    Rows view() { return {bytes_.get(), rows_, columns_, stride_}; }
    Rows view_from(size_t column) {
        return {bytes_.get() + column, rows_, columns_ - column, stride_};
    }
    void fill(uint8_t byte) { std::memset(bytes_.get(), byte, size()); }

    // `other` must have the same shape.
    void copy_from(const Matrix& other) { std::memcpy(bytes_.get(), other[0], size()); }

private:
    size_t size() const { return padded_rows_ * stride_; }

    size_t rows_;
    size_t padded_rows_;
    size_t columns_;
    size_t stride_;
    AlignedArray<uint8_t> bytes_;
};

} // namespace gr::bmpgmdd::simd
