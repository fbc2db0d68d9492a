// Codes as text:
//
//   code      = ( product | "dmr" ) { ":" layout }
//   product   = component [ "x" component | "^2" ]
//   component = n "," k [ "," d ] [ "-" shortening ] [ "@" polynomial ]
//   layout    = "aff3ct" | "interleaved" | "b=" unsent zeros | "q=" sent zeros
//
// Spaces and letter case do not matter, and a component may stand in brackets.
#pragma once

#include "codes/product_code.h"

namespace gr::bmpgmdd {

// Throws std::invalid_argument with the cause.
ProductCode parse_code(const std::string& name);

// Text that `parse_code` reads as this code.
std::string code_string(const ProductCode& code);

} // namespace gr::bmpgmdd
