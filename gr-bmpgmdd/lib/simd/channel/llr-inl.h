// Demaps symbols to LLRs.

void multiply(const float* in, size_t count, float factor, float* out) {
    using D = Full<float>;
    const D d;
    constexpr size_t kRun = 128;
    in_streams(count / kRun, [=](size_t run) BMPGMDD_INLINE_LAMBDA {
        unrolled<kRun / kLanes<D>>([=](auto i) BMPGMDD_INLINE_LAMBDA {
            const size_t at = run * kRun + i * kLanes<D>;
            hn::StoreU(hn::Mul(hn::LoadU(d, in + at), hn::Set(d, factor)), d, out + at);
        });
    });
    for (size_t i = count / kRun * kRun; i < count; ++i) {
        out[i] = in[i] * factor;
    }
}

// If every factor has one bit, as in BPSK and QPSK, each LLR is linear in the symbol.
template <size_t Bits>
void demap_linear(const Symbol* symbols, size_t count, const Demapping& demapping, float* llrs) {
    const FloatTag d;
    FloatVec by_real[Bits] = {};
    FloatVec by_imaginary[Bits] = {};
    FloatVec offsets[Bits] = {};
    for (const Factor& factor : demapping.factors) {
        const Point zero = factor.shares[0];
        const Point one = factor.shares[1];
        const int place = factor.places[0];
        by_real[place] = hn::Set(d, demapping.gain * (one.real - zero.real));
        by_imaginary[place] = hn::Set(d, demapping.gain * (one.imaginary - zero.imaginary));
        offsets[place] = hn::Set(d, demapping.precision * (zero.energy - one.energy));
    }
    in_runs<kFloats>(
        symbols, count, [&](const Symbol* at, size_t first, size_t used) BMPGMDD_INLINE_LAMBDA {
            const Symbols y(at);
            const auto llr = [&](size_t place) BMPGMDD_INLINE_LAMBDA {
                const auto part = hn::MulAdd(y.imaginary, by_imaginary[place], offsets[place]);
                return hn::IfThenElseZero(y.finite(), hn::MulAdd(y.real, by_real[place], part));
            };
            float rest[Bits * kFloats];
            float* const to = used == kFloats ? llrs + first * Bits : rest;
            if constexpr (Bits == 1) {
                hn::StoreU(llr(0), d, to);
            } else {
                hn::StoreInterleaved2(llr(0), llr(1), d, to);
            }
            if (used < kFloats) {
                std::copy_n(rest, used * Bits, llrs + first * Bits);
            }
        });
}

// Other constellations are demapped in chunks of this many symbols, with one row of that length for
// each label. Every loop is then long, and its iterations are independent.
constexpr size_t kChunk = 64;

// Computes sums = ln(exp(a) + exp(b)), which is max(a, b) + ln(1 + exp(-|a - b|)). The eighth root
// of the second term is nearly linear, so a quartic gives the term to within 0.0002.
HWY_INLINE void add_likelihoods(const float* a, const float* b, size_t count, float* sums) {
    const FloatTag d;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i += kFloats) {
        const auto first = hn::Load(d, a + i);
        const auto second = hn::Load(d, b + i);
        const auto gap = hn::Min(hn::AbsDiff(first, second), hn::Set(d, 10));
        auto root = hn::MulAdd(gap, hn::Set(d, -1.2284996e-4F), hn::Set(d, 1.8658404e-3F));
        root = hn::MulAdd(gap, root, hn::Set(d, -5.7659694e-3F));
        root = hn::MulAdd(gap, root, hn::Set(d, -8.6263332e-2F));
        root = hn::MulAdd(gap, root, hn::Set(d, 0.95524031F));
        root = hn::Mul(root, root);
        root = hn::Mul(root, root);
        hn::Store(hn::MulAdd(root, root, hn::Max(first, second)), d, sums + i);
    }
}

// Sums the likelihoods of the rows in `size` floats, and returns the resulting row. `spare` must
// have room for size / 2 floats.
HWY_INLINE const float* add_rows(const float* rows, size_t size, float* spare) {
    for (; size > kChunk; rows = spare) {
        size /= 2;
        add_likelihoods(rows, rows + size, size, spare);
    }
    return rows;
}

// Writes a row of log-likelihoods for each of the factor's shares.
void weigh_shares(const Symbol* symbols, const float* strengths, const Demapping& demapping,
                  const Factor& factor, float* rows) {
    const FloatTag d;
    for (size_t i = 0; i < kChunk; i += kFloats) {
        const Symbols lanes(symbols + i);
        Evidence evidence(lanes, lanes.finite(), demapping);
        if (strengths != nullptr) {
            evidence.precision = hn::Mul(evidence.precision, hn::LoadU(d, strengths + i));
        }
        float* to = rows + i;
        for (const Point& share : factor.shares) {
            hn::Store(evidence.log_likelihood(share), d, to);
            to += kChunk;
        }
    }
}

