#pragma once

#include "decoders/option_table.h"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace gr::bmpgmdd {

// The options reach _core and _blocks as a dictionary, because the two modules share no types.
inline decoder_options options_from(const pybind11::dict& given) {
    decoder_options options;
    for_each_option(options, [&](const char* name, auto& value, auto... /*range*/) {
        // A decoder that an earlier release pickled lacks the later options.
        if (given.contains(name)) {
            value = given[name].cast<std::decay_t<decltype(value)>>();
        }
    });
    return options;
}

inline pybind11::dict dict_of(decoder_options options) {
    pybind11::dict values;
    for_each_option(
        options, [&](const char* name, auto& value, auto... /*range*/) { values[name] = value; });
    return values;
}

} // namespace gr::bmpgmdd
