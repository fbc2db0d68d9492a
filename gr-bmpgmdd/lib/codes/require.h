#pragma once

#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>

namespace gr::bmpgmdd {

template <class... Parts> std::string text(const Parts&... parts) {
    std::ostringstream out;
    out.imbue(std::locale::classic()); // Qt programs set a locale that would group digits
    (out << ... << parts);
    return out.str();
}

// Throws std::invalid_argument unless the condition is true. Python sees a ValueError.
template <class... Parts> void require(bool condition, const Parts&... cause) {
    if (!condition) {
        throw std::invalid_argument(text(cause...));
    }
}

inline void require_range(const char* name, long value, long least, long most) {
    require(least <= value && value <= most, name, " must be from ", least, " to ", most, ", not ",
            value);
}

} // namespace gr::bmpgmdd
