#include "codes/bdd_methods.h"

namespace gr::bmpgmdd {

std::shared_ptr<const Bdd> Bdd::make(const Bch& code) {
    constexpr int kMostTableBits = 17; // 512 KB
    if (code.t() > 2) {
        return code.t() <= 4 ? make_peterson_bdd(code) : make_berlekamp_bdd(code);
    }
    return code.syndrome_bits() > kMostTableBits ? make_quadratic_bdd(code) : make_table_bdd(code);
}

} // namespace gr::bmpgmdd
