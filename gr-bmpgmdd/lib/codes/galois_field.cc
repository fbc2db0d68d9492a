#include "codes/galois_field.h"

#include "codes/require.h"

namespace gr::bmpgmdd {

unsigned GaloisField::default_polynomial(int m) {
    static constexpr unsigned kDefaults[] = {0xb, 0x13, 0x25, 0x43, 0x89, 0x11d, 0x211, 0x409};
    return kDefaults[m - kMinDegree];
}

GaloisField::GaloisField(int m, unsigned polynomial)
    : m_(m), polynomial_(polynomial), powers_(4 * order() + 1), logs_(order() + 1, 2 * order()) {
    bool primitive = polynomial >> m == 1;
    unsigned x = 1;
    for (int exponent = 0; primitive && exponent < order(); ++exponent) {
        powers_[exponent] = powers_[exponent + order()] = x;
        logs_[x] = exponent;
        x = x << 1 ^ (x >> (m - 1) != 0 ? polynomial : 0);
        primitive = (x == 1) == (exponent == order() - 1);
    }
    require(primitive, "0x", std::hex, polynomial, " is not a primitive polynomial of degree ",
            std::dec, m, ". Omit the polynomial, or give a primitive one such as 0x", std::hex,
            default_polynomial(m));
}

} // namespace gr::bmpgmdd
