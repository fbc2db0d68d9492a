// The scale of a frame. It is found from the top bits of floats, which are nearly their logarithms
// and are twice as many to a vector.

using DoubtTag = UpTo256<uint16_t>;
constexpr int kKeysPerOctave = 64;
constexpr uint16_t kInfinityKey = 255 * kKeysPerOctave;
constexpr uint16_t kErasedKey = 0x7FFF;
constexpr auto kDoubtKeys = static_cast<uint16_t>(kDoubtOctaves * kKeysPerOctave);

template <class D> HWY_INLINE hn::Vec<D> load_soft(D d, const float* values) {
    return hn::LoadU(d, values);
}

template <class D> HWY_INLINE hn::Vec<D> load_soft(D d, const int8_t* values) {
    const auto bytes = hn::LoadU(hn::Rebind<int8_t, D>(), values);
    return hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<D>(), bytes));
}

HWY_INLINE uint32_t sum_of_words(hn::Vec<DoubtTag> words) {
    const hn::Repartition<uint32_t, DoubtTag> d;
    const auto pairs = hn::BitCast(d, words);
    return hn::GetLane(
        hn::SumOfLanes(d, hn::Add(hn::And(pairs, hn::Set(d, 0xFFFF)), hn::ShiftRight<16>(pairs))));
}

// The keys of up to 2,048 values, in runs that are evenly spread.
class DoubtSample {
public:
    template <class Soft> HWY_INLINE DoubtSample(const Soft* values, size_t count) {
        Soft repeated[kRun];
        if (count < kRun) {
            for (size_t i = 0; i < kRun; ++i) {
                repeated[i] = values[i % count];
            }
            values = repeated;
            count = kRun;
        }
        const DoubtTag d;
        const UpTo256<float> df;
        const size_t runs = std::min(kMaxRuns, count / kRun);
        // An odd number of runs apart, so that the sample does not stay in a few columns. Where
        // that would leave much of the frame out, they are not whole runs apart.
        const size_t spacing =
            count < 32 * kRun * kMaxRuns ? count / runs : kRun * ((count / kRun / runs - 1) | 1);
        auto erasures = hn::Zero(d);
        for (size_t run = 0; run < runs; ++run) {
            for (size_t i = 0; i < kRun; i += kLanes<DoubtTag>) {
                const Soft* at = values + run * spacing + i;
                const auto halves =
                    upper_halves(d, load_soft(df, at), load_soft(df, at + kLanes<DoubtTag> / 2));
                const auto key = hn::ShiftRight<2>(hn::Add(halves, halves));
                const auto erased = hn::VecFromMask(
                    d, hn::Or(hn::Eq(key, hn::Zero(d)), hn::Gt(key, hn::Set(d, kInfinityKey))));
                erasures = hn::Sub(erasures, erased);
                hn::Store(hn::Or(key, hn::And(erased, hn::Set(d, kErasedKey))), d,
                          keys_ + run * kRun + i);
            }
        }
        size = runs * kRun;
        known = size - sum_of_words(erasures);
    }

    // The doubts of the known values at a level, in `kDoubtKeys`ths.
    HWY_INLINE uint32_t doubt(uint16_t level) const {
        const DoubtTag d;
        auto sum = hn::Zero(d);
#pragma GCC unroll 4
        for (size_t i = 0; i < size; i += kLanes<DoubtTag>) {
            const auto below = hn::SaturatedSub(hn::Set(d, level), hn::Load(d, keys_ + i));
            sum = hn::Add(sum, hn::Min(below, hn::Set(d, kDoubtKeys)));
        }
        return sum_of_words(sum);
    }

    size_t size;
    size_t known;

private:
    static constexpr size_t kRun = 16;
    static constexpr size_t kMaxRuns = 128;

    alignas(kBlock) uint16_t keys_[kRun * kMaxRuns];
};

template <class Soft> double doubt_level(const Soft* values, size_t count, double mean_doubt) {
    const DoubtSample sample(values, count);
    if (sample.known == 0) {
        return 0;
    }
    const auto known = static_cast<double>(sample.known);
    const auto size = static_cast<double>(sample.size);
    const auto wanted = static_cast<uint32_t>(
        kDoubtKeys * std::max(mean_doubt * size - (size - known), mean_doubt * known / 3));
    int level = 0;
    for (int bit = 1 << 13; bit != 0; bit >>= 1) {
        level |= bit & -static_cast<int>(sample.doubt(level | bit) <= wanted);
    }
    // On average, a key is this much below the logarithm.
    constexpr double kKeyBias = 0.072;
    return std::exp2(static_cast<double>(level) / kKeysPerOctave - 127 + kKeyBias);
}
