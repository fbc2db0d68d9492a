#pragma once

#include "channel/symbol_span.h"

namespace gr::bmpgmdd {

// Splits up to one window of symbols where their power changes, and returns the end of each
// segment. With `has_offset`, a change of their mean counts too. Single impulses are ignored.
//
// The method is bottom-up segmentation. Neighbouring cells of symbols are merged unless the
// generalised likelihood ratio test tells them apart, and each boundary that remains is then moved
// to its likeliest symbol.
std::vector<size_t> segment_ends(SymbolSpan symbols, size_t cell_size, bool has_offset);

} // namespace gr::bmpgmdd
