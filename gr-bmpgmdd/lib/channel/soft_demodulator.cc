#include "channel/soft_demodulator.h"

namespace gr::bmpgmdd {

SoftDemodulator::SoftDemodulator(Constellation constellation, bool is_complex,
                                 std::optional<double> noise_variance,
                                 const DemapperOptions& options)
    : demapper_(std::move(constellation), options), is_complex_(is_complex),
      options_(options), shown_{1, variance_factor()} {
    set_noise_variance(noise_variance);
    restart();
}

void SoftDemodulator::set_noise_variance(std::optional<double> noise_variance) {
    check_noise_variance(noise_variance.value_or(1));
    given_variance_.reset();
    if (noise_variance) {
        given_variance_ = *noise_variance * variance_factor();
        shown_ = {1, *given_variance_};
    }
    if (noise_variance && !options_.remove_dc) {
        state_.channel.reset();
        state_.noise.reset();
    } else if (options_.gains && !state_.noise) {
        state_.noise.emplace();
    } else if (!options_.gains && !state_.channel) {
        state_.channel.emplace(demapper_.constellation(), is_complex_, options_.remove_dc);
    }
}

void SoftDemodulator::restart() {
    state_.previous = 0;
    if (options_.differential && is_complex_) {
        state_.phase.emplace();
    }
}

void SoftDemodulator::preview(SymbolSpan symbols) {
    // The kernels sum in floats, which would be too coarse for more symbols.
    constexpr size_t kLongest = size_t{1} << 16;
    if (state_.channel && symbols.size() > tuning::kWindow) {
        state_.channel->preview(symbols.part(0, kLongest));
    }
}

template <class Llr>
auto SoftDemodulator::convert(ReceivedSymbols received, size_t written, Sequel sequel, Llr* llrs)
    -> Progress {
    const size_t count = received.symbols.size();
    const size_t least = sequel == Sequel::kEnd || !estimates() ? 1 : tuning::kWindow;
    const size_t finished = advance(state_, received, written, least, llrs);
    const size_t end = std::max(written, finished);
    if (sequel != Sequel::kPause || end == count) {
        return {end, finished};
    }
    // A copy of the state processes the partial window, so that the pause does not change the LLRs
    // of later symbols.
    State copy = state_;
    advance(copy, received.part(finished, count), end - finished, 1,
            llrs + (end - written) * bits_per_symbol());
    return {count, finished};
}

template <class Llr>
void SoftDemodulator::convert_packet(const ReceivedSymbols& received, Llr* llrs) {
    restart();
    const size_t count = received.symbols.size();
    const Run run{count, state_.channel ? state_.channel->packet(received.symbols) : Channel()};
    demapper_.demap(received, channel_of(run, received, state_), llrs);
    state_.previous = received.symbols[count - 1];
    show(state_);
}

template <class Llr>
size_t SoftDemodulator::advance(State& state, ReceivedSymbols received, size_t written,
                                size_t least, Llr* llrs) {
    received.previous = state.previous;
    size_t done = 0;
    while (received.symbols.size() - done >= least) {
        const SymbolSpan window =
            received.symbols.part(done, estimates() ? tuning::kWindow : SIZE_MAX);
        runs_.clear();
        if (state.channel) {
            state.channel->next(window, runs_);
        } else {
            runs_.push_back({window.size(), {}});
        }
        for (const Run& run : runs_) {
            const Channel channel = channel_of(run, received.part(done, run.count), state);
            const size_t first = std::max(done, written);
            done += run.count;
            if (first < done) {
                demapper_.demap(received.part(first, done - first), channel,
                                llrs + (first - written) * bits_per_symbol());
            }
        }
    }
    if (done > 0) {
        state.previous = received.symbols[done - 1];
        show(state);
    }
    return done;
}

Channel SoftDemodulator::channel_of(const Run& run, const ReceivedSymbols& received, State& state) {
    Channel channel = run.channel;
    if (given_variance_) {
        channel = {1, *given_variance_, channel.offset};
    } else if (state.noise) {
        channel.noise_variance = shown_.noise_variance = state.noise->update(
            demapper_.constellation(), received.symbols.complexes(), received.gains, run.count);
    }
    if (state.phase) {
        channel.phase = state.phase->update(demapper_.constellation(), received.symbols, channel,
                                            run.follows_change);
    }
    return channel;
}

void SoftDemodulator::show(const State& state) {
    if (state.channel && !given_variance_) {
        shown_ = state.channel->shown();
    }
    has_guessed_scale_ |= state.channel && state.channel->has_guessed();
}

template auto SoftDemodulator::convert(ReceivedSymbols, size_t, Sequel, float*) -> Progress;
template auto SoftDemodulator::convert(ReceivedSymbols, size_t, Sequel, int8_t*) -> Progress;
template void SoftDemodulator::convert_packet(const ReceivedSymbols&, float*);
template void SoftDemodulator::convert_packet(const ReceivedSymbols&, int8_t*);

} // namespace gr::bmpgmdd
