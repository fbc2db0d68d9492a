#include "modem/rx/needed_level.h"

#include "channel/frame_source.h"
#include "decoders/decoder.h"
#include "decoders/options.h"
#include "modem/waveform.h"

namespace gr::bmpgmdd {
namespace {

constexpr double kTargetFer = 0.01;
constexpr double kLowestDb = -4;
constexpr double kHighestDb = 28;

// A live receiver waits for the result, so the simulation is limited to about this many bits. That
// is only a few frames of a long code, but a long code's waterfall is so steep that a few frames
// are enough.
constexpr double kSimulatedBits = 4e6;
constexpr int kFewestFrames = 8;
constexpr int kMostFrames = 6000;
// Components that correct more than two errors take about this many times as long to decode.
constexpr double kSlowComponents = 6;

// The up-down search aims at an FER that gives at least kFewestErrors frame errors, but never at an
// FER above kHighestAim.
constexpr double kFewestErrors = 4;
constexpr double kHighestAim = 0.3;

// Returns the z at which the tail of the normal distribution has that probability.
double z_of(double probability) {
    double low = 0;
    for (double step = 2; step > 1e-3; step /= 2) {
        low += std::erfc((low + step) * M_SQRT1_2) / 2 > probability ? step : 0;
    }
    return low;
}

class LinkTrials {
public:
    LinkTrials(const Code& code, int bits_per_symbol, const decoder_options& options)
        : decoder_(code, options_or_auto(code, options)),
          source_(code, {waveform::constellation(bits_per_symbol), 1}, 0), bits_(code.k()) {}

    bool has_frame_error(double esn0_db) {
        source_.set_noise_variance(std::pow(10, -esn0_db / 10));
        source_.make(frames_++);
        FrameReport report{};
        decoder_.decode(source_.llrs(), 1, bits_.data(), &report);
        return !std::equal(bits_.begin(), bits_.end(), source_.info());
    }

private:
    Decoder decoder_;
    FrameSource source_;
    std::vector<uint8_t> bits_;
    uint64_t frames_ = 0;
};

} // namespace

double needed_esn0_db(const Code& code, int bits_per_symbol, const decoder_options& options) {
    LinkTrials trials(waveform::transmitted_code(code, 2), bits_per_symbol, options);
    // The FER is about Q(z), and z rises by 1 over this many dB. A long frame makes the curve
    // steep, unless the code's distance is small.
    const double spread_db = std::max(15 / std::sqrt(code.n()), 2.0 / code.distance());

    double level = (kLowestDb + kHighestDb) / 2;
    for (double step = (kHighestDb - kLowestDb) / 4; step > spread_db / 2; step /= 2) {
        level += trials.has_frame_error(level) ? step : -step;
    }

    const bool is_slow = std::max(code.rows().t(), code.columns().t()) > 2;
    const double affordable = kSimulatedBits / code.n() / (is_slow ? kSlowComponents : 1);
    const int frames = std::clamp(static_cast<int>(affordable), kFewestFrames, kMostFrames);
    const double aim = std::clamp(kFewestErrors / frames, kTargetFer, kHighestAim);
    // Bisection has found the middle of the curve. The first quarter of the up-down search is left
    // out of the average.
    level += z_of(aim) * spread_db;
    const int uncounted = frames / 4;
    double sum = 0;
    for (int frame = 0; frame < frames; ++frame) {
        level += spread_db / 2 * (trials.has_frame_error(level) ? 1 - aim : -aim);
        sum += frame >= uncounted ? level : 0;
    }
    const double at_target =
        sum / (frames - uncounted) + (z_of(kTargetFer) - z_of(aim)) * spread_db;
    return std::max<double>(at_target + kReceiverLossDb, kSynchroniserDb);
}

} // namespace gr::bmpgmdd
