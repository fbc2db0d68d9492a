#pragma once

#include <gnuradio/bmpgmdd/decoder_options.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace gr::bmpgmdd {

// Options reach both modules as a dictionary, since the two share no types.
inline decoder_options options_from(const pybind11::dict& given) {
    decoder_options options;
    options.algorithm = given["algorithm"].cast<std::string>();
    options.iterations = given["iterations"].cast<int>();
    options.tail = given["tail"].cast<std::optional<int>>();
    options.weights = given["weights"].cast<std::vector<double>>();
    options.llr_scale = given["llr_scale"].cast<std::optional<double>>();
    options.positive_bit = given["positive_bit"].cast<int>();
    options.threads = given["threads"].cast<int>();
    options.test_bits = given["test_bits"].cast<int>();
    // A decoder that release 1.0 pickled has none.
    options.passes = given.attr("get")("passes").cast<std::optional<int>>();
    return options;
}

} // namespace gr::bmpgmdd
