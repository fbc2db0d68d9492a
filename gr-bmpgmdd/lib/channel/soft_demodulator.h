// Turns a stream of symbols into LLRs. It runs the estimators that the options require, and then
// the demapper.
#pragma once

#include "channel/demapper.h"
#include "channel/estimation/channel_estimator.h"
#include "channel/known_gains.h"

namespace gr::bmpgmdd {

// The user gets this warning once if `has_guessed_scale` becomes true.
constexpr const char* kGuessedScaleHint =
    "the symbols use too few constellation points for a reliable estimate of their amplitude, so "
    "the LLRs may be wrong; add :scrambled to the code in the encoder and the decoder, or set "
    "noise_variance";

// Noise variances here are those of one input sample, whether that is real or complex. `Llr` is
// float or int8_t.
class SoftDemodulator {
public:
    // Says what follows the symbols of a call.
    enum class Sequel {
        kMore,  // more symbols, so a partial window waits for them
        kPause, // a partial window is converted now, and is passed again with the next symbols
        kEnd,
    };

    // Both counts start at the first symbol of the call.
    struct Progress {
        size_t written;  // these symbols now have their LLRs
        size_t finished; // these symbols must not be passed again
    };

    // Throws std::invalid_argument with the cause.
    SoftDemodulator(Constellation constellation, bool is_complex,
                    std::optional<double> noise_variance, const DemapperOptions& options);

    size_t bits_per_symbol() const { return demapper_.constellation().bits_per_symbol(); }

    // If no variance is given, the variance is estimated.
    void set_noise_variance(std::optional<double> noise_variance);

    double noise_variance() const { return shown_.noise_variance / variance_factor(); }
    double amplitude() const { return shown_.amplitude; }
    bool has_guessed_scale() const { return has_guessed_scale_; }

    // Returns whether any estimator is in use. If none is, each symbol is converted immediately.
    bool estimates() const { return state_.channel || state_.phase || state_.noise; }

    // Declares that the next symbols do not continue the previous symbols.
    void restart();

    // Lets the estimator see a complete signal before the signal is converted.
    void preview(SymbolSpan symbols);

    // The first `written` symbols already have their LLRs. `llrs` receives the LLRs of the symbols
    // after them.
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

    // `Channel` has the variance of complex noise, which is twice the variance of its real part.
    double variance_factor() const { return is_complex_ ? 1 : 2; }

    // Converts windows while at least `least` symbols are left, and returns the number of symbols
    // that are finished.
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
