#include "codes/bdd/bdd.h"

#include "simd/codes/kernels.h"

#include <array>
#include <numeric>

namespace gr::bmpgmdd {
namespace {

class BerlekampBdd : public Bdd {
public:
    explicit BerlekampBdd(const Bch& code) : kernels_(simd::code_kernels()), code_(code) {
        // At successive positions, term i of the locator polynomial takes every i-th power of
        // alpha. All these runs of powers are tabulated once, so the search only loads and adds
        // them.
        const GaloisField& field = code.field();
        const int length = static_cast<int>(simd::padded(code.cyclic_length()));
        low_.resize(length);
        high_.resize(length);
        for (int i = 1; i <= code.t(); ++i) {
            run_starts_[i].resize(field.order() + 1);
            const int cycles = std::gcd(i, field.order());
            for (int cycle = 0; cycle < cycles; ++cycle) {
                for (int step = 0; step < field.order() / cycles + length; ++step) {
                    const int exponent = cycle + i * step;
                    if (step < field.order() / cycles) {
                        run_starts_[i][field.power(exponent + i * (code.cyclic_length() - 1))] =
                            low_.size();
                    }
                    low_.push_back(field.power(exponent));
                    high_.push_back(field.power(exponent) >> 8);
                }
            }
        }
    }

    void locate(const Syndrome* syndromes, size_t count, uint16_t* errors) const override {
        for (size_t i = 0; i < count; ++i, errors += code_.t()) {
            std::fill_n(errors, code_.t(), kNoError);
            if (!solve(syndromes[i], errors)) {
                std::fill_n(errors, code_.t(), kFailure);
            }
        }
    }

private:
    using Polynomial = std::array<uint16_t, 2 * Bch::kMaxRadius + 2>;

    bool solve(Syndrome syndrome, uint16_t* errors) const {
        Polynomial locator{1};
        const int count = find_locator(syndrome, locator);
        if (count > code_.t()) {
            return false;
        }
        const bool odd = (syndrome & code_.parity_check()) != 0;
        if (code_.checks_parity() && odd != (count % 2 == 1)) {
            if (count == code_.t() || code_.kind() != Bch::Kind::kExtended) {
                return false;
            }
            errors[count] = code_.n() - 1;
        }
        uint32_t offsets[Bch::kMaxRadius];
        for (int i = 1; i <= count; ++i) {
            offsets[i - 1] = run_starts_[i][locator[i]];
        }
        const uint8_t* high = code_.field().m() > 8 ? high_.data() : nullptr;
        return count == 0 ||
               kernels_.roots(low_.data(), high, offsets, count, code_.cyclic_length(), errors) ==
                   static_cast<size_t>(count);
    }

    // Returns the number of errors that the locator polynomial implies. In a binary code every
    // other discrepancy is zero, so there are t steps.
    int find_locator(Syndrome syndrome, Polynomial& locator) const {
        const GaloisField& field = code_.field();
        const int t = code_.t();
        Polynomial s{};
        for (int i = 1; i < 2 * t; i += 2, syndrome >>= field.m()) {
            s[i] = syndrome & field.order();
            s[i + 1] = field.multiply(s[(i + 1) / 2], s[(i + 1) / 2]);
        }
        Polynomial earlier{1};
        unsigned earlier_discrepancy = 1;
        int earlier_length = 0;
        int length = 0;
        int shift = 1;
        for (int step = 1; step < 2 * t && length <= t; step += 2, shift += 2) {
            unsigned discrepancy = s[step];
            for (int i = 1; i <= length; ++i) {
                discrepancy ^= field.multiply(locator[i], s[step - i]);
            }
            if (discrepancy == 0) {
                continue;
            }
            const Polynomial before = locator;
            const unsigned factor = field.divide(discrepancy, earlier_discrepancy);
            for (int i = 0; i <= earlier_length; ++i) {
                locator[i + shift] ^= field.multiply(factor, earlier[i]);
            }
            if (2 * length < step) {
                earlier = before;
                earlier_discrepancy = discrepancy;
                earlier_length = length;
                length = step - length;
                shift = 0;
            }
        }
        return length;
    }

    const simd::CodeKernels& kernels_;
    Bch code_;
    std::vector<uint8_t> low_; // a run of zeros comes first
    std::vector<uint8_t> high_;
    std::array<std::vector<uint32_t>, Bch::kMaxRadius + 1> run_starts_; // by term and coefficient
};

} // namespace

std::shared_ptr<const Bdd> make_berlekamp_bdd(const Bch& code) {
    return std::make_shared<BerlekampBdd>(code);
}

} // namespace gr::bmpgmdd
