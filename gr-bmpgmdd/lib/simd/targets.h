// The vector kernels are compiled for several instruction sets, which Highway calls targets. Each
// layer has a table of its kernels for each target, and one target is chosen at run time. Integer
// results are the same on all of them.
#pragma once

#include <string>
#include <vector>

namespace gr::bmpgmdd::simd {

// Returns the name of the selected target. By default, this is the best target for the processor,
// or the target that the environment variable BMPGMDD_SIMD names.
const char* target();

// Returns the targets that this processor supports, best first.
std::vector<std::string> targets();

// Selects the target for new encoders and decoders. Existing objects keep their target.
void select_target(const std::string& name);

} // namespace gr::bmpgmdd::simd
