// Generates Gaussian noise by the Box-Muller transform. A block of words has a radius for each
// stream, followed by an angle for each stream.

constexpr size_t kStreams = RandomState::kStreams;

// Advances two vectors of streams together if there are that many, since a single vector would be
// limited by the latency of its own steps.
void random_words(RandomState& state, size_t count, uint32_t* words) {
    using D = Full<uint32_t>;
    constexpr size_t kTogether = std::min<size_t>(2, kStreams / kLanes<D>);
    const D d;
    for (size_t first = 0; first < kStreams; first += kTogether * kLanes<D>) {
        hn::Vec<D> s[kTogether][4];
#pragma GCC unroll 8
        for (size_t i = 0; i < 4 * kTogether; ++i) {
            s[i / 4][i % 4] = hn::LoadU(d, state.words[i % 4] + first + i / 4 * kLanes<D>);
        }
        for (size_t at = first; at < count; at += kStreams) {
#pragma GCC unroll 2
            for (size_t i = 0; i < kTogether; ++i) {
                auto& [a, b, c, e] = s[i];
                hn::StoreU(hn::Add(a, e), d, words + at + i * kLanes<D>);
                const auto shifted = hn::ShiftLeft<9>(b);
                c = hn::Xor(c, a);
                e = hn::Xor(e, b);
                b = hn::Xor(b, c);
                a = hn::Xor(a, e);
                c = hn::Xor(c, shifted);
                e = hn::RotateRight<21>(e);
            }
        }
#pragma GCC unroll 8
        for (size_t i = 0; i < 4 * kTogether; ++i) {
            hn::StoreU(s[i / 4][i % 4], d, state.words[i % 4] + first + i / 4 * kLanes<D>);
        }
    }
}

template <class D, size_t N>
HWY_INLINE hn::Vec<D> polynomial(D d, hn::Vec<D> x, const float (&rising)[N]) {
    auto sum = hn::Set(d, rising[N - 1]);
#pragma GCC unroll 8
    for (int i = N - 2; i >= 0; --i) {
        sum = hn::MulAdd(sum, x, hn::Set(d, rising[i]));
    }
    return sum;
}

// Replaces each radius word by the float -2 ln(u). The top 31 bits of the word give u. The low byte
// of the angle adds precision to u, which extends the distribution's tails beyond 7 sigma.
HWY_INLINE void square_radii(uint32_t* words, size_t count) {
    // This polynomial approximates -2 ln(1 + x) / x to 2e-5, for 1 + x from 1 / sqrt(2) to sqrt(2).
    static constexpr float kLog[] = {-2.00000937F, 0.999807232F,  -0.665135556F,
                                     0.507956635F, -0.441405993F, 0.286766251F};
    constexpr int32_t kRootHalf = 0x3F3504F3;
    using D = Full<float>;
    const D d;
    const hn::RebindToSigned<D> di;
    const hn::RebindToUnsigned<D> du;
    for (size_t block = 0; block < count; block += kNoiseBlock) {
        for (uint32_t* at = words + block; at < words + block + kStreams; at += kLanes<D>) {
            const auto whole = hn::BitCast(di, hn::ShiftRight<1>(hn::LoadU(du, at)));
            const auto fine =
                hn::OrAnd(hn::Set(du, 1), hn::LoadU(du, at + kStreams), hn::Set(du, 0xFF));
            const auto u = hn::MulAdd(hn::ConvertTo(d, hn::BitCast(di, fine)), hn::Set(d, 0x1p-39F),
                                      hn::Mul(hn::ConvertTo(d, whole), hn::Set(d, 0x1p-31F)));
            const auto bits = hn::BitCast(di, u);
            const auto exponent = hn::ShiftRight<23>(hn::Sub(bits, hn::Set(di, kRootHalf)));
            const auto x =
                hn::Sub(hn::BitCast(d, hn::Sub(bits, hn::ShiftLeft<23>(exponent))), hn::Set(d, 1));
            const auto octaves = hn::Mul(hn::ConvertTo(d, exponent), hn::Set(d, -1.38629436F));
            hn::StoreU(hn::BitCast(du, hn::MulAdd(x, polynomial(d, x, kLog), octaves)), du, at);
        }
    }
}

// samples[i] = signal(i) + noise
template <class Signal>
HWY_INLINE void box_muller(uint32_t* words, size_t count, float sigma, float* samples,
                           Signal signal) {
    // These polynomials in x^2 approximate sin(pi x) / x and cos(pi x) to 7e-6, for |x| <= 0.5.
    const float sine[] = {sigma * 3.14159027F, sigma * -5.16740673F, sigma * 2.54401052F,
                          sigma * -0.559462455F};
    const float cosine[] = {sigma * 0.999993249F, sigma * -4.93393467F, sigma * 4.0412481F,
                            sigma * -1.22203176F};
    using D = Full<float>;
    const D d;
    const hn::RebindToUnsigned<D> du;
    square_radii(words, count);
    for (size_t block = 0; block < count; block += kNoiseBlock) {
        for (size_t i = block; i < block + kStreams; i += kLanes<D>) {
            const auto angle = hn::LoadU(du, words + i + kStreams);
            // The top bit picks the half of the circle, and the next 23 the angle within it.
            const auto root = hn::Sqrt(hn::BitCast(d, hn::LoadU(du, words + i)));
            const auto radius = hn::CopySignToAbs(root, hn::BitCast(d, angle));
            const auto one_to_two =
                hn::OrAnd(hn::Set(du, 0x3F800000), hn::ShiftRight<8>(angle), hn::Set(du, 0x7FFFFF));
            const auto x = hn::Sub(hn::BitCast(d, one_to_two), hn::Set(d, 1.5F));
            const auto square = hn::Mul(x, x);
            hn::StoreU(hn::MulAdd(radius, polynomial(d, square, cosine), signal(i)), d,
                       samples + i);
            hn::StoreU(
                hn::MulAdd(hn::Mul(radius, x), polynomial(d, square, sine), signal(i + kStreams)),
                d, samples + i + kStreams);
        }
    }
}

void add_noise(uint32_t* words, size_t count, float sigma, float* samples) {
    box_muller(words, count, sigma, samples,
               [=](size_t i) HWY_ATTR { return hn::LoadU(Full<float>(), samples + i); });
}

void noisy_bpsk(uint32_t* words, size_t count, float sigma, const uint8_t* bits, float amplitude,
                float* samples) {
    using D = Full<float>;
    box_muller(words, count, sigma, samples, [=](size_t i) HWY_ATTR {
        const auto wide =
            hn::PromoteTo(hn::RebindToUnsigned<D>(), hn::LoadU(hn::Rebind<uint8_t, D>(), bits + i));
        return hn::Xor(hn::Set(D(), -amplitude), hn::BitCast(D(), hn::ShiftLeft<31>(wide)));
    });
}
