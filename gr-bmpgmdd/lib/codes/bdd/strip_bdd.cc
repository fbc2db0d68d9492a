#include "codes/bdd/bdd.h"

namespace gr::bmpgmdd {

namespace {

using Entries = std::array<uint8_t, 256>;

// `positions` are by element, in the polynomial basis.
simd::SubfieldLogs make_subfield_logs(const GaloisField& field, const Entries& positions) {
    constexpr int kOrder = simd::SubfieldLogs::kOrder;
    constexpr int kStep = 17; // alpha to this power generates the subfield
    unsigned elements[16] = {};
    for (int bit = 0; bit < 4; ++bit) {
        for (int lower = 0; lower < 1 << bit; ++lower) {
            elements[1 << bit | lower] = elements[lower] ^ field.power(kStep * bit);
        }
    }
    simd::SubfieldLogs logs{};
    for (unsigned i = 0; i < 16; ++i) {
        const int log = field.log(elements[i]) / kStep;
        const unsigned times_alpha = field.multiply(elements[i], 2);
        logs.log_of_a[i] = i == 0 ? simd::SubfieldLogs::kOfZero : log;
        logs.log_of_inverse_b[i] = i == 0 ? simd::SubfieldLogs::kOfZero : (kOrder - log) % kOrder;
        logs.log_by_quotient[i] = field.log(1 ^ field.power(1 + kStep * static_cast<int>(i)));
        logs.position_by_b[i] = positions[elements[i]];
        logs.position_by_a[i] = positions[times_alpha];
        for (unsigned b = 0; b < 16; ++b) {
            const unsigned element = times_alpha ^ elements[b];
            if (element < 16) {
                logs.from_polynomial_basis[0][element] = i << 4 | b;
            }
            if (element % 16 == 0) {
                logs.from_polynomial_basis[1][element / 16] = i << 4 | b;
            }
        }
    }
    return logs;
}

} // namespace

std::optional<simd::StripBdd> make_strip_bdd(const Bch& code) {
    const GaloisField& field = code.field();
    if (code.t() < 1 || code.t() > 2 || field.m() > 8) {
        return std::nullopt;
    }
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

    simd::SubfieldLogs subfield{};
    if (field.m() == 8) {
        subfield = make_subfield_logs(field, positions);
        const auto& basis = subfield.from_polynomial_basis;
        for (Entries* syndromes : {&s1, &s3}) {
            for (uint8_t& element : *syndromes) {
                element = basis[0][element % 16] ^ basis[1][element / 16];
            }
        }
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
                          subfield,
                          {simd::ByteTable(roots[0]), simd::ByteTable(roots[1])},
                          field.m(),
                          code.n(),
                          code.cyclic_length(),
                          code.kind() == Bch::Kind::kExtended,
                          ratio_of(1)};
}

} // namespace gr::bmpgmdd
