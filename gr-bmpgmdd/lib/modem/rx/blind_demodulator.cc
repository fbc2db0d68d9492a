#include "modem/rx/demodulator.h"

#include <algorithm>
#include <cmath>

namespace gr::bmpgmdd {
namespace {

using Complex = std::complex<double>;

// A run is this many symbols that share one estimate. The residual CFO rotates their fourth powers
// by at most a tenth of a turn.
constexpr size_t kRun = 16;

// An estimate is averaged over this many runs on each side. With fewer runs, noise would cause
// cycle slips in QPSK, and with more runs the estimate would follow phase noise less well. The gain
// changes more slowly than the phase, so its window is longer.
constexpr size_t kReach = 12;
constexpr size_t kGainReach = 32;

// The maximum error of the CFO that the sync word gives, in cycles per symbol.
constexpr double kFrequencyReach = 1.5e-3;

// Multiplies the symbols by `factor`, and derotates them by `frequency` cycles per symbol.
void rotate(Sample* symbols, size_t count, Complex factor, double frequency) {
    const Complex turn = std::polar(1.0, -2 * M_PI * frequency);
    for (size_t i = 0; i < count; ++i, factor *= turn) {
        symbols[i] = Sample(Complex(symbols[i]) * factor);
    }
}

// Returns the moving average over `reach` values on each side. The window is truncated at the ends.
template <class T> std::vector<T> centred_means(const std::vector<T>& values, size_t reach) {
    std::vector<T> sums(values.size() + 1);
    for (size_t i = 0; i < values.size(); ++i) {
        sums[i + 1] = sums[i] + values[i];
    }
    std::vector<T> means(values.size());
    for (size_t i = 0; i < values.size(); ++i) {
        const size_t first = i - std::min(i, reach);
        const size_t end = std::min(values.size(), i + reach + 1);
        means[i] = (sums[end] - sums[first]) / static_cast<double>(end - first);
    }
    return means;
}

// Normalises the mean power to 1 along the frame, because the radio's own gain control may vary.
void level(Sample* frame, size_t count) {
    std::vector<double> powers((count + kRun - 1) / kRun);
    for (size_t i = 0; i < count; ++i) {
        powers[i / kRun] += std::norm(Complex(frame[i])) / kRun;
    }
    std::vector<double> gains = centred_means(powers, kGainReach);
    for (double& gain : gains) {
        gain = gain > 0 ? 1 / std::sqrt(gain) : 0;
    }
    for (size_t i = 0; i < count; ++i) {
        frame[i] = Sample(Complex(frame[i]) * gains[i / kRun]);
    }
}

// Returns a sum for each run, whose phase is `order` times the carrier's phase.
std::vector<Complex> without_data(const Sample* frame, size_t count, int order) {
    std::vector<Complex> runs((count + kRun - 1) / kRun);
    for (size_t i = 0; i < count; ++i) {
        Complex power = Complex(frame[i]) * Complex(frame[i]);
        if (order == 4) {
            // The fourth power of QPSK is negative, and the fourth power of the sync word is
            // positive. Dividing by approximately the squared magnitude keeps strong noise samples
            // from dominating the sum.
            power *= power * ((i < waveform::kSyncSymbols ? 1 : -1) /
                              (std::abs(power.real()) + std::abs(power.imag()) + 1e-9));
        }
        runs[i / kRun] += power;
    }
    return runs;
}

// Removes `frequency` at the middle of each run, and returns the moving average of the runs.
std::vector<Complex> smoothed(std::vector<Complex> runs, int order, double frequency) {
    const Complex turn = std::polar(1.0, -2 * M_PI * frequency * order * kRun);
    Complex phase = std::sqrt(turn);
    for (Complex& run : runs) {
        run *= phase;
        phase *= turn;
    }
    return centred_means(runs, kReach);
}

// Searches for the residual CFO. Each step rotates the window by an eighth of a turn, so the loss
// from the step size is negligible.
double fine_frequency(const std::vector<Complex>& runs, int order) {
    const double step = 1.0 / (8 * order * kRun * (2 * kReach + 1));
    double best = -1;
    double best_frequency = 0;
    for (int i = 0; i * step <= 2 * kFrequencyReach; ++i) {
        const double frequency = i * step - kFrequencyReach;
        double energy = 0;
        for (const Complex mean : smoothed(runs, order, frequency)) {
            energy += std::norm(mean);
        }
        if (energy > best) {
            best = energy;
            best_frequency = frequency;
        }
    }
    return best_frequency;
}

// Rotates the frame so that the sync word has its correct phase, and scales the symbols to unit
// energy. Returns the noise variance.
double settle(Sample* frame, size_t count, int order) {
    const auto& word = waveform::sync_signs();
    Complex correlation;
    for (size_t i = 0; i < word.size(); ++i) {
        correlation += Complex(frame[i] * word[i]);
    }
    double second = 0;
    double fourth = 0;
    for (size_t i = 0; i < count; ++i) {
        const double power = std::norm(frame[i]);
        second += power / static_cast<double>(count);
        fourth += power * power / static_cast<double>(count);
    }
    // For symbols of constant magnitude in Gaussian noise, signal^2 = 2 * second^2 - fourth.
    const double signal = std::clamp(std::sqrt(std::max(0.0, 2 * second * second - fourth)),
                                     0.01 * second, 0.99999 * second);
    const double sector = 2 * M_PI / order;
    rotate(frame, count,
           std::polar(1 / std::sqrt(signal), -sector * std::round(std::arg(correlation) / sector)),
           0);
    return second / signal - 1;
}

std::vector<float> snrs_of_parts(const float* llrs, size_t count, int bits_per_symbol) {
    std::vector<float> snrs(
        std::max<size_t>(1, count / bits_per_symbol / Demodulated::kPartSymbols));
    const size_t pairs = count / snrs.size() / 2;
    for (size_t part = 0; part < snrs.size(); ++part) {
        const auto* values = reinterpret_cast<const Sample*>(llrs) + part * pairs;
        const float square = sum_of_powers(values, pairs) / static_cast<float>(2 * pairs);
        // An LLR has the mean m = 4 Es/N0 / bits and the variance 2 m, so its mean square is m^2 +
        // 2 m.
        snrs[part] = (std::sqrt(1 + square) - 1) * static_cast<float>(bits_per_symbol) / 4;
    }
    return snrs;
}

} // namespace

Demodulated demodulate_blindly(const waveform::FrameShape& shape, Samples symbols, double rough_cfo,
                               float* llrs) {
    Sample* const frame = symbols.data();
    const size_t count = symbols.size();
    const int bits_per_symbol = shape.bits_per_symbol();
    const int order = 1 << bits_per_symbol;
    level(frame, count);
    rotate(frame, count, 1, rough_cfo);
    const std::vector<Complex> runs = without_data(frame, count, order);
    const double frequency = fine_frequency(runs, order);

    double phase = 0;
    size_t first = 0;
    for (const Complex mean : smoothed(runs, order, frequency)) {
        // The mean allows `order` phases, and the phase nearest to the previous run's is chosen.
        phase += wrapped(std::arg(mean) / order - phase, 2 * M_PI / order);
        const double angle = phase + 2 * M_PI * frequency * static_cast<double>(first);
        rotate(frame + first, std::min(kRun, count - first), std::polar(1.0, -angle), frequency);
        first += kRun;
    }
    const double snr = 1 / settle(frame, count, order);

    const Sample* data = frame + waveform::kSyncSymbols;
    const auto* axes = reinterpret_cast<const float*>(data);
    const auto scale = static_cast<float>(4 / std::sqrt(bits_per_symbol) * snr);
    for (size_t i = 0; i < shape.code_bits(); ++i) {
        llrs[i] = axes[bits_per_symbol == 1 ? 2 * i : i] * scale * shape.scrambler()[i];
    }
    return {snr,
            snrs_of_parts(llrs, shape.code_bits(), bits_per_symbol),
            rough_cfo + frequency,
            {data, data + std::min(Demodulated::kShownSymbols, count - waveform::kSyncSymbols)}};
}

} // namespace gr::bmpgmdd
