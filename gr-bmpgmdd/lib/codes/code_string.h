// Codes as text:
//
//   code      = ( product | dmr ) { ":" ( layout | check ) }
//             | ( component ":staircase" | "ofec" ) [ "=" blocks | ":continuous" ] { ":" check }
//   product   = component [ ( "x" component | "^2" ) [ "x" component ] | "^3" ]
//   dmr       = "dmr" | "dmr-embedded-lc" | "dmr-short-lc" | "dmr-single-burst"
//   component = n "," k [ "," d ] [ "-" shortening ] [ "@" polynomial ]
//   layout    = "aff3ct" | "interleaved" | "columns" | "b=" unsent zeros | "q=" sent zeros
//   check     = "crc16" | "crc32" | "scrambled"
//
// Spaces, letter case and the order of the suffixes do not matter, and a component may stand in
// brackets.
#pragma once

#include "codes/code.h"

#include <string_view>

namespace gr::bmpgmdd {

// Throws std::invalid_argument with the cause.
Code parse_code(const std::string& name);

// Text that `parse_code` reads as this code.
std::string code_string(const Code& code);

// Returns the code, unless it is endless. Then it throws std::invalid_argument, which says that
// `user` needs independent frames and names the terminated code that has them.
const Code& require_terminated(const Code& code, std::string_view user);

} // namespace gr::bmpgmdd