// The top bit's LLR compares the upper half of the rows with the lower half. Adding the two halves
// then removes that bit, so all the LLRs together need three additions per label.
void weigh_bits(const Factor& factor, float* rows, float* llrs_by_place) {
    const FloatTag d;
    size_t half = factor.shares.size() * kChunk / 2;
    float* const spare = rows + 2 * half;
    for (const int place : factor.places) {
        const float* zeros = add_rows(rows, half, spare);
        const float* ones = add_rows(rows + half, half, spare + half / 2);
        for (size_t i = 0; i < kChunk; i += kFloats) {
            hn::Store(hn::Sub(hn::Load(d, ones + i), hn::Load(d, zeros + i)), d,
                      llrs_by_place + place * kChunk + i);
        }
        if (half > kChunk) {
            add_likelihoods(rows, rows + half, half, rows);
        }
        half /= 2;
    }
}

void interleave_rows(const float* rows, size_t bits, size_t count, float* llrs) {
    const FloatTag d;
    size_t i = 0;
    const auto row = [&](size_t bit)
                         BMPGMDD_INLINE_LAMBDA { return hn::Load(d, rows + bit * kChunk + i); };
    for (; bits == 3 && i + kFloats <= count; i += kFloats) {
        hn::StoreInterleaved3(row(0), row(1), row(2), d, llrs + 3 * i);
    }
    for (; bits == 4 && i + kFloats <= count; i += kFloats) {
        hn::StoreInterleaved4(row(0), row(1), row(2), row(3), d, llrs + 4 * i);
    }
    for (size_t bit = 0; bit < bits; ++bit) {
#pragma GCC unroll 4
        for (size_t j = i; j < count; ++j) {
            llrs[j * bits + bit] = rows[bit * kChunk + j];
        }
    }
}

void demap(const Symbol* symbols, size_t count, const Demapping& demapping, float* llrs) {
    const size_t bits = demapping.bits;
    const float* const strengths = demapping.strengths;
    if (bits <= 2 && demapping.factors.size() == bits && strengths == nullptr) {
        (bits == 1 ? demap_linear<1> : demap_linear<2>)(symbols, count, demapping, llrs);
        return;
    }
    const auto rows = aligned_array<float>(most_shares(demapping) * kChunk * 3 / 2);
    alignas(kBlock) float llrs_by_place[kMaxBitsPerSymbol * kChunk];
    in_runs<kChunk>(symbols, count, [&](const Symbol* at, size_t first, size_t used) HWY_ATTR {
        for (const Factor& factor : demapping.factors) {
            weigh_shares(at, strengths != nullptr ? strengths + first : nullptr, demapping, factor,
                         rows.get());
            weigh_bits(factor, rows.get(), llrs_by_place);
        }
        interleave_rows(llrs_by_place, bits, used, llrs + first * bits);
    });
}

// A label's likelihood is the sum over all pairs of points that differ by the label's step.
void demap_differential(Symbol before, const Symbol* symbols, size_t count,
                        const Demapping& demapping, const int* steps, float* llrs) {
    const FloatTag d;
    const Factor& factor = demapping.factors[0];
    const size_t points = factor.shares.size();
    const size_t size = points * kChunk;
    const auto space = aligned_array<float>(4 * size + size / 2);
    float* const earlier = space.get();
    float* const later = earlier + size;
    float* const pairs = later + size;
    float* const rows = pairs + size;
    alignas(kBlock) float llrs_by_place[kMaxBitsPerSymbol * kChunk];
    in_runs<kChunk>(symbols, count, [&](const Symbol* at, size_t first, size_t used) HWY_ATTR {
        Symbol shifted[kChunk] = {first == 0 ? before : symbols[first - 1]};
        std::copy_n(at, kChunk - 1, shifted + 1);
        weigh_shares(shifted, nullptr, demapping, factor, earlier);
        weigh_shares(at, nullptr, demapping, factor, later);
        for (size_t label = 0; label < points; ++label) {
            for (size_t i = 0; i < size; i += kFloats) {
                const size_t stepped = (i + steps[label] * kChunk) & (size - 1);
                hn::Store(hn::Add(hn::Load(d, earlier + i), hn::Load(d, later + stepped)), d,
                          pairs + i);
            }
            std::copy_n(add_rows(pairs, size, pairs), kChunk, rows + label * kChunk);
        }
        weigh_bits(factor, rows, llrs_by_place);
        interleave_rows(llrs_by_place, demapping.bits, used, llrs + first * demapping.bits);
    });
}

void round_llrs(const float* llrs, size_t count, int8_t* bytes) {
    using D = Full<int8_t>;
    const auto eighths = [](const float* at) BMPGMDD_INLINE_LAMBDA {
        const FloatTag d;
        const auto value = hn::Mul(hn::LoadU(d, at), hn::Set(d, cell::kUnitsPerLlr));
        const auto bounded = hn::Clamp(value, hn::Set(d, -INT8_MAX), hn::Set(d, INT8_MAX));
        return truncated(hn::RebindToSigned<FloatTag>(),
                         hn::Round(hn::IfThenZeroElse(hn::IsNaN(value), bounded)));
    };
    in_runs<kLanes<D>>(
        llrs, count, [&](const float* at, size_t first, size_t used) BMPGMDD_INLINE_LAMBDA {
            const auto lanes = narrowed(D(), eighths(at), eighths(at + kFloats),
                                        eighths(at + 2 * kFloats), eighths(at + 3 * kFloats));
            int8_t ordered[kLanes<D>];
            hn::StoreU(in_order(D(), lanes), D(), used == kLanes<D> ? bytes + first : ordered);
            if (used < kLanes<D>) {
                std::copy_n(ordered, used, bytes + first);
            }
        });
}
