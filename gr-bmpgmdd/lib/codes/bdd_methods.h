// The methods that Bdd::make chooses from.
#pragma once

#include "codes/bdd.h"

namespace gr::bmpgmdd {

// For t up to 2 and a short syndrome: every answer is written down.
std::shared_ptr<const Bdd> make_table_bdd(const Bch& code);

// For t = 2: the roots of a quadratic, in closed form.
std::shared_ptr<const Bdd> make_quadratic_bdd(const Bch& code);

// For t = 3 and 4: those of a cubic or a quartic.
std::shared_ptr<const Bdd> make_peterson_bdd(const Bch& code);

// For t of 5 and more: Berlekamp's algorithm, then Chien's search.
std::shared_ptr<const Bdd> make_berlekamp_bdd(const Bch& code);

} // namespace gr::bmpgmdd
