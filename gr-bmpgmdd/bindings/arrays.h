#pragma once

#include "codes/require.h"

#include <pybind11/numpy.h>

namespace gr::bmpgmdd {

template <class T> using Array = pybind11::array_t<T, pybind11::array::c_style>;

inline size_t frames_in(const pybind11::array& array, int frame_size) {
    require(array.size() % frame_size == 0, "the array does not hold whole frames");
    return array.size() / frame_size;
}

template <class T> Array<T> frames_of(size_t frames, size_t frame_size) {
    return Array<T>({frames, frame_size});
}

} // namespace gr::bmpgmdd
