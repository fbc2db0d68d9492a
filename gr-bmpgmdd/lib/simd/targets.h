// The vector kernels are compiled for several instruction sets, which Highway calls targets. Each
// layer has a table of its kernels for each target, and one target is chosen at run time. Integer
// results are the same on all of them.
#pragma once

#include <string>
#include <vector>

namespace gr::bmpgmdd::simd {

// The best target for this processor, or the one that the BMPGMDD_SIMD variable names.
const char* target();

// The targets that this processor runs, best first.
std::vector<std::string> targets();

// Changes which tables are handed out. Existing encoders and decoders keep their target.
void select_target(const std::string& name);

} // namespace gr::bmpgmdd::simd
