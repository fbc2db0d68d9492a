#include "channel/estimation/signal_model.h"

#include "channel/estimation/tuning.h"
#include "simd/channel/kernels.h"

namespace gr::bmpgmdd {

Residual operator+(const Residual& a, const Residual& b) {
    return {a.count + b.count,         a.outliers + b.outliers,
            a.power + b.power,         a.correlation + b.correlation,
            a.energy + b.energy,       a.symbol_sum + b.symbol_sum,
            a.point_sum + b.point_sum, 0};
}

SignalModel::SignalModel(const Constellation& given, bool is_complex, bool has_offset)
    : constellation(given), has_offset(has_offset),
      has_one_magnitude(given.has_constant_modulus() && !has_offset),
      rms(std::sqrt(given.energy())) {
    std::vector<simd::Symbol> points = given.points();
    const auto count = static_cast<double>(points.size());
    simd::Symbol direction;
    for (const simd::Symbol point : points) {
        mean += std::complex<double>(point) / count;
        reach = std::max<double>({reach, std::abs(point.real()), std::abs(point.imag())});
        inner = std::min<double>(inner, std::abs(point));
        outer = std::max<double>(outer, std::abs(point));
        direction = std::abs(point) == outer ? point / std::abs(point) : direction;
    }
    if (std::all_of(points.begin(), points.end(), [&](simd::Symbol point) {
            return std::abs((point * std::conj(direction)).imag()) < 1e-3 * outer;
        })) {
        axis = direction.real() < 0 ? -direction : direction;
        dimensions = 1;
        reach = outer;
        for (simd::Symbol& point : points) {
            point = (point * std::conj(axis)).real();
        }
        constellation = Constellation(points);
    }
    // A factor of one bit is demapped by one multiplication. Symbols are copied before they are
    // fitted to a line. With an offset, every symbol is checked as well as demapped.
    for (const simd::Factor& factor : given.factors()) {
        comparisons += factor.shares.size();
        steady_work += factor.shares.size() > 2 ? factor.shares.size() : 0.7;
    }
    steady_work += dimensions == 2 || has_one_magnitude ? 0 : is_complex ? 0.5 : 4;
    steady_work *= has_offset ? 2 : 1;
    const double variance = std::max(given.energy() - std::norm(mean), 1e-6 * given.energy());
    spacing = std::sqrt(variance * (dimensions == 1 ? 12 / (count * count - 1) : 6 / count));
}

SymbolSpan SignalModel::sample(SymbolSpan symbols, size_t most, std::vector<float>& store) const {
    const bool is_complex = dimensions == 2;
    if (symbols.size() <= most && symbols.is_complex() == is_complex && !has_offset) {
        return symbols;
    }
    // An odd step avoids sampling only a few columns of a code's frame.
    const size_t step = (symbols.size() + most - 1) / most | 1;
    store.resize(2 * std::min(most, symbols.size()));
    size_t count = 0;
    for (size_t i = 0; i < symbols.size(); i += step) {
        const simd::Symbol symbol = symbols[i];
        float* const parts = &store[is_complex ? 2 * count : count];
        parts[0] = symbol.real() * axis.real() + symbol.imag() * axis.imag();
        parts[1] = symbol.imag(); // The next real symbol overwrites this.
        count += is_erasure(symbol) ? 0 : 1;
    }
    return {store.data(), count, is_complex};
}

Residual SignalModel::residual(SymbolSpan sample, Channel channel,
                               const simd::Priors* priors) const {
    std::vector<simd::Symbol> centred(sample.is_complex() ? 0 : sample.size());
    for (size_t i = 0; i < centred.size(); ++i) {
        centred[i] = sample.reals()[i] - static_cast<float>(channel.offset);
    }
    const double variance = channel.noise_variance;
    // No symbol between the points counts as an outlier, so that a variance that is too low can
    // rise.
    const auto gate = static_cast<float>(std::pow(tuning::kOutlierDeviations, 2) / 2 +
                                         3 * blurring_noise(channel.amplitude) / variance);
    const simd::Demapping demapping = constellation.demapping(channel);
    const simd::Symbol* symbols = centred.empty() ? sample.complexes() : centred.data();
    Residual sums =
        simd::channel_kernels().expectations(symbols, sample.size(), demapping, gate, priors);
    sums.power *= variance;
    sums.correlation /= demapping.gain;
    sums.symbol_sum /= demapping.gain;
    return sums;
}

// This is linear regression of the symbols on their points. The old amplitude enters with the
// weight of a small fraction of a symbol. The amplitude therefore stays unchanged if all symbols
// are the same point and the offset is unknown.
Channel SignalModel::best_channel(const Residual& sums, Channel channel) const {
    const double weight = has_offset ? 0.1 : 1e-6;
    const double centre = has_offset ? sums.point_sum / sums.count : 0;
    const double size =
        (sums.correlation - centre * sums.symbol_sum + weight * channel.amplitude * rms) /
        (sums.energy - centre * sums.point_sum + weight);
    const double amplitude = std::max(channel.amplitude / 2, size / rms);
    const double shift = has_offset ? sums.symbol_sum / sums.count - amplitude * rms * centre : 0;
    return {amplitude, noise_at(sums, amplitude, shift), channel.offset + shift};
}

double SignalModel::noise_at(const Residual& sums, double amplitude, double shift) const {
    const double size = amplitude * rms;
    const double squares =
        sums.power - 2 * size * sums.correlation + size * size * sums.energy +
        shift * (shift * sums.count + 2 * (size * sums.point_sum - sums.symbol_sum));
    return std::max(1e-6 * size * size, 2 / dimensions * squares / sums.count);
}

} // namespace gr::bmpgmdd
