// Turns a stream of symbols into LLRs: the estimators that the options call for, and then the
// demapper.
#pragma once

#include "channel/demapper.h"
#include "channel/estimation/channel_estimator.h"
#include "channel/known_gains.h"

namespace gr::bmpgmdd {

// What a user is told once if `has_guessed_scale` becomes true.
constexpr const char* kGuessedScaleHint =
    "the symbols repeat too few points to show their scale, so the amplitude is a guess and the "
    "LLRs may be wrong; add :scrambled to the code at both ends, or give the noise_variance";

// Noise variances here are those of one input sample, whether that is real or complex. `Llr` is
// float or int8_t.
class SoftDemodulator {
public:
    // What follows the symbols that are given.
    enum class Sequel {
        kMore,  // more symbols, so a partial window waits for them
        kPause, // a partial window is written now, but is given again with the symbols that follow
        kEnd,
    };

    // Both count from the first symbol that was given.
    struct Progress {
        size_t written;  // these symbols now have their LLRs
        size_t finished; // these must not be given again
    };

    // Throws std::invalid_argument with the cause.
    SoftDemodulator(Constellation constellation, bool is_complex,
                    std::optional<double> noise_variance, const DemapperOptions& options);

    size_t bits_per_symbol() const { return demapper_.constellation().bits_per_symbol(); }

    // With none, the variance is estimated.
    void set_noise_variance(std::optional<double> noise_variance);

    double noise_variance() const { return shown_.noise_variance / variance_factor(); }
    double amplitude() const { return shown_.amplitude; }
    bool has_guessed_scale() const { return has_guessed_scale_; }

    // Whether anything is estimated. If not, no symbol waits for another.
    bool estimates() const { return state_.channel || state_.phase || state_.noise; }

    // What follows does not continue what went before.
    void restart();

    // Shows the estimator a whole signal before it is converted.
    void preview(SymbolSpan symbols);

    // The first `written` symbols have their LLRs already, and `llrs` gets those of the next ones.
    template <class Llr>
    Progress convert(ReceivedSymbols received, size_t written, Sequel sequel, Llr* llrs);

    // Converts the start of a packet, or all of it, with one estimate.
    template <class Llr> void convert_packet(const ReceivedSymbols& received, Llr* llrs);

private:
    struct State {
        std::optional<ChannelEstimator> channel;
        std::optional<PhaseEstimator> phase;
        std::optional<NoiseEstimator> noise;
        simd::Symbol previous = 0;
    };

    // The channel's variance is that of complex noise, which has twice that of its real part.
    double variance_factor() const { return is_complex_ ? 1 : 2; }

    // Converts windows while at least `least` symbols are left, and returns how many it took.
    template <class Llr>
    size_t advance(State& state, ReceivedSymbols received, size_t written, size_t least, Llr* llrs);
    Channel channel_of(const Run& run, const ReceivedSymbols& received, State& state);
    void show(const State& state);

    Demapper demapper_;
    bool is_complex_;
    DemapperOptions options_;
    std::optional<double> given_variance_;
    State state_;
    std::vector<Run> runs_;
    Channel shown_;
    bool has_guessed_scale_ = false;
};

} // namespace gr::bmpgmdd
