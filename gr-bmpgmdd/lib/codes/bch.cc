#include "codes/bch.h"

#include "codes/require.h"

#include <algorithm>
#include <bitset>
#include <optional>
#include <set>

namespace gr::bmpgmdd {
namespace {

// With this limit, a syndrome and its overall parity check fit into one 64-bit word.
constexpr int kMaxSyndromeBits = 60;

int degree_for(int n) {
    require(n >= 2 && n <= Bch::kMaxLength, "a component's length must be from 2 to ",
            Bch::kMaxLength, ", not ", n, ". Give the n,k of one row or column, such as 64,57");
    int m = GaloisField::kMinDegree;
    while (1 << m < n) {
        ++m;
    }
    return m;
}

// Returns the exponents of the generator's roots, which are 1 to 2t and their conjugates.
std::set<int> root_exponents(int m, int t) {
    const int order = (1 << m) - 1;
    std::set<int> exponents;
    for (int first = 1; first < 2 * t; first += 2) {
        int exponent = first;
        while (exponents.insert(exponent).second) {
            exponent = 2 * exponent % order;
        }
    }
    return exponents;
}

struct Shape {
    int k;
    int t;
    Bch::Kind kind;
};

// Returns every supported code of length n.
std::vector<Shape> shapes_of(int n) {
    const int m = degree_for(n);
    const int order = (1 << m) - 1;
    std::vector<Shape> shapes{{n - 1, 0, Bch::Kind::kEvenWeight}};
    for (int t = 1; t <= Bch::kMaxRadius && m * t <= kMaxSyndromeBits && 2 * t < order; ++t) {
        const std::set<int> roots = root_exponents(m, t);
        if (roots.count(2 * t + 1) != 0) {
            continue; // the same code is listed under a larger t
        }
        const int k = n - static_cast<int>(roots.size());
        if (k > 0 && n <= order) {
            shapes.push_back({k, t, Bch::Kind::kPlain});
        }
        if (k > 1) {
            shapes.push_back(
                {k - 1, t, n == order ? Bch::Kind::kEvenWeight : Bch::Kind::kExtended});
        }
    }
    return shapes;
}

std::optional<Shape> find_shape(int n, int k) {
    for (const Shape& shape : shapes_of(n)) {
        if (shape.k == k) {
            return shape;
        }
    }
    return std::nullopt;
}

std::string nearest_codes(int n, int k) {
    std::vector<Shape> shapes = shapes_of(n);
    std::stable_sort(shapes.begin(), shapes.end(), [k](const Shape& a, const Shape& b) {
        return std::labs(long{a.k} - k) < std::labs(long{b.k} - k);
    });
    std::string names = text("(", n, ",", shapes[0].k, ")");
    return shapes.size() == 1 ? names : text(names, " and (", n, ",", shapes[1].k, ")");
}

std::string refusal(int n, int k) {
    const int most_errors = std::min(Bch::kMaxRadius, kMaxSyndromeBits / degree_for(n));
    std::string longer;
    for (const Bch& code : codes_of_size(n, k)) {
        longer += text(longer.empty() ? "" : " or ", code.str());
    }
    if (longer.empty()) {
        return text("there is no BCH code (", n, ",", k,
                    ") among the supported codes, which correct up to ", most_errors,
                    " errors. Choose another k; nearest: ", nearest_codes(n, k));
    }
    return text("there is no BCH code (", n, ",", k, ") over GF(", 1 << degree_for(n),
                "), but a longer code can be shortened to that size: write ", longer,
                ". The nearest codes in the same field are ", nearest_codes(n, k));
}

} // namespace

Bch::Bch(int n, int k, unsigned polynomial)
    : n_(n), k_(k),
      field_(degree_for(n),
             polynomial != 0 ? polynomial : GaloisField::default_polynomial(degree_for(n))) {
    const std::optional<Shape> shape = find_shape(n, k);
    if (!shape) {
        throw std::invalid_argument(refusal(n, k));
    }
    t_ = shape->t;
    kind_ = shape->kind;
    if (t_ == 0) {
        // A single parity check needs no field. Using one fixed field makes all such codes of the
        // same length compare equal.
        field_ = GaloisField(GaloisField::kMinDegree,
                             GaloisField::default_polynomial(GaloisField::kMinDegree));
    }
}

Bch Bch::shorten(int bits) const {
    require_range("the number of bits to shorten by", bits, 0, k_ - 1);
    Bch shorter = *this;
    shorter.n_ -= bits;
    shorter.k_ -= bits;
    return shorter;
}

uint64_t Bch::generator() const {
    std::set<int> roots = root_exponents(field_.m(), t_);
    if (kind_ == Kind::kEvenWeight) {
        roots.insert(0);
    }
    std::vector<unsigned> product{1};
    for (const int root : roots) {
        product.insert(product.begin(), 0);
        for (size_t i = 0; i + 1 < product.size(); ++i) {
            product[i] ^= field_.multiply(product[i + 1], field_.power(root));
        }
    }
    uint64_t bits = 0;
    for (size_t i = 0; i < product.size(); ++i) {
        bits |= uint64_t{product[i]} << i;
    }
    return bits;
}

std::vector<Syndrome> Bch::error_syndromes() const {
    std::vector<Syndrome> syndromes(n_, parity_check());
    for (int position = 0; position < cyclic_length(); ++position) {
        const int exponent = cyclic_length() - 1 - position;
        for (int i = 0; i < t_; ++i) {
            syndromes[position] |= Syndrome{field_.power((2 * i + 1) * exponent)} << field_.m() * i;
        }
    }
    return syndromes;
}

std::vector<uint64_t> Bch::parities() const {
    const int degree = cyclic_length() - k_;
    const uint64_t divisor = generator();
    std::vector<uint64_t> parities(k_);
    uint64_t remainder = uint64_t{1} << (degree - 1);
    for (int position = k_ - 1; position >= 0; --position) {
        remainder = remainder << 1 ^ (remainder >> (degree - 1) != 0 ? divisor : 0);
        for (int i = 0; i < degree; ++i) {
            parities[position] |= (remainder >> (degree - 1 - i) & 1) << i;
        }
        if (kind_ == Kind::kExtended) {
            parities[position] |= uint64_t{(std::bitset<64>(remainder).count() + 1) % 2} << degree;
        }
    }
    return parities;
}

std::string Bch::str(unsigned usual_polynomial) const {
    if (t_ == 0) {
        return text(n_, ",", k_);
    }
    const std::optional<Shape> implied = find_shape(n_, k_);
    const bool is_implied = degree_for(n_) == field_.m() && implied && implied->kind == kind_;
    std::string name =
        is_implied ? text(n_, ",", k_)
                   : text(n_ + shortened_by(), ",", k_ + shortened_by(), "-", shortened_by());
    if (field_.polynomial() !=
        (usual_polynomial != 0 ? usual_polynomial : GaloisField::default_polynomial(field_.m()))) {
        name += text("@0x", std::hex, field_.polynomial());
    }
    return name;
}

bool Bch::operator==(const Bch& other) const {
    return n_ == other.n_ && k_ == other.k_ && kind_ == other.kind_ &&
           field_.polynomial() == other.field_.polynomial();
}

std::vector<Bch> codes_of_size(int n, int k) {
    std::vector<Bch> codes;
    for (int m = degree_for(n); m <= GaloisField::kMaxDegree && k > 0; ++m) {
        for (const int length : {1 << m, (1 << m) - 1}) {
            for (const Shape& shape : shapes_of(length)) {
                if (shape.t > 0 && length >= n && length - shape.k == n - k) {
                    codes.push_back(Bch(length, shape.k).shorten(length - n));
                }
            }
        }
    }
    return codes;
}

} // namespace gr::bmpgmdd
