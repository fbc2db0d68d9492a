#include "codes/bdd/bdd.h"

namespace gr::bmpgmdd {

std::optional<simd::StripBdd> make_strip_bdd(const Bch& code) {
    const GaloisField& field = code.field();
    if (code.t() < 1 || code.t() > 2 || field.m() > 8) {
        return std::nullopt;
    }
    using Entries = std::array<uint8_t, 256>;
    const int order = field.order();
    const int last = code.cyclic_length() - 1;
    const auto modulo_order = [=](int value) { return (value % order + order) % order; };

    Entries s1{};
    Entries s3{};
    Entries positions{};
    for (int position = 0; position < order; ++position) {
        const unsigned locator = field.power(last - position);
        positions[locator] = position;
        s1[position] = position <= last ? locator : 0;
        s3[position] = position <= last ? field.power(3 * (last - position)) : 0;
    }

    const auto ratio_of = [&](unsigned element) {
        return element == 0 ? order : modulo_order(positions[element] - 3 * last);
    };
    Entries roots[2];
    roots[0].fill(simd::StripBdd::kNoRoot);
    roots[1].fill(0);
    roots[0][ratio_of(1)] = 0;
    for (unsigned y = 2; y <= static_cast<unsigned>(order); ++y) {
        roots[y % 2][ratio_of(field.multiply(y, y) ^ y ^ 1)] = field.log(y);
    }

    return simd::StripBdd{{simd::ByteTable(s1), simd::ByteTable(s3)},
                          simd::ByteTable(positions),
                          {simd::ByteTable(roots[0]), simd::ByteTable(roots[1])},
                          field.m(),
                          code.n(),
                          code.cyclic_length(),
                          code.kind() == Bch::Kind::kExtended,
                          ratio_of(1)};
}

} // namespace gr::bmpgmdd
