// Measures the scale of a frame's soft values. Each magnitude is reduced to a *key*, which is the
// top bits of its float. A key is nearly a logarithm, and a vector holds twice as many keys as
// floats. kernels.h defines the ramp that approximates the equivocation.

using LogTag = UpTo256<uint16_t>;
constexpr int kKeysPerOctave = 64;
constexpr uint16_t kInfinityKey = 255 * kKeysPerOctave;
constexpr uint16_t kErasedKey = 0x7FFF;
constexpr auto kRampKeys = static_cast<uint16_t>(kRampOctaves * kKeysPerOctave);

template <class D> HWY_INLINE hn::Vec<D> load_soft(D d, const float* values) {
    return hn::LoadU(d, values);
}

template <class D> HWY_INLINE hn::Vec<D> load_soft(D d, const int8_t* values) {
    const auto bytes = hn::LoadU(hn::Rebind<int8_t, D>(), values);
    return hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<D>(), bytes));
}

HWY_INLINE uint32_t sum_of_words(hn::Vec<LogTag> words) {
    const hn::Repartition<uint32_t, LogTag> d;
    const auto pairs = hn::BitCast(d, words);
    return hn::GetLane(
        hn::SumOfLanes(d, hn::Add(hn::And(pairs, hn::Set(d, 0xFFFF)), hn::ShiftRight<16>(pairs))));
}

// The keys of up to 2,048 values, in runs that are evenly spread.
class EquivocationSample {
public:
    template <class Soft> HWY_INLINE EquivocationSample(const Soft* values, size_t count) {
        Soft repeated[kRun];
        if (count < kRun) {
            for (size_t i = 0; i < kRun; ++i) {
                repeated[i] = values[i % count];
            }
            values = repeated;
            count = kRun;
        }
        const LogTag d;
        const hn::RebindToSigned<LogTag> di;
        const UpTo256<uint32_t> pairs;
        const UpTo256<float> df;
        const size_t runs = std::min(kMaxRuns, count / kRun);
        // The runs are an odd number of run lengths apart, so that the sample covers many columns.
        // If that rounding would omit much of the frame, the spacing is not rounded.
        const size_t spacing =
            count < 32 * kRun * kMaxRuns ? count / runs : kRun * ((count / kRun / runs - 1) | 1);
        auto erasures = hn::Zero(d);
        auto octaves = hn::Zero(d);
#pragma GCC unroll 2
        for (size_t run = 0; run < runs; ++run) {
            for (size_t i = 0; i < kRun; i += kLanes<LogTag>) {
                const Soft* at = values + run * spacing + i;
                // The keys' order does not matter.
                const auto first = hn::BitCast(pairs, load_soft(df, at));
                const auto halves =
                    hn::OddEven(hn::BitCast(d, load_soft(df, at + kLanes<LogTag> / 2)),
                                hn::BitCast(d, hn::ShiftRight<16>(first)));
                const auto key = hn::ShiftRight<2>(hn::Add(halves, halves));
                const auto is_nan = hn::Gt(hn::BitCast(di, key), hn::Set(di, kInfinityKey));
                const auto erased =
                    hn::VecFromMask(d, hn::Or(hn::Eq(key, hn::Zero(d)), hn::RebindMask(d, is_nan)));
                erasures = hn::Sub(erasures, erased);
                octaves = hn::Add(octaves, hn::ShiftRight<6>(hn::AndNot(erased, key)));
                hn::Store(hn::Or(key, hn::And(erased, hn::Set(d, kErasedKey))), d,
                          keys_ + run * kRun + i);
            }
        }
        size = runs * kRun;
        known = size - sum_of_words(erasures);
        mean_key =
            static_cast<int>(kKeysPerOctave * sum_of_words(octaves) / std::max<size_t>(known, 1)) +
            kKeysPerOctave / 2;
    }

    // Returns the summed equivocation of the values that are not erased, for a ramp that ends at
    // `level`. The unit is 1 / kRampKeys bit.
    HWY_INLINE uint32_t equivocation(uint16_t level) const {
        const LogTag d;
        auto sum = hn::Zero(d);
#pragma GCC unroll 4
        for (size_t i = 0; i < size; i += kLanes<LogTag>) {
            const auto below = hn::SaturatedSub(hn::Set(d, level), hn::Load(d, keys_ + i));
            sum = hn::Add(sum, hn::Min(below, hn::Set(d, kRampKeys)));
        }
        return sum_of_words(sum);
    }

