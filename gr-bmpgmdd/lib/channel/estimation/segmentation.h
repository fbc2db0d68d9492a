#pragma once

#include "channel/symbol_span.h"

namespace gr::bmpgmdd {

// Splits up to one window of symbols where their power changes, and returns the end of each
// segment. With `has_offset`, a change of their mean counts too. Single impulses are ignored.
//
// The method is bottom-up segmentation. It starts from *cells* of `cell_size` symbols. Neighbouring
// cells are merged unless the generalised likelihood ratio test tells them apart. Each remaining
// boundary is then moved to its most likely symbol.
std::vector<size_t> segment_ends(SymbolSpan symbols, size_t cell_size, bool has_offset);

} // namespace gr::bmpgmdd
