// Converts between codes and code strings, which have this grammar:
//
//   code      = ( product | dmr ) { ":" ( layout | check ) }
//             | ( component ":staircase" | "ofec" ) [ "=" blocks | ":continuous" ] { ":" check }
//   product   = component [ ( "x" component | "^2" ) [ "x" component ] | "^3" ]
//   dmr       = "dmr" | "dmr-embedded-lc" | "dmr-short-lc" | "dmr-single-burst"
//   component = n "," k [ "," d ] [ "-" shortening ] [ "@" polynomial ]
//   layout    = "aff3ct" | "interleaved" | "columns" | "b=" unsent zeros | "q=" sent zeros
//   check     = "crc16" | "crc32" | "scrambled"
//
// Spaces, letter case and the order of the suffixes do not matter. A component may be enclosed in
// brackets.
#pragma once

#include "codes/code.h"

#include <string_view>

namespace gr::bmpgmdd {

// Throws std::invalid_argument with the cause.
Code parse_code(const std::string& name);

// Returns the text that `parse_code` reads as this code.
std::string code_string(const Code& code);

// Returns the code if it is not an endless stream. Otherwise throws std::invalid_argument, with a
// message which says that `user` needs independent frames and names a suitable terminated chain.
const Code& require_terminated(const Code& code, std::string_view user);

} // namespace gr::bmpgmdd
