#pragma once

#include "codes/require.h"

#include <pybind11/numpy.h>

namespace gr::bmpgmdd {

template <class T> using Array = pybind11::array_t<T, pybind11::array::c_style>;

inline size_t frames_in(const pybind11::array& array, int frame_size) {
    require(array.size() % frame_size == 0, "the array must contain a whole number of frames");
    return array.size() / frame_size;
}

// Make arrays only with these two functions. Before version 2.12, pybind11's other constructors and
// its structured types misread the size of an item under NumPy 2.
template <class T> Array<T> vector_of(size_t count) {
    return Array<T>(std::vector<size_t>{count}, std::vector<size_t>{sizeof(T)});
}

template <class T> Array<T> frames_of(size_t frames, size_t frame_size) {
    return Array<T>({frames, frame_size});
}

} // namespace gr::bmpgmdd
