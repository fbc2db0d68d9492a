// Codes as text:
//
//   product   = component [ "x" component | "^2" ]
//   component = n "," k [ "," d ] [ "-" shortening ] [ "@" polynomial ]
//
// Spaces and letter case do not matter, and a component may stand in brackets.
#pragma once

#include "codes/product_code.h"

namespace gr::bmpgmdd {

// Throws std::invalid_argument with the cause.
ProductCode parse_code(const std::string& name);

} // namespace gr::bmpgmdd
