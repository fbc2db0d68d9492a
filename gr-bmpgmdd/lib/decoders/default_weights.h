#pragma once

#include "codes/code.h"

namespace gr::bmpgmdd {

// `count` rising weights, from the tuned code that is most like this one.
std::vector<double> default_weights(const Code& code, const std::string& algorithm, int count);

} // namespace gr::bmpgmdd