    // Returns the keys just above the lower and the upper quartile, by bisection within four
    // octaves of `near`. Eight runs are a sufficient sample, and fit into a few vectors of bytes.
    HWY_INLINE std::array<int, 2> quartiles(int near) const {
        constexpr size_t kUsedRuns = 8;
        constexpr int kResolution = 4; // keys
        constexpr int8_t kErased = 127;
        const int lowest = std::max(0, near - 4 * kKeysPerOctave);
        const hn::RebindToSigned<LogTag> wide;
        const hn::Rebind<int8_t, LogTag> narrow;
        alignas(kBlock) int8_t grades[kUsedRuns * kRun];
        for (size_t i = 0; i < std::size(grades); i += kLanes<LogTag>) {
            const size_t run = i / kRun * (size / kRun) / kUsedRuns;
            const auto keys = hn::Load(LogTag(), keys_ + run * kRun + i % kRun);
            const auto above = hn::ShiftRight<2>(hn::SaturatedSub(keys, hn::Set(LogTag(), lowest)));
            const auto grade = hn::IfThenElse(hn::Eq(keys, hn::Set(LogTag(), kErasedKey)),
                                              hn::Set(LogTag(), kErased),
                                              hn::Min(above, hn::Set(LogTag(), kErased - 1)));
            hn::Store(hn::DemoteTo(narrow, hn::BitCast(wide, grade)), narrow, grades + i);
        }
        const auto count_below = [&](int grade) BMPGMDD_INLINE_LAMBDA {
            const UpTo256<int8_t> d;
            size_t count = 0;
            unrolled<sizeof grades / kLanes<UpTo256<int8_t>>>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                const auto lanes = hn::Load(d, grades + i * kLanes<UpTo256<int8_t>>);
                count += hn::CountTrue(d, hn::Lt(lanes, hn::Set(d, static_cast<int8_t>(grade))));
            });
            return count;
        };
        const size_t counted = count_below(kErased);
        int lower = 0;
        int upper = 0;
        for (int step = 64; step > 0; step /= 2) {
            lower += step & -static_cast<int>(4 * count_below(lower + step) <= counted);
            upper += step & -static_cast<int>(4 * count_below(upper + step) <= 3 * counted);
        }
        return {lowest + kResolution * (lower + 1), lowest + kResolution * (upper + 1)};
    }

    size_t size;
    size_t known;
    int mean_key; // roughly

private:
    static constexpr size_t kRun = 16;
    static constexpr size_t kMaxRuns = 128;

    alignas(kBlock) uint16_t keys_[kRun * kMaxRuns];
};

// Returns a level whose equivocation is within 3% of `wanted`, which is about the sampling error.
// If no level is that close, returns the highest level with less equivocation. The square root of
// the equivocation is nearly linear in the level, so a few steps of the secant method usually
// suffice. Bisection handles the other cases.
HWY_INLINE int level_for(const EquivocationSample& sample, uint32_t wanted) {
    constexpr int kSecantSteps = 7;
    constexpr float kUsualSlope = 0.0034F; // per key, for a square root that goes from 0 to 1
    const float aim = std::sqrt(static_cast<float>(wanted) + 0.5F);
    float keys_per_root =
        1 / (kUsualSlope * std::sqrt(static_cast<float>(sample.known * kRampKeys)));
    int low = 0;
    int high = 1 << 14;
    int level = sample.mean_key;
    int last_level = level;
    float last_root = 0;
    for (int step = 0; high - low > 1; ++step) {
        level = step < kSecantSteps ? std::clamp(level, low + 1, high - 1) : (low + high) / 2;
        const uint32_t equivocation = sample.equivocation(level);
        if (32 * (std::max(equivocation, wanted) - std::min(equivocation, wanted)) < wanted) {
            return level;
        }
        (equivocation <= wanted ? low : high) = level;
        const float root = std::sqrt(static_cast<float>(equivocation));
        if (step > 0 && root != last_root) {
            keys_per_root = static_cast<float>(level - last_level) / (root - last_root);
        }
        last_root = root;
        last_level = level;
        level = static_cast<int>(static_cast<float>(level) + (aim - root) * keys_per_root);
    }
    return low;
}

// Returns the minimum magnitude that has this key.
HWY_INLINE double magnitude_of(int key) {
    const uint32_t bits = static_cast<uint32_t>(std::min(key, kInfinityKey - 1)) << 17;
    float magnitude = 0;
    std::memcpy(&magnitude, &bits, sizeof bits);
    return magnitude;
}

template <class Soft>
Magnitudes magnitudes(const Soft* values, size_t count, double mean_equivocation) {
    const EquivocationSample sample(values, count);
    if (sample.known == 0) {
        return {};
    }
    const auto known = static_cast<double>(sample.known);
    const auto size = static_cast<double>(sample.size);
    const auto wanted =
        static_cast<uint32_t>(kRampKeys * std::max(mean_equivocation * size - (size - known),
                                                   mean_equivocation * known / 3));
    const int level = level_for(sample, wanted);
    // On average, a key is this much below the logarithm.
    constexpr double kKeyBias = 0.072;
    const std::array<int, 2> quartiles = sample.quartiles(level);
    return {std::exp2(static_cast<double>(level) / kKeysPerOctave - 127 + kKeyBias),
            magnitude_of(quartiles[0]), magnitude_of(quartiles[1])};
}
