#pragma once

#include "codes/galois_field.h"

#include <string>

namespace gr::bmpgmdd {

// A syndrome holds S1, S3, ... S(2t-1) in m bits each, and then the overall parity if the code
// checks parity.
using Syndrome = uint64_t;

// A narrow-sense binary BCH code. A word consists of the information bits (highest degree first),
// the BCH parity bits and, in an extended code, the even parity bit. A single parity check is the
// even-weight code with t = 0.
class Bch {
public:
    enum class Kind { kPlain, kExtended, kEvenWeight };

    static constexpr int kMaxLength = 1 << GaloisField::kMaxDegree;
    static constexpr int kMaxRadius = 7;

    // If n lies between the lengths of two full codes, the longer code is shortened. A `polynomial`
    // of 0 selects the default. Throws std::invalid_argument, naming the nearest codes, if there is
    // no such code.
    Bch(int n, int k, unsigned polynomial = 0);

    // Returns the code without its first `bits` information bits.
    Bch shorten(int bits) const;

    int n() const { return n_; }
    int k() const { return k_; }
    int t() const { return t_; }
    int d() const { return 2 * t_ + (checks_parity() ? 2 : 1); }
    Kind kind() const { return kind_; }
    const GaloisField& field() const { return field_; }
    int shortened_by() const { return field_.order() - cyclic_length(); }

    bool checks_parity() const { return kind_ != Kind::kPlain; }
    int syndrome_bits() const { return field_.m() * t_ + (checks_parity() ? 1 : 0); }
    Syndrome parity_check() const { return checks_parity() ? Syndrome{1} << field_.m() * t_ : 0; }

    // Position i below this length is the coefficient of x^(cyclic_length - 1 - i).
    int cyclic_length() const { return kind_ == Kind::kExtended ? n_ - 1 : n_; }

    // Returns the generator polynomial, in which bit i is the coefficient of x^i. The generator of
    // an even-weight code includes the factor x + 1.
    uint64_t generator() const;

    // Returns the syndrome of a single error at each position.
    std::vector<Syndrome> error_syndromes() const;

    // Returns the parity bits that a 1 in each information bit produces. Bit i is position k + i.
    std::vector<uint64_t> parities() const;

    // Returns the text that `parse_code` reads as this component. The primitive polynomial is
    // omitted if it equals `usual_polynomial`, for which 0 means the default.
    std::string str(unsigned usual_polynomial = 0) const;

    bool operator==(const Bch& other) const;

private:
    int n_;
    int k_;
    GaloisField field_;
    int t_ = 0;
    Kind kind_ = Kind::kPlain;
};

// Returns all the codes of this size that correct errors, with the default polynomials. The codes
// from the smallest field come first.
std::vector<Bch> codes_of_size(int n, int k);

} // namespace gr::bmpgmdd
