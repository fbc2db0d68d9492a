#include "codes/bdd/equations.h"

namespace gr::bmpgmdd {

Equations::Equations(const GaloisField& field)
    : field_(field), quadratics_(field.order() + 1), powers_(5 * field.order() + 1) {
    const int order = field.order();
    for (int log = 0; log < 3 * order; ++log) {
        powers_[log] = field.power(log);
    }
    std::vector<std::vector<uint16_t>> found(order);
    for (int log = 0; log < order; ++log) {
        const unsigned x = field.power(log);
        quadratics_[field.multiply(x, x) ^ x] = x;
        if (x != 1) {
            found[field.log(field.divide(x ^ 1, field.power(3 * log)))].push_back(log);
        }
    }
    const auto none = static_cast<uint16_t>(3 * order);
    for (int log = 0; log <= 5 * order; ++log) {
        const std::vector<uint16_t>& roots = found[log % order];
        cubics_.push_back(roots.size() == 3 ? std::array{roots[0], roots[1]}
                                            : std::array{none, none});
    }
}

unsigned Equations::square_root(unsigned x) const {
    return x == 0 ? 0 : field_.power(field_.log(x) * ((field_.order() + 1) / 2));
}

Equations::Roots<3> Equations::cube_roots(unsigned x) const {
    if (x == 0 || field_.order() % 3 != 0 || field_.log(x) % 3 != 0) {
        return {};
    }
    const unsigned first = powers_[field_.log(x) / 3];
    const unsigned second = powers_[(field_.log(x) + field_.order()) / 3];
    return {first, second, first ^ second};
}

} // namespace gr::bmpgmdd
